#include "kilopost/parallel/fresh_name.hpp"

#include <iomanip>
#include <random>
#include <sstream>
#include <utility>

#include "kilopost/parallel/collectives.hpp"

namespace kilopost {

namespace fs = std::filesystem;

fs::path draft_name(const World& world, const fs::path& path) {
  std::ostringstream mark;
  if (world.is_root())
    mark << std::hex << std::setfill('0') << std::setw(8) << std::random_device()();
  return path.string() + '.' + broadcast(world, mark.str()) + ".part";
}

FreshName::FreshName(const World& world, fs::path path) : path_(std::move(path)) {
  if (world.size() == 1) return;
  if (world.is_root()) {
    link_ = draft_name(World(), path_);
    std::error_code failure;
    fs::create_hard_link(path_, link_, failure);
    if (failure) link_.clear();
  }
  const std::string name = broadcast(world, link_.filename());
  if (!world.is_root() && !name.empty()) path_.replace_filename(name);
}

FreshName::~FreshName() {
  std::error_code ignored;
  if (!link_.empty()) fs::remove(link_, ignored);
}

}  // namespace kilopost
