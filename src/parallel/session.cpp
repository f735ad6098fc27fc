#include "kilopost/parallel/session.hpp"

#include <cstdio>
#include <cstdlib>

#include "communicator.hpp"

namespace kilopost {

Session::Session(const Launch& launch)
    : launched_(simulated_cluster || (launch.offers_mpi && launch.tasks != 1)) {
  if (!launched_) return;
  // No file here has a shared pointer. For one, Open MPI takes a semaphore named after the file's
  // base name, which every job on the node shares and a killed job leaves behind.
  setenv("OMPI_MCA_sharedfp", "^sm,lockedfile,individual", 0);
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
