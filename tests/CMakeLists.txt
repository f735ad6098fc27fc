find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)

# tests/unit/LAYER holds the unit tests of src/LAYER and builds as LAYER_tests.
file(GLOB folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/unit unit/*)
foreach(layer IN LISTS folders)
  file(GLOB sources CONFIGURE_DEPENDS unit/${layer}/*.cpp)
  add_executable(${layer}_tests ${sources})
  # One translation unit parses GoogleTest once, which is most of the time to build and lint.
  set_target_properties(${layer}_tests PROPERTIES UNITY_BUILD ON)
  target_compile_options(${layer}_tests PRIVATE -O0)
  target_include_directories(${layer}_tests PRIVATE ${PROJECT_SOURCE_DIR}/src/${layer})
  target_link_libraries(${layer}_tests PRIVATE kilopost_${layer} GTest::gmock_main rapidcheck)
  target_compile_definitions(${layer}_tests PRIVATE KILOPOST_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  add_test(NAME ${layer} COMMAND ${layer}_tests)
endforeach()

add_subdirectory(benchmarks)
add_subdirectory(nodes)
add_subdirectory(reach)
