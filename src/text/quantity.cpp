#include "kilopost/text/quantity.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "kilopost/text/characters.hpp"
#include "kilopost/text/clock.hpp"

namespace kilopost::input {
namespace {

using D = Dimension;

Quantity failure(std::string_view text, std::string_view cause) {
  return {NAN, Basis::si, fmt::format("{} {}", quote(text), cause)};
}

Quantity not_a(Dimension dimension, std::string_view text) {
  return failure(text, fmt::format("is not {}", expected(dimension)));
}

Quantity ambiguous(std::string_view text) {
  return failure(text,
                 "could have three decimals or a thousands separator; write it without the "
                 "separator, or with a fourth decimal");
}

bool is_ambiguous(std::string_view number) {
  double value = 0;
  return parse_number(number, 0, DecimalMark::unknown, value) == NumberFault::ambiguous;
}

Quantity parse_with_colons(std::string_view text, const std::string& folded, Dimension dimension) {
  if (dimension == D::moment) {
    const std::optional<double> seconds = parse_clock(folded);
    return seconds ? Quantity{*seconds, Basis::clock, {}} : not_a(dimension, text);
  }
  const std::optional<double> seconds = parse_colons(folded);
  if (!seconds || dimension != D::duration) return not_a(dimension, text);
  if (folded.find(':') == folded.rfind(':')) {
    return failure(text, "could be hours or minutes; write it as 90 min or 1:30:00");
  }
  return {*seconds, Basis::si, {}};
}

}  // namespace

std::string_view expected(Dimension dimension) {
  switch (dimension) {
    case D::number:
      return "a number";
    case D::whole:
      return "a whole number";
    case D::fraction:
      return "a fraction, such as 0.2 or 20 %";
    case D::length:
      return "a length, such as 250 m, 5 km or 4 kp";
    case D::duration:
      return "a duration, such as 30 s, 15 min or 2 h";
    case D::moment:
      return "a time, such as 15 min or 6:30";
    case D::speed:
      return "a speed, such as 80 km/h, 22 m/s or 60 mph";
    case D::acceleration:
      return "an acceleration, such as 1.5 m/s2";
    case D::per_second:
      return "a rate, such as 0.5 /s";
    case D::per_second2:
      return "a gain, such as 0.2 /s2";
    case D::power:
      return "a power per mass, such as 10 W/kg";
    case D::wattage:
      return "a power, such as 500 W or 12 kW";
    case D::mass:
      return "a mass, such as 1500 kg or 30 t";
    case D::area:
      return "an area, such as 0.7 m2";
    case D::flow:
      return "a flow, such as 3000 veh/h or 1500 veh/h/lane";
    case D::density:
      return "a density, such as 40 veh/km, 20 veh/km/lane or 0.3 veh/cell";
  }
  return {};
}

DecimalMark decimal_mark_of(std::string_view text) {
  const std::string folded = fold(text);
  const auto [number, unit] = split_unit(folded);
  if (std::none_of(number.begin(), number.end(), is_digit)) return DecimalMark::unknown;
  if (!unit.empty() && find_unit(unit) == nullptr) return DecimalMark::unknown;
  return proven_mark(number);
}

Quantity parse_quantity(std::string_view text, Dimension dimension, const UnitOfMeasure* bare_unit,
                        DecimalMark mark) {
  const std::string folded = fold(text);
  const auto [number, spelling] = split_unit(folded);
  if (spelling.starts_with(':') || folded.starts_with("午") ||
      (spelling.starts_with("時") && spelling != "時間")) {
    return parse_with_colons(text, folded, dimension);
  }
  static const UnitOfMeasure si;
  const UnitOfMeasure* unit = bare_unit != nullptr ? bare_unit : &si;
  if (!spelling.empty()) unit = find_unit(spelling, dimension);
  if (unit == nullptr) return not_a(dimension, text);

  double value = 0;
  const NumberFault fault = parse_number(number, unit->power_of_ten, mark, value);
  if (fault == NumberFault::ambiguous) return ambiguous(text);
  value = value * unit->times / unit->over;
  if (fault == NumberFault::malformed || !std::isfinite(value)) return not_a(dimension, text);
  if (dimension == D::whole && value != std::floor(value)) return not_a(dimension, text);
  if (unit == &si && (dimension == D::flow || dimension == D::density)) {
    return failure(text, fmt::format("needs its unit: write {}", expected(dimension)));
  }
  const bool thousands_of_vehicles =
      dimension == D::flow && unit->over >= 3600 && value * unit->over < 20;
  if (thousands_of_vehicles && mark == DecimalMark::unstated && is_ambiguous(number)) {
    return ambiguous(text);
  }
  if (unit == &si && dimension == D::moment && number.size() == 4 && number[0] == '0' &&
      std::all_of(number.begin(), number.end(), is_digit)) {
    return failure(text, "looks like a clock time; write it with a colon, or as seconds with `s`");
  }
  return {value, unit->basis, {}, unit == &si};
}

std::string usual_spelling(const std::string& text) {
  const std::string folded = fold(text);
  const auto [number, spelling] = split_unit(folded);
  const UnitOfMeasure* unit = find_unit(spelling);
  double value = 0;
  if (number.empty() || (unit == nullptr && !spelling.empty()) ||
      parse_number(number, 0, DecimalMark::unstated, value) != NumberFault::none) {
    return text;
  }
  const bool plain = number.find_first_of(", '") == npos && number.find('.') == number.rfind('.');
  std::string usual = plain ? std::string(number) : fmt::format("{}", value);
  if (unit == nullptr) return usual;
  if (!plain && unit->dimension == D::flow && value < 20 && is_ambiguous(usual)) usual += '0';
  // Kiloposts are as usual as kilometres.
  return usual + " " + std::string(spelling == "kp" ? spelling : symbol_of(*unit));
}

std::string exact_text(double value, Dimension dimension) {
  const std::string_view symbol = si_symbol(dimension);
  std::string text = fmt::format("{}{}{}", value, symbol.empty() ? "" : " ", symbol);
  if (dimension == D::speed) {
    std::string in_km_h = fmt::format("{:.6g} km/h", value * 3.6);
    if (in_km_h.size() < text.size() && parse_quantity(in_km_h, dimension).value == value) {
      return in_km_h;
    }
  }
  return text;
}

std::string cells_text(double cells, Dimension dimension) {
  return fmt::format("{:.13g} {}", cells, dimension == D::speed ? "cells/step" : "cells");
}

std::string show(double value, Dimension dimension) {
  if (dimension == D::flow) return fmt::format("{:.7g} veh/h", value * 3600);
  if (dimension == D::speed) return fmt::format("{:.5g} m/s ({:.5g} km/h)", value, value * 3.6);
  if (dimension == D::length && std::abs(value) >= 1000) {
    return fmt::format("{:.13g} km", value / 1000);
  }
  const std::string_view symbol = si_symbol(dimension);
  return fmt::format("{:.13g}{}{}", value, symbol.empty() ? "" : " ", symbol);
}

std::optional<double> whole_multiple(double value, double part) {
  const double count = std::round(value / part);
  if (std::abs(value / part - count) <= 1e-7 + 1e-14 * std::abs(count)) return count;
  return std::nullopt;
}

}  // namespace kilopost::input
