// Stands in for MPI in a build without it. A rank on its own makes none of these calls.
#pragma once

#include <cstdlib>
#include <cstring>

#define KILOPOST_NO_MPI

using MPI_Comm = void*;
using MPI_File = void*;
using MPI_Request = void*;
struct MPI_Status {
  int MPI_SOURCE;
};

inline constexpr void *MPI_COMM_NULL{}, *MPI_COMM_WORLD{}, *MPI_FILE_NULL{}, *MPI_REQUEST_NULL{},
    *MPI_IN_PLACE{};
enum {
  MPI_SUCCESS,
  MPI_ANY_SOURCE,
  MPI_BYTE,
  MPI_CHAR,
  MPI_COMM_TYPE_SHARED,
  MPI_DOUBLE,
  MPI_ERR_IO,
  MPI_INFO_NULL,
  MPI_INT,
  MPI_INT64_T,
  MPI_MAX,
  MPI_MODE_WRONLY,
  MPI_STATUS_IGNORE,
  MPI_SUM,
  MPI_THREAD_FUNNELED,
  MPI_MAX_ERROR_STRING = 64,
  MPI_MAX_LIBRARY_VERSION_STRING = 64,
};

inline constexpr struct {
  int operator()(const auto&... /*arguments*/) const { std::abort(); }
} MPI_Abort, MPI_Allreduce, MPI_Barrier, MPI_Bcast, MPI_Comm_free, MPI_Comm_rank, MPI_Comm_size,
    MPI_Comm_split, MPI_Comm_split_type, MPI_Error_string, MPI_Exscan, MPI_File_close,
    MPI_File_open, MPI_File_sync, MPI_File_write_at, MPI_Finalize, MPI_Gather, MPI_Get_count,
    MPI_Ibarrier, MPI_Init_thread, MPI_Iprobe, MPI_Isend, MPI_Probe, MPI_Recv, MPI_Reduce, MPI_Test,
    MPI_Wait, MPI_Wtime;

inline void MPI_Get_library_version(char* name, int* /*length*/) { std::strcpy(name, "no MPI"); }
