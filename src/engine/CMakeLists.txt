# The kernels are part of the layer as single numbers, and are compiled again for each vector width.
kilopost_layer(engine USES measure parallel PRIVATE OpenMP::OpenMP_CXX hwy::hwy)

# The wide objects come last in the archive, so that where one shares an inline function with
# ordinary code the linker keeps the ordinary copy, which every processor can run.
if(KILOPOST_WIDE AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set_source_files_properties(simd.cpp PROPERTIES COMPILE_DEFINITIONS KILOPOST_WIDE)
  foreach(width avx2 avx512)
    add_library(kilopost_kernels_${width} OBJECT kernels/kernels.cpp kernels/wish.cpp)
    kilopost_vector_width(kilopost_kernels_${width} ${width})
    target_compile_options(kilopost_kernels_${width} PRIVATE -O2)
    target_link_libraries(kilopost_kernels_${width} PRIVATE kilopost_road)
    target_sources(kilopost_engine PRIVATE $<TARGET_OBJECTS:kilopost_kernels_${width}>)
  endforeach()
endif()
