kilopost_layer(output MERGED USES measure scenario parallel
               PRIVATE fmt::fmt nlohmann_json::nlohmann_json ${yaml_library} EXCLUDE ^hdf5/)

# The only target that sees HDF5.
if(KILOPOST_HDF5)
  # Debian has an HDF5 for each MPI, side by side, and only that of the chosen MPI will do.
  if(NOT HDF5_ROOT AND NOT DEFINED ENV{HDF5_ROOT} AND MPI_CXX_LIBRARIES MATCHES "^/usr/lib/")
    find_program(HDF5_C_COMPILER_EXECUTABLE h5pcc.${debian_mpi})
  endif()
  set(HDF5_PREFER_PARALLEL ${KILOPOST_MPI})
  find_package(HDF5 REQUIRED COMPONENTS C)
  if(HDF5_IS_PARALLEL OR HDF5_PROVIDES_PARALLEL)  # as HDF5 2 names it
    if(NOT KILOPOST_MPI)
      message(FATAL_ERROR "Without MPI, Kilopost needs the serial HDF5 (libhdf5-dev). "
                          "Install that, or build without HDF5: -DKILOPOST_HDF5=OFF")
    endif()
  elseif(KILOPOST_MPI)
    message(FATAL_ERROR "Kilopost needs the parallel HDF5 of its MPI library. Install that, or "
                        "build without one of them: -DKILOPOST_HDF5=OFF or -DKILOPOST_MPI=OFF")
  endif()
  # HDF5's own CMake package gives a target, which a program that links the API would not have.
  if(TARGET "${HDF5_C_LIBRARIES}")
    set(HDF5_C_LIBRARIES ${HDF5_C_LIBRARY})
  endif()
  add_library(kilopost_hdf5 OBJECT hdf5/hdf5.cpp)
  target_include_directories(kilopost_hdf5 PRIVATE ../parallel)
  target_include_directories(kilopost_hdf5 SYSTEM PRIVATE ${HDF5_INCLUDE_DIRS})
  target_link_libraries(kilopost_hdf5 PRIVATE MPI::MPI_CXX)
  target_link_libraries(kilopost_output PRIVATE ${HDF5_C_LIBRARIES} MPI::MPI_CXX)
else()
  add_library(kilopost_hdf5 OBJECT hdf5/absent.cpp)
endif()
target_include_directories(kilopost_hdf5 PRIVATE ${PROJECT_SOURCE_DIR}/include)

set(build_info ${CMAKE_CURRENT_BINARY_DIR}/build_info.cpp)
add_custom_target(kilopost_build_info BYPRODUCTS ${build_info} VERBATIM
  COMMAND ${CMAKE_COMMAND} -D source=${PROJECT_SOURCE_DIR} -D target=${build_info}
          -D version=${PROJECT_VERSION}
          -D "compiler=${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}"
          -P ${CMAKE_CURRENT_SOURCE_DIR}/build_info.cmake)
set_source_files_properties(${build_info} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
add_dependencies(kilopost_output kilopost_build_info)
target_sources(kilopost_output PRIVATE ${build_info} $<TARGET_OBJECTS:kilopost_hdf5>)
