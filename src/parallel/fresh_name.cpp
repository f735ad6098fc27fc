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
  if (world.is_root()) {
    mark << std::hex << std::setfill('0') << std::setw(8) << std::random_device()();
  }
  return path.string() + '.' + broadcast(world, mark.str()) + ".part";
}

FreshName::FreshName(const World& world, fs::path path)
    : usual_(std::move(path)), common_(usual_), is_root_(world.is_root()) {
  if (world.size() == 1) return;
  if (is_root_) {
    const fs::path link = draft_name(World(), usual_);
    std::error_code failure;
    fs::create_hard_link(usual_, link, failure);
    if (!failure) common_ = link;
  }
  common_.replace_filename(broadcast(world, common_.filename()));
}

FreshName::~FreshName() {
  std::error_code ignored;
  if (is_root_ && common_.filename() != usual_.filename()) fs::remove(common_, ignored);
}

}  // namespace kilopost
