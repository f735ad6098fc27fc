#include "kilopost/scenario/detectors.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "kilopost/scenario/bisect.hpp"

namespace kilopost {
namespace {

auto first_named_from(const std::vector<Detector>& named, const Detectors::Before& place) {
  return std::partition_point(named.begin(), named.end(),
                              [&](const Detector& detector) { return place(detector.at); });
}

std::int64_t loops_before(const DetectorSeries& series, const Detectors::Before& place) {
  return first_failing(series.size(), [&](std::int64_t index) { return place(series.at(index)); });
}

}  // namespace

Detector DetectorSeries::operator[](std::int64_t index) const {
  return {kilopost_name(at(index)), at(index), period, false};
}

std::string kilopost_name(double position) {
  constexpr std::int64_t per_km = 1'000'000;
  const std::int64_t millimetres = std::llround(std::abs(position) * 1000);
  std::string name = position < 0 && millimetres > 0 ? "-" : "";
  name += std::to_string(millimetres / per_km);
  if (millimetres % per_km != 0) {
    name += fmt::format(".{:06}", millimetres % per_km);
    name.erase(name.find_last_not_of('0') + 1);
  }
  return name + "kp";
}

bool precedes(const Detector& a, const Detector& b) {
  return std::tie(a.at, a.name) < std::tie(b.at, b.name);
}

std::size_t Detectors::size() const {
  std::size_t count = named.size();
  for (const DetectorSeries& loops : series) count += static_cast<std::size_t>(loops.size());
  return count;
}

std::size_t Detectors::count_before(const Before& place) const {
  std::int64_t count = first_named_from(named, place) - named.begin();
  for (const DetectorSeries& loops : series) count += loops_before(loops, place);
  return static_cast<std::size_t>(count);
}

std::vector<Detector> Detectors::between(const Before& from, const Before& to) const {
  std::vector<Detector> found(first_named_from(named, from), first_named_from(named, to));
  for (const DetectorSeries& loops : series) {
    const std::int64_t end = loops_before(loops, to);
    for (std::int64_t index = loops_before(loops, from); index < end; ++index) {
      found.push_back(loops[index]);
    }
  }
  if (!std::ranges::is_sorted(found, precedes)) std::ranges::sort(found, precedes);
  return found;
}

std::vector<Detector> Detectors::all() const {
  return between([](double /*at*/) { return false; }, [](double /*at*/) { return true; });
}

}  // namespace kilopost
