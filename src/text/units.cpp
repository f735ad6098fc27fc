#include "kilopost/text/units.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <string>
#include <utility>

#include "kilopost/text/characters.hpp"

namespace kilopost::input {
namespace {

using D = Dimension;

// Spellings are as `unit_spelling` leaves them. A dimension's SI unit comes first.
constexpr auto units = std::to_array<UnitOfMeasure>({
    {D::fraction, "% percent pct", -2},
    {D::fraction, "‰ permille", -3},
    {D::length, "m metre metres meter meters メートル"},
    {D::length, "km kp kilometre kilometres kilometer kilometers ㎞ キロ", 3},
    {D::length, "cm", -2},
    {D::length, "mm", -3},
    {D::length, "mi mile miles", -3, 1609344},
    {D::length, "ft foot feet", -4, 3048},
    {D::length, "cells cell", 0, 1, 1, Basis::cells},
    {D::duration, "s sec secs second seconds 秒"},
    {D::duration, "ms msec", -3},
    {D::duration, "min mins minute minutes 分", 0, 60},
    {D::duration, "h hr hrs hour hours 時間", 0, 3600},
    {D::duration, "d day days 日", 0, 86400},
    {D::speed, "m/s mps m/sec ms-1 ㎧"},
    {D::speed, "km/h kph kmh kmph km/hr km/hour kmh-1 km/時 ㎞/h", 3, 1, 3600},
    {D::speed, "mph mi/h", -5, 44704},
    {D::speed, "ft/s", -4, 3048},
    {D::speed, "cells/step cell/step", 0, 1, 1, Basis::cells},
    {D::acceleration, "m/s2 m/s/s m/sec2 mps2 ms-2 ㎨"},
    {D::acceleration, "km/h/s", 3, 1, 3600},
    {D::acceleration, "ft/s2", -4, 3048},
    {D::per_second, "/s 1/s s-1 hz"},
    {D::per_second, "/min 1/min", 0, 1, 60},
    {D::per_second2, "/s2 1/s2 s-2"},
    {D::power, "w/kg kw/t"},
    {D::flow, "veh/s"},
    {D::flow, "veh/min veh/分", 0, 1, 60},
    {D::flow, "veh/5min veh/5分", 0, 1, 300},
    {D::flow, "veh/15min veh/15分", 0, 1, 900},
    {D::flow, "veh/h vph veh/hr veh/hour vehh veh/時 veh/時間", 0, 1, 3600},
    {D::flow, "veh/day veh/d veh/日", 0, 1, 86400},
    {D::flow, "veh/s/lane", 0, 1, 1, Basis::per_lane},
    {D::flow, "veh/min/lane", 0, 1, 60, Basis::per_lane},
    {D::flow, "veh/h/lane vphpl veh/hr/lane veh/hour/lane veh/h/ln veh/lane/h veh/時/車線", 0, 1,
     3600, Basis::per_lane},
    {D::density, "veh/m"},
    {D::density, "veh/km", -3},
    {D::density, "veh/mi veh/mile", 3, 1, 1609344},
    {D::density, "veh/m/lane", 0, 1, 1, Basis::per_lane},
    {D::density, "veh/km/lane veh/km/ln veh/lane/km veh/km/車線", -3, 1, 1, Basis::per_lane},
    {D::density, "veh/mi/lane veh/mile/lane", 3, 1, 1609344, Basis::per_lane},
    {D::density, "veh/cell", 0, 1, 1, Basis::per_cell},
});

std::string unit_spelling(std::string_view written) {
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 13> replacements = {
      {{"_", "/"},
       {" per ", "/"},
       {"/per/", "/"},
       {" ", ""},
       {"^", ""},
       {"*", ""},
       {"·", ""},
       {".", ""},
       {"vehicles", "veh"},
       {"vehicle", "veh"},
       {"vehs", "veh"},
       {"kfz", "veh"},
       {"台", "veh"}}};
  std::string spelling = fold(written.substr(0, 64));
  for (const auto& [from, to] : replacements) replace_all(spelling, from, to);
  return spelling;
}

}  // namespace

const UnitOfMeasure* find_unit(std::string_view spelling) {
  static const auto index = [] {
    std::map<std::string_view, const UnitOfMeasure*> spelt;
    for (const UnitOfMeasure& unit : units) {
      for (std::string_view rest = unit.spellings; !rest.empty();) {
        const std::string_view word = rest.substr(0, rest.find(' '));
        spelt[word] = &unit;
        rest.remove_prefix(std::min(word.size() + 1, rest.size()));
      }
    }
    return spelt;
  }();
  auto found = index.find(spelling);
  if (found == index.end()) found = index.find(unit_spelling(spelling));
  return found == index.end() ? nullptr : found->second;
}

const UnitOfMeasure* find_unit(std::string_view spelling, Dimension dimension) {
  const UnitOfMeasure* unit = find_unit(spelling);
  if (dimension == D::moment) dimension = D::duration;
  return unit != nullptr && unit->dimension == dimension ? unit : nullptr;
}

std::string_view symbol_of(const UnitOfMeasure& unit) {
  return unit.spellings.substr(0, unit.spellings.find(' '));
}

std::string_view si_symbol(Dimension dimension) {
  if (dimension == D::fraction) return {};
  if (dimension == D::power) return "W/kg";
  for (const UnitOfMeasure& unit : units) {
    if (unit.dimension == (dimension == D::moment ? D::duration : dimension)) {
      return symbol_of(unit);
    }
  }
  return {};
}

}  // namespace kilopost::input
