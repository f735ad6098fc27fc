// The cases of tests/text_cases.yaml, which the Python package's readers must pass too.
#include <gmock/gmock.h>

#include <cmath>
#include <map>

#include "kilopost/text/characters.hpp"
#include "kilopost/text/clock.hpp"
#include "kilopost/text/csv/apostrophe.hpp"
#include "kilopost/text/csv/time_column.hpp"
#include "kilopost/text/encoding.hpp"
#include "kilopost/text/input_error.hpp"
#include "kilopost/text/text_file.hpp"
#include "kilopost/text/yaml/parse.hpp"

namespace kilopost::input {
namespace {

using Value = std::optional<double>;

std::vector<Node> shared_cases(std::string_view table) {
  const char* file = KILOPOST_SOURCE_DIR "/tests/text_cases.yaml";
  Errors errors;
  const Node cases = parse_yaml(read_text_file(file, 1 << 20), place_of_file(file), errors);
  errors.throw_if_any();
  if (cases.find(table) == nullptr) throw std::out_of_range("no such table");
  return cases.find(table)->items;
}

Value stated(const Node& value) {
  return value.text == "refused" ? Value() : std::stod(value.text);
}
Value found(const Quantity& quantity) { return quantity.error.empty() ? quantity.value : Value(); }

TEST(SharedCases, Encodings) {
  for (const Node& row : shared_cases("encodings")) {
    const std::string& digits = row.items[0].text;
    std::string bytes;
    for (std::size_t i = 0; i < digits.size(); i += 2) {
      bytes += static_cast<char>(std::stoi(digits.substr(i, 2), nullptr, 16));
    }
    if (row.items[1].text == "refused") {
      EXPECT_THROW(decode(bytes, "f"), InputError) << digits;
    } else {
      EXPECT_EQ(decode(bytes, "f"), row.items[1].text) << digits;
    }
  }
}

TEST(SharedCases, Numbers) {
  for (const Node& row : shared_cases("numbers")) {
    const std::string& text = row.items[0].text;
    const auto read = [&](DecimalMark mark) {
      return found(parse_quantity(text, Dimension::number, nullptr, mark));
    };
    const Value point = stated(row.items[1]);
    const Value comma = stated(row.items[2]);
    // A number that fits one mark alone proves it, whichever the rest of its file uses.
    const Value either = point ? point : comma;
    const bool is_ambiguous = point && comma && point != comma;
    EXPECT_EQ(read(DecimalMark::point), either) << text;
    EXPECT_EQ(read(DecimalMark::comma), comma ? comma : point) << text;
    EXPECT_EQ(read(DecimalMark::unknown), is_ambiguous ? Value() : either) << text;
    EXPECT_EQ(read(DecimalMark::unstated),
              is_ambiguous && text.find(',') != npos ? Value() : either)
        << text;
  }
}

TEST(SharedCases, Quantities) {
  using D = Dimension;
  const std::map<std::string, D> dimensions = {{"fraction", D::fraction},
                                               {"length", D::length},
                                               {"duration", D::duration},
                                               {"speed", D::speed},
                                               {"acceleration", D::acceleration},
                                               {"per_second", D::per_second},
                                               {"per_second2", D::per_second2},
                                               {"wattage", D::wattage},
                                               {"mass", D::mass},
                                               {"area", D::area},
                                               {"power", D::power},
                                               {"flow", D::flow},
                                               {"density", D::density}};
  const std::map<std::string, Basis> bases = {{"si", Basis::si},
                                              {"cells", Basis::cells},
                                              {"per_lane", Basis::per_lane},
                                              {"per_cell", Basis::per_cell}};
  for (const Node& dimension : shared_cases("quantities")) {
    for (const Node& row : dimension.items) {
      for (const Node& written : row.items[2].items) {
        const Quantity quantity = parse_quantity(written.text, dimensions.at(dimension.key));
        EXPECT_EQ(found(quantity), stated(row.items[0])) << written.text;
        EXPECT_EQ(quantity.basis, bases.at(row.items[1].text)) << written.text;
      }
    }
  }
}

TEST(SharedCases, ClockTimes) {
  for (const Node& row : shared_cases("clock_times")) {
    for (const Node& written : row.items[1].items) {
      const Quantity time = parse_quantity(written.text, Dimension::moment);
      EXPECT_EQ(time.basis == Basis::clock ? found(time) : Value(), stated(row.items[0]))
          << written.text;
    }
  }
}

TEST(SharedCases, Periods) {
  for (const Node& row : shared_cases("periods")) {
    for (const Node& written : row.items[1].items) {
      EXPECT_EQ(start_of_period(fold(written.text)), stated(row.items[0])) << written.text;
    }
  }
}

TEST(SharedCases, Dates) {
  for (const Node& row : shared_cases("dates")) {
    const std::string text = "time,n\n" + row.items[0].text + ",1\n" + row.items[1].text + ",2\n";
    Errors errors;
    CsvTable table(text, place_of_file("f"), TimeColumn::kind(), errors);
    Timeline timeline(0, 0);
    TimeColumn column(table, table.require(TimeColumn::kind()).value(), timeline);
    std::vector<double> times;
    while (table.next_row()) times.push_back(column.read());
    EXPECT_EQ(errors.count() == 0 ? times.at(1) - times.at(0) : Value(), stated(row.items[2]))
        << text;
  }
}

TEST(SharedCases, Names) {
  for (const Node& row : shared_cases("names")) {
    EXPECT_EQ(without_apostrophe(row.items[0].text), row.items[1].text);
  }
}

}  // namespace
}  // namespace kilopost::input
