#include "folder_lock.hpp"

namespace kilopost {

// The file is never removed: another node might then lock a new one of the same name.
FolderLock::FolderLock(const std::filesystem::path& folder, double patience_s, Observer& observer,
                       const std::function<void()>& require_fit) {
  const auto refresh = [&] {
    for (const std::string_view part : {{}, file_name::journals, std::string_view("inputs")}) {
      refresh_names(folder / part);
    }
  };
  const std::filesystem::path file = folder / file_name::lock;
  make_folder(folder);
  refresh();
  try {
    if (!std::filesystem::exists(file)) require_fit();
  } catch (const InputError&) {
    refresh();
    if (!std::filesystem::exists(file)) throw;  // or else another job has just begun
  }
  if (!lock_.emplace(file, patience_s).granted()) {
    throw InputError(folder.string() + " is in use by another run");
  }
  if (!lock_->enforced()) {
    observer.warn(folder.string() +
                  " is on a file system without locks, so nothing keeps a second job out of it");
  }
  refresh();
  require_fit();
}

}  // namespace kilopost
