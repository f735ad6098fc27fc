# The kernels are part of the layer as single numbers, and are compiled again for each vector width.
kilopost_layer(traffic USES measure)

# rules.hpp sees every header in a folder of rules, so a new rule needs only its line in the list.
file(GLOB rule_headers CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*.hpp)
list(FILTER rule_headers EXCLUDE REGEX ^kernels/)
list(TRANSFORM rule_headers REPLACE "^(.+)$" "#include \"\\1\"\n")
string(JOIN "" includes "#pragma once\n" ${rule_headers})
file(CONFIGURE OUTPUT generated/rule_headers.hpp CONTENT "${includes}")
# For the layer and its tests alone.
set(traffic_insides ${CMAKE_CURRENT_SOURCE_DIR} ${CMAKE_CURRENT_BINARY_DIR}/generated
                    ${PROJECT_BINARY_DIR}/layers/traffic ${formulas})
set(traffic_insides ${traffic_insides} PARENT_SCOPE)
target_include_directories(kilopost_traffic PRIVATE ${traffic_insides})

# The wide objects come last in the archive, so that where one shares an inline function with
# ordinary code the linker keeps the ordinary copy, which every processor can run.
if(KILOPOST_WIDE)
  target_link_libraries(kilopost_traffic PRIVATE hwy::hwy)
  set_source_files_properties(kernels/simd.cpp PROPERTIES COMPILE_DEFINITIONS KILOPOST_WIDE)
  foreach(width avx2 avx512)
    add_library(kilopost_kernels_${width} OBJECT kernels/kernels.cpp kernels/wish.cpp)
    kilopost_vector_width(kilopost_kernels_${width} ${width})
    target_compile_options(kilopost_kernels_${width} PRIVATE -O2)
    target_include_directories(kilopost_kernels_${width} PRIVATE ${traffic_insides})
    target_link_libraries(kilopost_kernels_${width} PRIVATE kilopost_measure)
    target_sources(kilopost_traffic PRIVATE $<TARGET_OBJECTS:kilopost_kernels_${width}>)
  endforeach()
endif()
