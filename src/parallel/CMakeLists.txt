if(NOT KILOPOST_SIMGRID)
  kilopost_layer(parallel PRIVATE MPI::MPI_CXX OpenMP::OpenMP_CXX EXCLUDE ^simgrid/)
  return()
endif()

if(KILOPOST_HDF5)
  message(FATAL_ERROR "HDF5 links another MPI than SimGrid's: add -DKILOPOST_HDF5=OFF")
endif()
find_path(SIMGRID_INCLUDE_DIR smpi/mpi.h REQUIRED)
find_library(SIMGRID_LIBRARY simgrid REQUIRED)
kilopost_layer(parallel PRIVATE ${SIMGRID_LIBRARY} OpenMP::OpenMP_CXX)
target_include_directories(kilopost_parallel PRIVATE .)
target_include_directories(kilopost_parallel SYSTEM PRIVATE ${SIMGRID_INCLUDE_DIR}/smpi
                                                            ${SIMGRID_INCLUDE_DIR})
# SimGrid declares MPI's calls weak, which alone would not bring simgrid/mpi_calls.cpp in.
target_link_options(kilopost_parallel INTERFACE
                    LINKER:--wrap=main,--wrap=calloc,--wrap=free,--undefined=MPI_Probe)
