// Names for files that several nodes open. A node of a network file system remembers for a minute
// which file a name meant, or that it meant none, so only a name never used before is safe.
#pragma once

#include <filesystem>

#include "kilopost/parallel/world.hpp"

namespace kilopost {

/// `PATH.1a2b3c4d.part`, where a file grows until it is complete and takes its own name.
/// Collective.
std::filesystem::path draft_name(const World& world, const std::filesystem::path& path);

/// A second name, for as long as this object lives, of the file that the root knows as `path`.
class FreshName {
 public:
  /// Collective.
  FreshName(const World& world, std::filesystem::path path);
  FreshName(const FreshName&) = delete;
  FreshName& operator=(const FreshName&) = delete;
  /// Waits for no other rank.
  ~FreshName();

  /// The same on every rank: the usual name where the file system has no hard links.
  [[nodiscard]] const std::filesystem::path& common() const { return common_; }
  /// The usual name on the root, so that its messages give that one.
  [[nodiscard]] const std::filesystem::path& path() const { return is_root_ ? usual_ : common_; }

 private:
  std::filesystem::path usual_;
  std::filesystem::path common_;
  bool is_root_;
};

}  // namespace kilopost
