find_package(benchmark REQUIRED)

# limits_WIDTH is built on demand, by jobs/bench_costs.
if(KILOPOST_WIDE)
  foreach(width avx2 avx512)
    add_executable(limits_${width} EXCLUDE_FROM_ALL limits.cpp)
    kilopost_vector_width(limits_${width} ${width})
    target_include_directories(limits_${width} PRIVATE ${PROJECT_SOURCE_DIR}/src/traffic/kernels
                                                       ${formulas})
    set_target_properties(limits_${width} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
    target_link_libraries(limits_${width} PRIVATE kilopost_models benchmark::benchmark)
  endforeach()
endif()
