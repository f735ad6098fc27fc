# Each NAME.cpp here is a libFuzzer target, fuzz_NAME:
#   CXX=clang++ cmake -B build/fuzz -DKILOPOST_FUZZ=ON && cmake --build build/fuzz -t fuzz_NAME
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_executable(fuzz_${name} ${source})
  target_include_directories(fuzz_${name} PRIVATE ${PROJECT_SOURCE_DIR}/src/scenario)
  target_link_libraries(fuzz_${name} PRIVATE kilopost_scenario)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
endforeach()
target_link_libraries(fuzz_checkpoint PRIVATE kilopost_output)
