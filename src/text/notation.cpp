#include "notation.hpp"

#include <yaml-cpp/yaml.h>

#include <sstream>

namespace kilopost::input {
namespace {

using Texts = std::vector<std::string>;

UnitOfMeasure unit_from(const std::string& dimension, const YAML::Node& row) {
  static const std::map<std::string, Dimension> dimensions = {
      {"fraction", Dimension::fraction},
      {"length", Dimension::length},
      {"duration", Dimension::duration},
      {"speed", Dimension::speed},
      {"acceleration", Dimension::acceleration},
      {"per_second", Dimension::per_second},
      {"per_second2", Dimension::per_second2},
      {"power", Dimension::power},
      {"wattage", Dimension::wattage},
      {"mass", Dimension::mass},
      {"area", Dimension::area},
      {"flow", Dimension::flow},
      {"density", Dimension::density}};
  static const std::map<std::string, Basis> bases = {{"si", Basis::si},
                                                     {"cells", Basis::cells},
                                                     {"per_lane", Basis::per_lane},
                                                     {"per_cell", Basis::per_cell}};
  UnitOfMeasure unit = {.dimension = dimensions.at(dimension),
                        .power_of_ten = row["exponent"].as<int>(0),
                        .times = row["times"].as<double>(1),
                        .over = row["over"].as<double>(1),
                        .basis = bases.at(row["basis"].as<std::string>("si"))};
  std::istringstream words(row["common"].as<std::string>("") + " " +
                           row["rare"].as<std::string>(""));
  for (std::string word; words >> word;) unit.spellings.push_back(word);
  return unit;
}

Notation::Pairs marks_from(const YAML::Node& table) {
  Notation::Pairs marks;
  for (const auto& mark : table) {
    const auto bytes = mark.second.as<std::vector<int>>();
    marks.emplace_back(mark.first.Scalar(), std::string(bytes.begin(), bytes.end()));
  }
  return marks;
}

Notation notation_from(const YAML::Node& file) {
  Notation tables;
  for (const auto& dimension : file["units"]) {
    for (const auto& row : dimension.second) {
      tables.units.push_back(unit_from(dimension.first.Scalar(), row));
    }
  }
  for (const char* table : {"unit_punctuation", "unit_words"}) {
    for (const auto& pair : file[table]) {
      tables.unit_respellings.emplace_back(pair.first.Scalar(), pair.second.Scalar());
    }
  }
  tables.blanks = file["blanks"].as<Texts>();
  for (const auto& forms : file["ascii_for"]) {
    const char ascii = forms.first.Scalar().at(0);
    for (const std::string& form : forms.second.as<Texts>()) {
      tables.ascii_for[form] = ascii;
      if (ascii == ' ') tables.blanks.push_back(form);
    }
  }
  tables.first_full_width = file["full_width"]["first"].as<unsigned>();
  tables.last_full_width = file["full_width"]["last"].as<unsigned>();
  tables.first_ascii = file["full_width"]["first_ascii"].as<unsigned>();
  tables.span_dashes = file["span_dashes"].as<Texts>();
  tables.summary_words = file["summary_words"].as<Texts>();
  tables.formula_signs = file["formula_signs"].as<Texts>();
  tables.byte_order_marks = marks_from(file["byte_order_marks"]);
  tables.workbook_marks = marks_from(file["workbook_marks"]);
  return tables;
}

}  // namespace

const Notation& notation() {
  static const Notation tables = notation_from(YAML::Load(
#include "notation_yaml.inc"
      ));
  return tables;
}

}  // namespace kilopost::input
