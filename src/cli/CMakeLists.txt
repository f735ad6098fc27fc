find_package(CLI11 REQUIRED)
find_package(spdlog REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(kilopost ${sources})
set_target_properties(kilopost PROPERTIES UNITY_BUILD ON
                                          RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(kilopost PRIVATE kilopost_study CLI11::CLI11 fmt::fmt spdlog::spdlog)
# Optimising CLI11 takes long and gains nothing.
set_source_files_properties(arguments.cpp PROPERTIES COMPILE_OPTIONS -O0)

# `kilopost init` finds the examples from where the program is: in the build, or installed.
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/inputs ${PROJECT_BINARY_DIR}/kilopost-examples SYMBOLIC)
cmake_path(ABSOLUTE_PATH examples_folder BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX})
cmake_path(RELATIVE_PATH examples_folder BASE_DIRECTORY ${CMAKE_INSTALL_FULL_BINDIR})
target_compile_definitions(kilopost PRIVATE KILOPOST_INSTALLED_EXAMPLES="${examples_folder}")

file(READ completion.bash completion)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS completion.bash)
file(CONFIGURE OUTPUT completion.inc CONTENT "R\"bash(@completion@)bash\"" @ONLY)
target_include_directories(kilopost PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
