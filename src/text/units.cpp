#include "kilopost/text/units.hpp"

#include <map>
#include <string>

#include "kilopost/text/characters.hpp"
#include "notation.hpp"

namespace kilopost::input {
namespace {

using D = Dimension;

std::string unit_spelling(std::string_view written) {
  std::string spelling = fold(written.substr(0, 64));
  for (const auto& [from, to] : notation().unit_respellings) replace_all(spelling, from, to);
  return spelling;
}

}  // namespace

const UnitOfMeasure* find_unit(std::string_view spelling) {
  static const auto index = [] {
    std::map<std::string, const UnitOfMeasure*, std::less<>> spelt;
    for (const UnitOfMeasure& unit : notation().units) {
      for (const std::string& word : unit.spellings) spelt[unit_spelling(word)] = &unit;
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

std::string_view symbol_of(const UnitOfMeasure& unit) { return unit.spellings[0]; }

std::string_view si_symbol(Dimension dimension) {
  if (dimension == D::fraction) return {};
  if (dimension == D::power) return "W/kg";
  if (dimension == D::wattage) return "W";
  for (const UnitOfMeasure& unit : notation().units) {
    if (unit.dimension == (dimension == D::moment ? D::duration : dimension)) {
      return symbol_of(unit);
    }
  }
  return {};
}

}  // namespace kilopost::input
