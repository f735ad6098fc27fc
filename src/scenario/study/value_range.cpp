#include "study/value_range.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "input_limits.hpp"
#include "kilopost/text/characters.hpp"
#include "kilopost/text/clock.hpp"

namespace kilopost::input {
namespace {

/// A number in the unit that it was written in.
struct Amount {
  double number = NAN;
  const UnitOfMeasure* unit = nullptr;
  std::string spelling = {};
  bool is_clock = false;

  [[nodiscard]] double scale() const {
    return unit != nullptr ? std::pow(10.0, unit->power_of_ten) * unit->times / unit->over : 1;
  }
  [[nodiscard]] Basis basis() const { return unit != nullptr ? unit->basis : Basis::si; }
};

Amount read_amount(const Cursor& cursor) {
  const std::string* text = cursor.scalar();
  if (text == nullptr) return {};
  if (const Quantity time = parse_quantity(*text, Dimension::moment); time.basis == Basis::clock) {
    return {time.value, find_unit("s"), "s", true};
  }
  const std::string folded = fold(*text);
  const auto [number, spelling] = split_unit(folded);
  const UnitOfMeasure* unit = find_unit(spelling);
  if (unit == nullptr && !spelling.empty()) {
    cursor.fail(quote(*text) + " is not a number with a known unit");
    return {};
  }
  return {cursor.value_of(parse_quantity(number, Dimension::number)), unit, std::string(spelling)};
}

double in_unit_of(const Amount& model, const Amount& amount, const Cursor& cursor) {
  if (amount.unit == model.unit || std::isnan(amount.number + model.number)) return amount.number;
  const UnitOfMeasure* known = model.unit != nullptr ? model.unit : amount.unit;
  const bool both_have_units = model.unit != nullptr && amount.unit != nullptr;
  // `{from: 40 km/h, to: 80 km/h, step: 10}` would be in steps of 10 m/s, which nobody means.
  const bool fits =
      both_have_units
          ? model.unit->dimension == amount.unit->dimension && model.basis() == amount.basis()
          : amount.number == 0 || known->dimension == Dimension::fraction ||
                (amount.scale() == model.scale() && known->basis == Basis::si);
  if (!fits) cursor.fail("give `from`, `to` and `step` the same kind of unit");
  return fits ? amount.number * amount.scale() / model.scale() : NAN;
}

}  // namespace

std::vector<Node> expand_range(const Cursor& cursor) {
  static const KeySpec keys = {.form = KeySpec::Form::map, .keys = {{"from"}, {"to"}, {"step"}}};
  const Cursor range = cursor.as(keys);
  if (!range.open()) return {};
  const Amount first = read_amount(range["from"]);
  const Amount last = read_amount(range["to"]);
  const Amount& model = first.unit == nullptr && first.number == 0 ? last : first;
  const double from = in_unit_of(model, first, range["from"]);
  const double to = in_unit_of(model, last, range["to"]);
  const double step = in_unit_of(model, read_amount(range["step"]), range["step"]);
  if (std::isnan(from + to + step)) return {};
  const double steps = whole_multiple(to - from, step).value_or(std::floor((to - from) / step));
  if (step == 0 || steps < 0) {
    range["step"].fail("such steps never lead from `from` to `to`");
    return {};
  }
  if (!(steps < max_combinations)) {
    range.fail(fmt::format("more than {} values", max_combinations));
    return {};
  }
  std::vector<Node> values;
  for (int k = 0; k <= static_cast<int>(steps); ++k) {
    const double value = from + k * step;
    std::string text = model.is_clock ? clock_text(value)
                                      : decimal_text(value, std::max(std::abs(from), std::abs(to)));
    if (!model.is_clock && model.unit != nullptr) text += " " + model.spelling;
    values.push_back(Node::scalar(std::move(text), cursor.node().place));
  }
  return values;
}

}  // namespace kilopost::input
