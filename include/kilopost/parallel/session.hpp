// The start and the end of a process's part in a job.
#pragma once

#include "kilopost/parallel/launch.hpp"
#include "kilopost/parallel/world.hpp"

namespace kilopost {

/// Joins the ranks that mpirun or srun started. A process on its own never initialises MPI.
class Session {
 public:
  explicit Session(const Launch& launch);
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  /// Waits for every rank, so a rank that fails alone must call `abort` instead.
  ~Session();

  [[nodiscard]] const World& world() const { return world_; }
  /// Ends every rank of the job at once.
  [[noreturn]] void abort(int status) const;

 private:
  bool launched_;
  World world_;
};

}  // namespace kilopost
