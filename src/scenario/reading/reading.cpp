#include "reading/reading.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "input_limits.hpp"

namespace kilopost::input {
namespace {

Quantity failure(std::string cause) { return {NAN, Basis::si, std::move(cause)}; }

double one_cell(const Scenario& scenario, Dimension dimension) {
  return scenario.road.cell / (dimension == Dimension::speed ? scenario.time.step : 1);
}

Quantity out_of_bounds(double value, const KeySpec& key) {
  const auto text = key.in_cells ? cells_text : show;
  const bool meant_percent = key.dimension == Dimension::fraction && key.high <= 1 &&
                             value / 100 >= key.low && value / 100 <= key.high;
  return failure(fmt::format("{} is outside the range of {} to {}{}", text(value, key.dimension),
                             text(key.low, key.dimension), text(key.high, key.dimension),
                             meant_percent ? "; a percentage needs its % sign" : ""));
}

/// Speeds that would be usual in km/h, and grades that would be usual as percentages.
std::string doubt_of_bare(double value, const KeySpec& key) {
  if (key.dimension == Dimension::speed && value >= 50) {
    return fmt::format("without a unit it is {}", show(value, key.dimension));
  }
  if (key.dimension == Dimension::fraction && key.high == max_grade && std::abs(value) > 0.15) {
    return fmt::format("without a % sign it is a grade of {:.4g} %", 100 * value);
  }
  return {};
}

}  // namespace

Quantity Reading::checked(Quantity quantity, const KeySpec& key, int lanes) const {
  if (std::isnan(quantity.value)) return quantity;
  const bool counts_cells = quantity.basis == Basis::cells || quantity.basis == Basis::per_cell;
  if ((counts_cells || key.in_cells) && !is_cellular()) {
    if (!family) return {NAN, Basis::si, {}};
    return failure("cells need a cellular model, and this road's classes are continuous");
  }
  double& value = quantity.value;
  if (quantity.basis == Basis::cells) value *= one_cell(scenario, key.dimension);
  if (quantity.basis == Basis::per_cell) value *= lanes / scenario.road.cell;
  if (quantity.basis == Basis::per_lane) value *= lanes;
  if (key.in_cells) {
    quantity = on_cells(value, key.dimension);
    value = std::round(value / one_cell(scenario, key.dimension));
  }
  if (value < key.low || value > key.high) return out_of_bounds(value, key);
  if (quantity.is_bare && !is_cellular()) quantity.doubt = doubt_of_bare(value, key);
  return quantity;
}

Quantity Reading::on_cells(double value, Dimension dimension) const {
  const double cell = one_cell(scenario, dimension);
  if (!is_cellular()) return {value, Basis::si, {}};
  if (std::isnan(value + cell)) return {NAN, Basis::si, {}};
  if (const auto cells = whole_multiple(value, cell)) return {*cells * cell, Basis::si, {}};
  return failure(fmt::format("{} lies between cells, at {}; write a whole number, such as {}",
                             show(value, dimension),
                             cells_text(std::round(1e4 * value / cell) / 1e4, dimension),
                             cells_text(std::ceil(value / cell), dimension)));
}

Quantity Reading::on_road(double position) const {
  const Road& road = scenario.road;
  const double rounding = 1e-15 * (std::abs(road.start) + road.length);
  if (position < road.start - rounding || position > road.end() + rounding) {
    return failure(fmt::format(
        "{} is off the road, which runs from {} to {}", show(position, Dimension::length),
        show(road.start, Dimension::length), show(road.end(), Dimension::length)));
  }
  if (position < road.start) position = road.start;
  if (position > road.end() - rounding) position = road.end();
  if (!is_cellular()) return {position, Basis::si, {}};
  Quantity offset = on_cells(position - road.start, Dimension::length);
  offset.value += road.start;
  return offset;
}

}  // namespace kilopost::input
