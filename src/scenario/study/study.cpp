#include "kilopost/scenario/study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <stdexcept>

#include "input_limits.hpp"
#include "keys/overrides.hpp"
#include "kilopost/text/characters.hpp"
#include "kilopost/text/yaml/parse.hpp"
#include "kilopost/text/yaml/write.hpp"
#include "parts/readers.hpp"
#include "reading/document.hpp"
#include "resolve.hpp"
#include "study/value_range.hpp"

namespace kilopost {
namespace {

using input::Cursor;
using input::Errors;
using input::Node;

/// In a case, the one key that sets nothing.
constexpr std::string_view case_name = "name";

bool is_study_key(std::string_view path) {
  return input::study_keys().find(path.substr(0, path.find('.'))) != nullptr;
}

/// The path with each named list item under its name, however the path reaches it.
std::string by_names(const Node& base, std::string_view path) {
  std::string named;
  const Node* node = &base;
  while (!path.empty()) {
    std::string segment(path.substr(0, path.find('.')));
    path.remove_prefix(std::min(segment.size() + 1, path.size()));
    const Node* next = node != nullptr && node->is_map() ? node->find(segment) : nullptr;
    for (std::size_t i = 0; node != nullptr && node->is_list() && i < node->items.size(); ++i) {
      const Node* name = node->items[i].find("name");
      if (segment != std::to_string(i) && (name == nullptr || name->text != segment)) continue;
      next = &node->items[i];
      if (name != nullptr) segment = name->text;
      break;
    }
    named += (next != nullptr && node->is_map() ? next->key : segment) + '.';
    node = next;
  }
  return named;
}

/// Whether setting `outer` replaces what `inner` names.
bool covers(const Node& base, std::string_view outer, std::string_view inner) {
  return by_names(base, inner).starts_with(by_names(base, outer));
}

/// What the numbering of the vehicles, and so their draws, depend on.
std::vector<std::string> entries_of(const Scenario& scenario) {
  std::vector<std::string> entries{std::to_string(scenario.inflow ? scenario.road.lanes : 0)};
  for (const OnRamp& ramp : scenario.road.on_ramps) entries.push_back(ramp.name);
  for (const OffRamp& ramp : scenario.road.off_ramps) entries.push_back(ramp.name);
  return entries;
}

bool holds_paths(const Cursor& cursor) {
  if (cursor && !cursor.node().is_map()) {
    cursor.fail("expected a map of dotted keys, such as road.lanes");
  }
  return cursor.node().is_map();
}

}  // namespace

// Every value carries the dotted path that it sets as its Node::key.
struct Study::State {
  Node base;
  Node cases = Node::empty(Node::Kind::list);  // of maps
  Node axes = Node::empty(Node::Kind::map);    // of lists
  std::vector<std::string> keys;
  bool has_named_cases = false;
  std::size_t combinations = 1;
  std::size_t replications = 1;

  mutable input::FileStore files;
  std::string resolved_yaml;
  std::string scenario_yaml;
  std::vector<std::string> warnings;

  void read(const std::filesystem::path& file, const std::vector<std::string>& overrides);
  void read_cases(const Cursor& list);
  void check_names(const std::vector<Cursor>& listed);
  void read_axes(const Cursor& vary);
  void read_base(const Cursor& root);
  void override_base(const std::vector<Node>& overrides, Errors& errors);
  void validate();
  void resolve();

  [[nodiscard]] std::vector<const Node*> settings(std::size_t combination) const;
  [[nodiscard]] std::string describe(std::size_t combination) const;
  Node document(std::size_t combination, Errors& errors) const;
  Scenario build(std::size_t combination, Errors& errors) const;
};

void Study::State::read(const std::filesystem::path& file,
                        const std::vector<std::string>& overrides) {
  Errors errors;
  Node tree = input::read_document(file, errors);
  if (!input::looks_like_study(tree) && tree.find("road") != nullptr) {
    throw InputError(
        fmt::format("{}: this is a scenario; run it with `kilopost run`", file.string()));
  }

  std::vector<Node> for_scenario;
  for (const std::string& text : overrides) {
    std::optional<Node> value = input::parse_override(text, errors);
    if (value && is_study_key(value->key)) {
      input::apply_override(tree, input::study_keys(), *value, errors);
    } else if (value) {
      for_scenario.push_back(std::move(*value));
    }
  }

  input::Reading reading = {errors, files};
  const Cursor root(tree, input::study_keys(), "", reading);
  if (root.open() && input::read_format(root)) {
    replications = static_cast<std::size_t>(root["replications"].whole());
    read_base(root);
    read_cases(root["cases"]);
    read_axes(root["vary"]);
    if (combinations * replications > input::max_runs) {
      root["replications"].fail(fmt::format("a study can have at most {} runs", input::max_runs));
    }
    if (base.is_map()) override_base(for_scenario, errors);
  }
  errors.throw_if_any();
  warnings = errors.warnings();
}

void Study::State::read_cases(const Cursor& list) {
  std::set<std::string> seen;
  for (const Cursor& cursor : list.items()) {
    if (!cursor) cursor.fail("the case is empty; write {} for one that changes nothing");
    if (!holds_paths(cursor)) continue;
    cases.items.push_back(cursor.node());
    for (const Node& value : cursor.node().items) {
      if (seen.insert(value.key).second) keys.push_back(value.key);
    }
  }
  combinations = std::max<std::size_t>(cases.items.size(), 1);
  if (seen.contains(std::string(case_name))) check_names(list.items());
}

void Study::State::check_names(const std::vector<Cursor>& listed) {
  has_named_cases = true;
  std::stable_partition(keys.begin(), keys.end(), [](const auto& key) { return key == case_name; });
  const input::KeySpec key{.name = case_name, .form = input::KeySpec::Form::text};
  std::set<std::string> names;
  for (const Cursor& cursor : listed) {
    if (!cursor.node().is_map()) continue;
    Node* written = cursor.node().find(case_name);
    if (written == nullptr) {
      cursor.fail("it needs a `name`, since another case has one");
      continue;
    }
    const Cursor label(*written, key, cursor.path() + ".name", cursor.reading());
    if (const std::string name = label.name(); !name.empty() && !names.insert(name).second) {
      label.fail(fmt::format("another case has the name {}", input::quote(name)));
    }
  }
}

void Study::State::read_axes(const Cursor& vary) {
  if (!holds_paths(vary)) return;
  for (Node& written : vary.node().items) {
    if (written.is_null() && !written.place.source->has_lines) continue;  // unset by --set
    const Cursor cursor(written, vary.key(), "vary." + written.key, vary.reading());
    Node axis = Node::empty(Node::Kind::list, written.place);
    axis.key = written.key;
    axis.items = written.is_map() ? input::expand_range(cursor) : written.items;
    if (axis.items.empty()) {
      if (!written.is_map()) cursor.fail("expected a list of values, or {from, to, step}");
      continue;
    }
    for (const std::string& earlier : keys) {
      if (covers(base, axis.key, earlier)) {
        cursor.fail(fmt::format("it would replace {}, which the study sets before it", earlier));
      }
    }
    if (combinations * axis.items.size() > input::max_combinations) {
      return cursor.fail(
          fmt::format("a study can have at most {} combinations", input::max_combinations));
    }
    combinations *= axis.items.size();
    for (Node& value : axis.items) value.key = axis.key;
    keys.push_back(axis.key);
    axes.items.push_back(std::move(axis));
  }
}

void Study::State::read_base(const Cursor& root) {
  Errors& errors = root.reading().errors;
  const Cursor path = root["scenario"];
  if (path.scalar() == nullptr) return;
  try {
    base = input::read_document(input::path_named_by(path.node()), errors);
  } catch (const InputError& error) {
    return path.fail(error.what());
  }
  if (input::looks_like_study(base)) return path.fail("it names a study, not a scenario");
  if (holds_paths(root["set"])) {
    for (const Node& value : root["set"].node().items) {
      input::apply_override(base, input::scenario_keys(), value, errors);
    }
  }
}

void Study::State::override_base(const std::vector<Node>& overrides, Errors& errors) {
  for (const Node& value : overrides) {
    const auto replaces_it = [&](const Node& other) { return covers(base, other.key, value.key); };
    const auto has_it = [&](const Node& map) {
      return std::any_of(map.items.begin(), map.items.end(), replaces_it);
    };
    if (has_it(axes)) {
      errors.add(value.place, value.key,
                 "the study varies it, so this would change nothing; use --set 'vary.KEY=[VALUE]'");
    } else if (!cases.items.empty() &&
               std::all_of(cases.items.begin(), cases.items.end(), has_it)) {
      errors.add(value.place, value.key, "every case sets it, so this would change nothing");
    }
    input::apply_override(base, input::scenario_keys(), value, errors);
  }
}

std::vector<const Node*> Study::State::settings(std::size_t combination) const {
  if (combination >= combinations) throw std::out_of_range("the study has no such combination");
  std::vector<const Node*> values;
  std::size_t stride = combinations;
  const auto pick = [&](const Node& list) -> const Node& {
    stride /= list.items.size();
    return list.items[combination / stride % list.items.size()];
  };
  if (!cases.items.empty()) {
    for (const Node& value : pick(cases).items) values.push_back(&value);
  }
  for (const Node& axis : axes.items) values.push_back(&pick(axis));
  return values;
}

std::string Study::State::describe(std::size_t combination) const {
  std::string text;
  for (const Node* value : settings(combination)) {
    text +=
        fmt::format("{}{}={}", text.empty() ? "" : ", ", value->key, input::to_flow_yaml(*value));
  }
  return text;
}

Node Study::State::document(std::size_t combination, Errors& errors) const {
  Node tree = base;
  for (const Node* value : settings(combination)) {
    if (has_named_cases && value->key == case_name) continue;
    input::apply_override(tree, input::scenario_keys(), *value, errors);
  }
  return tree;
}

Scenario Study::State::build(std::size_t combination, Errors& errors) const {
  Node tree = document(combination, errors);
  return input::read_scenario(tree, files, errors);
}

void Study::State::validate() {
  Errors all;
  std::vector<std::vector<std::string>> entries_of_base;  // for each combination of `vary`
  std::set<std::string> seen;  // a fault is reported for the first combination that has it
  for (std::size_t combination = 0; combination < combinations && !all.is_full(); ++combination) {
    Errors errors;
    const Scenario scenario = build(combination, errors);
    if (has_named_cases && errors.count() == 0) {
      const std::size_t each = combinations / cases.items.size();
      if (combination < each) {
        entries_of_base.push_back(entries_of(scenario));
      } else if (all.count() == 0 && entries_of(scenario) != entries_of_base[combination % each]) {
        errors.warn(cases.items[combination / each].place, "cases",
                    "this case has other entries or exits than the base, so it meets other drivers "
                    "and its intervals are wider. Give both every ramp, with no flow if need be");
      }
    }
    for (const std::string& warning : errors.warnings()) {
      if (warnings.size() < input::max_warnings_shown && seen.insert(warning).second) {
        warnings.push_back(warning);
      }
    }
    for (const std::string& message : errors.messages()) {
      if (!seen.insert(message).second) continue;
      const std::vector<const Node*> values = settings(combination);
      all.add(values.empty() ? message
                             : fmt::format("{} (in combination {} of {}: {})", message, combination,
                                           values[0]->place.text(), describe(combination)));
    }
  }
  all.throw_if_any();
}

void Study::State::resolve() {
  Node scenario = base;
  files.relocate(scenario);
  scenario_yaml = input::to_yaml(scenario);

  Node study = Node::empty(Node::Kind::map);
  study.put("format", Node::scalar("1"));
  study.put("scenario", Node::scalar("scenario.yaml"));
  study.put("replications", Node::scalar(std::to_string(replications)));
  if (!cases.items.empty()) files.relocate(study.put("cases", cases));
  files.relocate(study.put("vary", axes));
  resolved_yaml = input::to_yaml(study);
}

bool is_study(const std::filesystem::path& file) {
  Errors reported_on_loading;
  return input::looks_like_study(input::read_document(file, reported_on_loading));
}

Study::Study(const std::filesystem::path& file, const std::vector<std::string>& overrides) {
  const auto state = std::make_shared<State>();
  state->read(file, overrides);
  state->validate();
  state->resolve();
  state_ = state;
}

const std::vector<std::string>& Study::keys() const { return state_->keys; }
std::size_t Study::combinations() const { return state_->combinations; }
std::size_t Study::replications() const { return state_->replications; }
const std::string& Study::resolved_yaml() const { return state_->resolved_yaml; }
const std::string& Study::scenario_yaml() const { return state_->scenario_yaml; }
const std::vector<InputFile>& Study::files() const { return state_->files.files(); }

const std::vector<std::string>& Study::warnings() const { return state_->warnings; }

std::vector<VariedValue> Study::values(std::size_t combination) const {
  std::vector<VariedValue> values(keys().size());
  for (const Node* value : state_->settings(combination)) {
    const std::string yaml = input::to_flow_yaml(*value);
    const auto column = std::find(keys().begin(), keys().end(), value->key) - keys().begin();
    values[static_cast<std::size_t>(column)] = {yaml, value->is_scalar() ? value->text : yaml};
  }
  return values;
}

Scenario Study::scenario(std::size_t combination, std::size_t replication) const {
  Errors errors;
  Scenario scenario = state_->build(combination, errors);
  errors.throw_if_any();
  scenario.seed += replication;
  return scenario;
}

LoadedScenario Study::loaded(std::size_t combination, std::size_t replication) const {
  Errors errors;
  return input::resolve(state_->document(combination, errors), state_->files, errors, replication);
}

}  // namespace kilopost
