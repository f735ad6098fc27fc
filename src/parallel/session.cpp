#include "kilopost/parallel/session.hpp"

#include <cstdio>
#include <cstdlib>

#include "communicator.hpp"

namespace kilopost {

Session::Session(const Launch& launch)
    : launched_(simulated_cluster || (built_with_mpi && launch.offers_mpi && launch.tasks != 1)) {
  if (!launched_) return;
  // Open MPI's own MPI-IO keeps a shared pointer for each file. Its `sm` does so with a semaphore,
  // which every job on the node shares and a killed job leaves behind; the others, with more files.
  // ROMIO needs neither, but not every site builds it.
  setenv("OMPI_MCA_io_ompio_priority", "1", 0);
  setenv("OMPI_MCA_sharedfp", "^sm", 0);
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  const World everyone(std::make_shared<Communicator>(Communicator{MPI_COMM_WORLD}));
  if (everyone.size() > 1) world_ = everyone;
}

Session::~Session() {
  // A launcher may kill the job when the first rank exits, before the root's last words are out.
  std::fflush(nullptr);
  if (!launched_) return;
  if (world_.size() > 1) assembled(world_);
  MPI_Finalize();
}

void Session::abort(int status) const {
  std::fflush(nullptr);
  if (launched_) MPI_Abort(MPI_COMM_WORLD, status);
  std::_Exit(status);
}

}  // namespace kilopost
