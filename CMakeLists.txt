cmake_minimum_required(VERSION 3.22)
project(kilopost VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "A microscopic highway traffic simulator for clusters")

option(KILOPOST_MPI "Use MPI, for more than one rank" ON)
option(KILOPOST_HDF5 "Use HDF5, for the field, trajectories and checkpoints" ON)
option(KILOPOST_WIDE "Compile the kernels for AVX2 and AVX-512 too, on x86-64" ON)
option(KILOPOST_SIMGRID "Run on a cluster that SimGrid simulates, in place of MPI" OFF)
option(KILOPOST_TESTS "Build the unit tests" OFF)
option(KILOPOST_SANITIZE "Build under AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(KILOPOST_FUZZ "Build the fuzzers, and everything under sanitizers (Clang only)" OFF)
option(KILOPOST_WERROR "Treat compiler warnings as errors" OFF)
set(KILOPOST_PYTHON "" CACHE FILEPATH "A Python with pybind11, for which to build the extension")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

include(GNUInstallDirs)
set(examples_folder ${CMAKE_INSTALL_DATADIR}/kilopost/examples)

find_package(fmt REQUIRED)
if(NOT CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(KILOPOST_WIDE OFF)
endif()
if(KILOPOST_WIDE)
  find_package(hwy REQUIRED CONFIG)
endif()
find_package(nlohmann_json REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(yaml-cpp REQUIRED)
# yaml-cpp 0.8 moved its target into a namespace.
if(TARGET yaml-cpp::yaml-cpp)
  set(yaml_library yaml-cpp::yaml-cpp)
else()
  set(yaml_library yaml-cpp)
endif()
set(MPI_CXX_SKIP_MPICXX ON)
if(NOT KILOPOST_MPI)
  add_library(MPI::MPI_CXX INTERFACE IMPORTED)
  target_include_directories(MPI::MPI_CXX INTERFACE ${PROJECT_SOURCE_DIR}/src/parallel/no_mpi)
elseif(NOT KILOPOST_SIMGRID)
  find_package(MPI REQUIRED COMPONENTS CXX)
endif()
# As Debian's packages and programs name it.
if(MPI_CXX_LIBRARIES MATCHES mpich)
  set(debian_mpi mpich)
else()
  set(debian_mpi openmpi)
endif()

# The installed command keeps the path of each library outside the system's folders. A module's
# LIBRARY_PATH is not among those, and Debian's folders for each MPI are.
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON CACHE BOOL "Keep the paths of libraries when installing")
string(REPLACE ":" ";" module_folders "$ENV{LIBRARY_PATH}")
list(REMOVE_ITEM CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES "" ${module_folders})
list(APPEND CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES
     /usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}/${debian_mpi}/lib
     /usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}/hdf5/${debian_mpi})

# A fused multiply-add rounds differently, so it would make results depend on the processor.
# Intel's compilers also reorder arithmetic unless told not to.
if(CMAKE_CXX_COMPILER_ID STREQUAL "Intel")
  set(exact_arithmetic -fp-model=precise -no-fma)
elseif(CMAKE_CXX_COMPILER_ID STREQUAL "IntelLLVM")
  set(exact_arithmetic -fp-model=precise -ffp-contract=off
                       -Wno-unknown-warning-option -Wno-overriding-option)
else()
  set(exact_arithmetic -ffp-contract=off)
endif()
# math.hpp refuses fast arithmetic, and is asked now so that no build is begun in vain.
file(WRITE ${PROJECT_BINARY_DIR}/arithmetic.cpp
     "#include \"${PROJECT_SOURCE_DIR}/include/kilopost/models/math.hpp\"\nint main() {}\n")
try_compile(arithmetic_is_exact ${PROJECT_BINARY_DIR} ${PROJECT_BINARY_DIR}/arithmetic.cpp
            COMPILE_DEFINITIONS ${exact_arithmetic} OUTPUT_VARIABLE complaint)
if(NOT arithmetic_is_exact)
  message(FATAL_ERROR "This compiler and its flags cannot build Kilopost:\n${complaint}")
endif()

add_compile_options(${exact_arithmetic} -fno-math-errno -fno-semantic-interposition
                    -Wall -Wextra -Wshadow)
if(KILOPOST_WERROR)
  add_compile_options(-Werror)
endif()

if(KILOPOST_SANITIZE OR KILOPOST_FUZZ)
  add_compile_options(-g1 -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()
if(KILOPOST_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

# kilopost_vector_width(TARGET avx2|avx512) compiles the target's kernels for that width.
function(kilopost_vector_width target width)
  if(width STREQUAL avx2)
    target_compile_options(${target} PRIVATE -march=haswell -maes -mtune=skylake -DKILOPOST_LANES=4)
  else()
    target_compile_options(${target} PRIVATE -march=skylake-avx512 -maes -DKILOPOST_LANES=8)
  endif()
  target_compile_definitions(${target} PRIVATE KILOPOST_WIDTH=${width})
  target_link_libraries(${target} PRIVATE hwy::hwy)
endfunction()

# kilopost_layer(NAME [MERGED] [USES layer...] [PRIVATE library...] [EXCLUDE regex...]) builds
# src/NAME as kilopost_NAME. A layer sees its own headers and those of the layers that it uses: any
# other include fails. A MERGED layer is one translation unit, which parses heavy libraries once.
# The linter merges every layer, so file-local names must differ within each.
function(kilopost_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "MERGED" "" "USES;PRIVATE;EXCLUDE")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
  foreach(pattern IN LISTS layer_EXCLUDE)
    list(FILTER sources EXCLUDE REGEX ${pattern})
  endforeach()
  set(view ${PROJECT_BINARY_DIR}/layers/${name})
  file(MAKE_DIRECTORY ${view}/kilopost)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/include/kilopost/${name} ${view}/kilopost/${name} SYMBOLIC)
  list(TRANSFORM layer_USES PREPEND kilopost_)
  add_library(kilopost_${name} STATIC ${sources})
  set_property(GLOBAL APPEND PROPERTY KILOPOST_LAYERS kilopost_${name})
  if(layer_MERGED)
    set_target_properties(kilopost_${name} PROPERTIES UNITY_BUILD ON)
  endif()
  target_include_directories(kilopost_${name} PUBLIC $<BUILD_INTERFACE:${view}>
                                              PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  add_custom_command(TARGET kilopost_${name} PRE_LINK VERBATIM
    COMMAND ${CMAKE_COMMAND} -D layer=${CMAKE_CURRENT_SOURCE_DIR} -D headers=${view}/kilopost/${name}
            -P ${PROJECT_SOURCE_DIR}/src/check_includes.cmake)
  target_link_libraries(kilopost_${name} PUBLIC ${layer_USES} PRIVATE ${layer_PRIVATE})
endfunction()

add_subdirectory(src/models)
add_subdirectory(src/text)
add_subdirectory(src/scenario)
add_subdirectory(src/parallel)
add_subdirectory(src/road)
add_subdirectory(src/measure)
add_subdirectory(src/traffic)
add_subdirectory(src/domain)
add_subdirectory(src/output)
add_subdirectory(src/study)
add_subdirectory(src/cli)
add_subdirectory(src/api)
if(KILOPOST_PYTHON)
  add_subdirectory(src/python)
endif()
if(NOT SKBUILD)  # postprocess/CMakeLists.txt fills the wheel
  add_subdirectory(src/package)
endif()

if(KILOPOST_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(KILOPOST_FUZZ)
  add_subdirectory(tests/fuzz)
endif()
