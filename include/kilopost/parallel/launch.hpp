// What mpirun or srun has told this process of its job, in the environment.
#pragma once

namespace kilopost {

struct Launch {
  int rank = 0;
  int tasks = 1;            // 0 if the launcher does not say
  bool offers_mpi = false;  // false without a launcher, and for srun with no MPI plugin
  bool inherited = false;   // the launcher started a script or a shell, and that this process
};

/// A command typed into srun's interactive shell has no launcher, nor has one that a script starts
/// under srun with no MPI plugin.
Launch find_launch();

}  // namespace kilopost
