// Classes: their shares, variants, models and parameters.
#include <fmt/format.h>

#include <algorithm>

#include "input_limits.hpp"
#include "kilopost/models/catalog.hpp"
#include "kilopost/text/characters.hpp"
#include "kilopost/text/suggestion.hpp"
#include "parts/readers.hpp"
#include "parts/shares.hpp"
#include "parts/variants.hpp"

namespace kilopost::input {
namespace {

using Shape = Distribution::Shape;

std::size_t vehicle_index(std::string_view name) {
  const auto table = vehicle_parameters();
  const auto is_it = [&](const Parameter& parameter) { return parameter.name == name; };
  return static_cast<std::size_t>(std::find_if(table.begin(), table.end(), is_it) - table.begin());
}

Distribution fixed(double value) { return {Shape::fixed, value, 0}; }

Distribution read_distribution(const Cursor& cursor) {
  Node& node = cursor.node();
  const KeySpec& key = cursor.key();
  if (!node.is_map() || key.form != KeySpec::Form::drawn) return fixed(cursor.number());
  std::erase_if(node.items, [](const Node& item) { return item.is_null(); });
  const bool is_normal = node.find("normal") != nullptr;
  if (node.items.size() != 1 || (!is_normal && node.find("uniform") == nullptr) ||
      !node.items[0].is_list() || node.items[0].items.size() != 2) {
    cursor.fail("expected one value, {normal: [MEAN, SD]} or {uniform: [LOW, HIGH]}");
    return fixed(NAN);
  }
  KeySpec unbounded = key;
  unbounded.low = -HUGE_VAL;
  unbounded.high = HUGE_VAL;
  const auto number = [&](std::size_t i) {
    return Cursor(node.items[0].items[i], unbounded, cursor.path(), cursor.reading()).number();
  };
  const Distribution result = {is_normal ? Shape::normal : Shape::uniform, number(0), number(1)};
  if (result.highest() < result.lowest()) {
    cursor.fail(is_normal ? "the standard deviation is negative" : "LOW is above HIGH");
  } else if (result.lowest() < key.low || result.highest() > key.high) {
    cursor.fail(fmt::format("draws run from {} to {}{}, outside the range of {} to {}",
                            show(result.lowest(), key.dimension),
                            show(result.highest(), key.dimension), is_normal ? " (three SD)" : "",
                            show(key.low, key.dimension), show(key.high, key.dimension)));
  } else {
    return result;
  }
  return fixed(NAN);
}

std::vector<Distribution> read_parameters(const Cursor& map, std::span<const Parameter> parameters,
                                          Curve* speeds = nullptr) {
  std::vector<Distribution> values;
  values.reserve(parameters.size());
  for (const Parameter& parameter : parameters) {
    const Cursor cursor = map[parameter.name];
    if (!cursor && !parameter.same_as.empty()) {
      const auto is_source = [&](const Parameter& other) {
        return other.name == parameter.same_as;
      };
      const auto source = std::find_if(parameters.begin(), parameters.end(), is_source);
      if (std::isnan(values.at(static_cast<std::size_t>(source - parameters.begin())).first)) {
        values.push_back(fixed(NAN));
        continue;
      }
      map.node().put(parameter.name, map[parameter.same_as].node());
    }
    if (parameter.unit == Unit::speed_file && speeds != nullptr) {
      *speeds = read_speeds(cursor);
      values.push_back(fixed(0));
    } else if (parameter.unit == Unit::choice) {
      values.push_back(fixed(static_cast<double>(cursor.choice().value_or(0))));
    } else {
      values.push_back(cursor ? read_distribution(cursor) : fixed(parameter.fallback));
    }
  }
  return values;
}

std::vector<Distribution> defaults_but(std::span<const Parameter> parameters, std::string_view name,
                                       double value) {
  std::vector<Distribution> values;
  for (const Parameter& parameter : parameters) {
    values.push_back(fixed(parameter.name == name ? value : parameter.fallback));
  }
  return values;
}

ModelChoice read_model(const Cursor& cursor) {
  const Node* name = cursor.node().find("model");
  if (name == nullptr || !name->is_scalar()) {
    cursor.fail(fmt::format("{} {{model: NAME, ...}}, with one of {}",
                            cursor ? "expected" : "this key is required: write",
                            joined(cursor.key().names())));
    return {};
  }
  const std::string word = fold(name->text);
  const KeySpec* keys = cursor.key().find(word);
  if (keys == nullptr) {
    cursor.reading().errors.add(
        name->place, cursor.path() + ".model",
        fmt::format("{} is not a {} model{}", quote(name->text), cursor.key().name,
                    suggestion(word, cursor.key().names())));
    return {};
  }
  ModelChoice choice;
  const Cursor map = cursor.as(*keys);
  if (!map.open() || !map["model"].choice()) return {};
  choice.model = find_model(keys->name);
  choice.values = read_parameters(map, choice.model->parameters, &choice.speeds);
  return choice;
}

std::vector<Distribution> read_vehicle(const Cursor& cursor) {
  const Scenario& scenario = cursor.scenario();
  if (cursor.reading().is_cellular()) {
    KeySpec any_length = *cursor.key().find("length");
    any_length.low = 0;
    any_length.high = HUGE_VAL;
    const Cursor length(*cursor.node().find("length"), any_length, cursor.path() + ".length",
                        cursor.reading());
    if (std::abs(length.by_default("1 cell").number() - scenario.road.cell) > 1e-9) {
      length.fail("on a cellular road every vehicle is one cell long");
    }
    return defaults_but(vehicle_parameters(), "length", scenario.road.cell);
  }
  if (!cursor.has("max_lane")) {
    // The default is every lane, also on a road that is wider than it.
    std::int64_t lanes = std::max<std::int64_t>(cursor["max_lane"].whole(), scenario.road.lanes);
    for (const Section& section : scenario.road.sections) {
      lanes = std::max<std::int64_t>(lanes, section.lanes.value_or(0));
    }
    cursor["max_lane"].node().text = std::to_string(lanes);
  }
  std::vector<Distribution> values = read_parameters(cursor, vehicle_parameters());
  const Distribution& delay = values.at(vehicle_index("delay"));
  if (delay.shape == Shape::fixed && delay.first > 0) (void)cursor["delay"].steps();
  return values;
}

/// A command holds for a whole step, so a model cannot answer within less.
void warn_of_long_step(const Cursor& cursor, const ModelChoice& following) {
  const double step = cursor.scenario().time.step;
  for (std::size_t i = 0; i < following.values.size(); ++i) {
    const std::string_view name = following.model->parameters[i].name;
    double shortest = HUGE_VAL;
    if (name == "time_gap" || name == "reaction_time") shortest = following.values[i].lowest();
    if (name == "sensitivity") shortest = 1 / following.values[i].highest();
    if (step > shortest * (1 + 1e-9)) {
      cursor.warn(
          fmt::format("its {} needs a time.step of {} or less; at {} expect collisions or a "
                      "wrong capacity",
                      name, show(shortest, Dimension::duration), show(step, Dimension::duration)));
    }
  }
}

/// Of an open map.
Variant read_variant(const Cursor& cursor) {
  Variant variant;
  variant.vehicle = read_vehicle(cursor);
  variant.following = read_model(cursor["following"]);
  warn_of_long_step(cursor["following"], variant.following);
  if (cursor.has("lane_change")) variant.lane_change = read_model(cursor["lane_change"]);
  if (cursor.has("grade_response")) variant.grade_response = read_model(cursor["grade_response"]);
  if (cursor.has("powertrain")) variant.powertrain = read_model(cursor["powertrain"]);
  variant.assist = cursor.has("assist") && cursor["assist"].open()
                       ? read_parameters(cursor["assist"], assist_parameters())
                       : defaults_but(assist_parameters(), "ratio", 0);

  const ModelInfo* following = variant.following.model;
  const ModelInfo* lane_change = variant.lane_change.model;
  if (following == nullptr || lane_change == nullptr) return variant;
  if (const std::string_view cause = why_incompatible(*following, *lane_change); !cause.empty()) {
    cursor["lane_change"].fail(
        fmt::format("{} cannot drive with {}: {}", lane_change->name, following->name, cause));
  }
  return variant;
}

std::vector<Variant> read_variants(const Cursor& cursor) {
  const Cursor list = cursor["variants"];
  if (list.node().items.size() > max_variants) {
    list.fail(fmt::format("more than {} variants", max_variants));
    return {};
  }
  std::vector<Variant> variants;
  double total = 0;
  for (const Cursor& item : list.items()) {
    if (item.node().is_map()) inherit(cursor.node(), item.node());
    if (!item.open()) continue;
    if (item.has("name")) (void)item["name"].name();
    // Under the class's path, a fault that every variant inherits is reported once.
    variants.push_back(read_variant({item.node(), item.key(), cursor.path(), cursor.reading()}));
    total += variants.back().weight = item["weight"].number();
  }
  if (total == 0 && !variants.empty()) list.fail("the weights are all 0");
  for (Variant& variant : variants) variant.weight /= total;
  return variants;
}

/// `--set classes.truk.share=0.1` makes a class, which this tells from one that was meant.
bool is_misspelt(const Cursor& cursor, const Cursor& classes) {
  if (cursor.has("following") || cursor.has("variants")) return false;
  std::vector<std::string_view> written;
  for (const Node& other : classes.node().items) {
    if (other.place.source != cursor.node().place.source) written.emplace_back(other.key);
  }
  if (written.empty() || cursor.node().place.source == classes.node().place.source) return false;
  cursor.fail("no such class, and a new one needs `following`" +
              suggestion(cursor.node().key, written));
  return true;
}

}  // namespace

std::optional<Family> find_family(const Node& classes, Errors& errors) {
  const ModelInfo* first = nullptr;
  std::string first_mention;
  bool is_mixed = false;
  const auto visit = [&](const Node& holder, const std::string& path) {
    const Node* following = holder.find("following");
    const Node* name = following != nullptr ? following->find("model") : nullptr;
    const ModelInfo* model = name != nullptr ? find_model(fold(name->text)) : nullptr;
    if (model == nullptr || model->role != Role::following) return;
    if (first == nullptr) {
      first = model;
      first_mention = fmt::format("{} ({})", path, name->place.text());
    } else if (model->family != first->family) {
      is_mixed = true;
      errors.add(name->place, path + ".following.model",
                 fmt::format("cellular and continuous models cannot share a road: this is {}, and "
                             "{} has {}",
                             model->name, first_mention, first->name));
    }
  };
  for (const Node& vehicle_class : classes.items) {
    const std::string path = "classes." + vehicle_class.key;
    visit(vehicle_class, path);
    if (const Node* variants = vehicle_class.find("variants")) {
      for (const Node& variant : variants->items) visit(variant, path);
    }
  }
  return first == nullptr || is_mixed ? std::nullopt : std::optional(first->family);
}

void read_classes(const Cursor& classes) {
  std::vector<Node>& nodes = classes.node().items;
  if (!classes) return classes.fail("this key is required, or else `drivers`");
  if (!classes.node().is_map() || nodes.empty() || nodes.size() > max_classes) {
    classes.fail(fmt::format("expected a map from names to classes, 1 to {} of them", max_classes));
    return;
  }
  Shares shares(classes);
  std::size_t variants = 0;
  for (Node& node : nodes) {
    if (const std::string_view fault = why_no_name(node.key); !fault.empty()) {
      classes.reading().errors.add(node.place, "classes",
                                   quote(node.key).append(": ").append(fault));
      continue;
    }
    const Cursor cursor(node, classes.key().keys[0], "classes." + node.key, classes.reading());
    VehicleClass& result = classes.scenario().classes.emplace_back();
    result.name = node.key;
    if (!cursor.open() || is_misspelt(cursor, classes)) continue;
    shares.read(nodes.size() == 1 ? cursor["share"].by_default("1") : cursor["share"]);
    const Cursor listed = cursor["variants"];
    const Node& list = listed.node();
    const bool has_variants = !list.is_null() && !(list.is_list() && list.items.empty());
    result.variants = has_variants ? read_variants(cursor) : std::vector{read_variant(cursor)};
    variants += result.variants.size();
    if (variants > max_variants) {
      return classes.fail(fmt::format("more than {} variants in all", max_variants));
    }
  }
  shares.finish();
}

void give_powertrains(const Cursor& classes) {
  constexpr double shortest_truck = 7.5;  // m
  for (VehicleClass& each : classes.scenario().classes) {
    const Cursor cursor(*classes.node().find(each.name), classes.key().keys[0],
                        "classes." + each.name, classes.reading());
    const std::vector<Cursor> listed = cursor["variants"].items();
    for (std::size_t index = 0; Variant & variant : each.variants) {
      const Cursor powertrain = (listed.empty() ? cursor : listed[index++])["powertrain"];
      if (powertrain) continue;
      const Distribution& length = variant.vehicle[vehicle_index("length")];
      const bool is_truck = length.lowest() + length.highest() >= 2 * shortest_truck;
      powertrain.node().kind = Node::Kind::map;
      powertrain.node().put("model", Node::scalar(is_truck ? "truck" : "petrol"));
      variant.powertrain = read_model(powertrain);
    }
  }
}

LengthRange lengths_of(const VehicleClass& vehicle_class) {
  LengthRange range = {NAN, NAN};
  for (const Variant& variant : vehicle_class.variants) {
    const Distribution& length = variant.vehicle[vehicle_index("length")];
    range = {std::fmin(range.shortest, length.lowest()),
             std::fmax(range.longest, length.highest())};
  }
  return range;
}

double longest_vehicle(const Scenario& scenario) {
  double longest = NAN;
  for (const VehicleClass& each : scenario.classes) {
    longest = std::fmax(longest, lengths_of(each).longest);
  }
  return longest;
}

}  // namespace kilopost::input
