// Keeps a folder of results to one job at a time, on whichever nodes they run.
#pragma once

#include <functional>
#include <optional>

#include "kilopost/output/files.hpp"
#include "kilopost/study/job.hpp"

namespace kilopost {

class FolderLock {
 public:
  /// Makes the folder if it is absent, locks it, and calls `require_fit`, which throws InputError
  /// if the job may not use what is there. A folder that it refuses is left as it was.
  FolderLock(const std::filesystem::path& folder, double patience_s, Observer& observer,
             const std::function<void()>& require_fit);

 private:
  std::optional<FileLock> lock_;
};

}  // namespace kilopost
