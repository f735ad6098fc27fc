# A project of its own, which tests/program/test_install.py builds against an installation.
cmake_minimum_required(VERSION 3.22)
project(consumer CXX)

find_package(kilopost 0.1 REQUIRED)
add_executable(consumer consumer.cpp)
target_link_libraries(consumer PRIVATE kilopost::kilopost)

add_executable(controller controller.cpp)
target_link_libraries(controller PRIVATE kilopost::kilopost)

add_executable(release_api ../program/release/scripts/api.cpp)
target_link_libraries(release_api PRIVATE kilopost::kilopost)
