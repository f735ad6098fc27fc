# tests/program/test_reach.py finds it beside the program.
add_executable(reach_probe reach_probe.cpp)
set_target_properties(reach_probe PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_include_directories(reach_probe PRIVATE ${traffic_insides} ${PROJECT_SOURCE_DIR}/src/domain)
target_link_libraries(reach_probe PRIVATE kilopost_domain)
