#include "parts/shares.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kilopost/text/characters.hpp"
#include "parts/readers.hpp"

namespace kilopost::input {
namespace {

constexpr double tolerance = 1e-6;

double just_before(const Curve& curve, double at) {
  const auto first = std::partition_point(curve.points.begin(), curve.points.end(),
                                          [&](const Curve::Point& point) { return point.at < at; });
  return first != curve.points.end() && first->at == at ? first->value : curve(at);
}

Curve sum_of_shares(const std::vector<VehicleClass>& classes) {
  std::vector<double> times;
  for (const VehicleClass& each : classes) {
    if (each.share.points.size() < 2) continue;
    for (const Curve::Point& point : each.share.points) times.push_back(point.at);
  }
  if (times.empty()) times.push_back(0);
  std::sort(times.begin(), times.end());
  times.erase(std::unique(times.begin(), times.end()), times.end());
  Curve sum;
  for (const double at : times) {
    double before = 0;
    double after = 0;
    for (const VehicleClass& each : classes) {
      before += just_before(each.share, at);
      after += each.share(at);
    }
    if (before != after) sum.points.push_back({at, before});
    sum.points.push_back({at, after});
  }
  return sum;
}

}  // namespace

void Shares::read(const Cursor& share) {
  std::vector<VehicleClass>& classes = share.scenario().classes;
  const std::size_t errors = share.reading().errors.count();
  if (fold(share.node().text) != "rest") {
    classes.back().share = read_over_time(share);
  } else if (rest_) {
    share.fail("only one class can take the rest, and so does " + rest_->mention());
  } else {
    share.node().text = "rest";
    rest_ = share;
    rest_class_ = classes.size() - 1;
  }
  if (share.reading().errors.count() == errors) ++understood_;
}

void Shares::finish() const {
  if (understood_ < classes_.node().items.size()) return;
  std::vector<VehicleClass>& classes = classes_.scenario().classes;
  Curve sum = sum_of_shares(classes);
  for (Curve::Point& point : sum.points) {
    if (point.value > 1 + tolerance || (!rest_ && point.value < 1 - tolerance)) {
      const std::string when =
          sum.points.size() > 1 ? " at " + show(point.at, Dimension::duration) : "";
      return classes_.fail(
          fmt::format("the shares sum to {:.7g}{}, {}", point.value, when,
                      rest_ ? "which is more than 1" : "not 1; one class may have `share: rest`"));
    }
    point.value = point.value > 1 - 1e-12 ? 0 : 1 - point.value;
  }
  if (rest_) classes[rest_class_].share = std::move(sum);
}

}  // namespace kilopost::input
