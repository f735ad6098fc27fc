// Every key of a scenario and of a study, declared once. The readers, `--set` and the JSON Schema
// all follow from these tables.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "kilopost/models/parameter.hpp"
#include "kilopost/text/quantity.hpp"

namespace kilopost::input {

struct KeySpec {
  enum class Form {
    quantity,
    drawn,   // a quantity or a distribution of it
    choice,  // one of `choices`
    flag,
    seed,
    text,
    file,
    map,    // of `keys`
    list,   // of keys[0]
    times,  // such a list, or a flag for always or never
    named,  // a map from the user's names to keys[0]
    curve,  // a quantity, one of `choices`, a list (keys[0]) or a file (keys[1])
    model,  // one of the maps in `keys`, each named after its model
    paths,  // a map whose keys are dotted paths into a scenario
  };
  enum class Roads { all, continuous, cellular };

  std::string_view name = {};
  Form form = Form::quantity;
  std::string_view meaning = {};
  Dimension dimension = Dimension::number;
  double low = 0;  // SI, inclusive
  double high = 0;
  bool in_cells = false;  // the value and its bounds count cells, or cells per step
  std::string fallback = {};
  bool required = false;
  Roads roads = Roads::all;
  std::vector<std::string_view> choices = {};
  std::vector<KeySpec> keys = {};

  [[nodiscard]] bool is_list() const { return form == Form::list || form == Form::times; }
  /// In any letter case; null if there is none.
  [[nodiscard]] const KeySpec* find(std::string_view child) const;
  [[nodiscard]] std::vector<std::string_view> names() const;

  KeySpec by_default(std::string text) &&;
  KeySpec needed() &&;
  KeySpec only_on(Roads kind) &&;
};

const KeySpec& scenario_keys();
const KeySpec& study_keys();

KeySpec key_of(const Parameter& parameter);

}  // namespace kilopost::input
