#include "kilopost/scenario/editor.hpp"

#include <algorithm>

#include "actions/change_reader.hpp"
#include "actions/orders.hpp"
#include "input_limits.hpp"
#include "kilopost/scenario/actions.hpp"
#include "kilopost/text/characters.hpp"
#include "kilopost/text/yaml/parse.hpp"
#include "kilopost/text/yaml/write.hpp"
#include "resolve.hpp"

namespace kilopost {

using input::ChangeReader;
using input::Node;

struct ScenarioEditor::State {
  std::shared_ptr<input::FileStore> files;
  LoadedScenario loaded;
  std::string yaml;  // without the actions
  std::string orders_copy;
  std::vector<Node> values;  // as written, one for each change
  ChangeReader before_all;
  std::optional<ChangeReader> after_all = {};
  std::size_t yaml_bytes = 0;  // at most

  /// Of the first so many changes and a new one, and then of the rest.
  std::vector<Change> read_with(std::size_t place, Step now, const Node& value,
                                input::Errors& errors);
};

namespace {

Node change_of(Step at, const Time& time, const Node& value) {
  Node change = Node::empty(Node::Kind::map);
  change.put("at", Node::scalar(input::seconds_text(at, time) + " s"));
  change.put("set", Node::empty(Node::Kind::map)).items = {value};
  return change;
}

std::string changes_yaml(std::vector<Node> changes) {
  if (changes.empty()) return "";
  Node root = Node::empty(Node::Kind::map);
  root.put("changes", Node::empty(Node::Kind::list)).items = std::move(changes);
  return input::to_yaml(root);
}

std::string unused_copy(const std::vector<InputFile>& files) {
  std::string name = "inputs/orders.csv";
  const auto is_taken = [&](const InputFile& file) { return input::fold(file.copy) == name; };
  while (std::ranges::any_of(files, is_taken)) name.insert(name.size() - 4, "_");
  return name;
}

}  // namespace

std::vector<Change> ScenarioEditor::State::read_with(std::size_t place, Step now, const Node& value,
                                                     input::Errors& errors) {
  const std::vector<Change>& changes = loaded.scenario.actions.changes;
  ChangeReader reader = before_all;
  std::vector<Change> all;
  const auto read = [&](Step at, const Node& written) {
    std::optional<Change> change = reader.read(at, written, *files, errors);
    errors.throw_if_any();
    if (change) all.push_back(std::move(*change));
  };
  for (std::size_t index = 0; index <= values.size(); ++index) {
    if (index == place) read(now, value);
    if (index < values.size()) read(changes[index].at, values[index]);
  }
  after_all = std::move(reader);
  return all;
}

ScenarioEditor::ScenarioEditor(const std::filesystem::path& file,
                               const std::vector<std::string>& overrides) {
  input::Errors errors;
  const auto files = std::make_shared<input::FileStore>();
  Node tree;
  LoadedScenario loaded =
      input::resolve(input::read_overridden(file, overrides, errors), *files, errors, 0, &tree);
  const std::string& all = loaded.resolved_yaml;  // the actions are its last keys
  std::string yaml =
      all.substr(0, std::min({all.find("\nchanges:"), all.find("\norders:"), all.size() - 1}) + 1);
  Node orders = *tree.find("orders");
  const std::vector<InputFile> own = files->relocate(orders);
  std::string orders_copy = own.empty() ? unused_copy(loaded.files) : own[0].copy;
  std::vector<Node> values;
  for (const Node& change : tree.find("changes")->items) {
    std::ranges::copy(change.find("set")->items, std::back_inserter(values));
  }
  ChangeReader reader(tree, loaded.scenario);
  const std::size_t bytes = all.size();
  state_ = std::make_unique<State>(State{files,
                                         std::move(loaded),
                                         std::move(yaml),
                                         std::move(orders_copy),
                                         std::move(values),
                                         std::move(reader),
                                         {},
                                         bytes});
}

ScenarioEditor::ScenarioEditor(const ScenarioEditor& other)
    : state_(std::make_unique<State>(*other.state_)) {}

ScenarioEditor::~ScenarioEditor() = default;

const LoadedScenario& ScenarioEditor::loaded() const { return state_->loaded; }

void ScenarioEditor::expect_actions() { state_->loaded.scenario.actions.may_grow = true; }

std::vector<std::string> ScenarioEditor::set(Step now, const std::string& assignment) {
  State& state = *state_;
  input::Errors errors;
  const std::optional<Node> value = input::parse_override(assignment, errors);
  errors.throw_if_any();
  if (!value) return {};
  const std::size_t bytes =
      state.yaml_bytes + changes_yaml({change_of(now, state.loaded.scenario.time, *value)}).size();
  if (bytes > input::max_yaml_bytes) {
    throw InputError(value->key + ": a scenario holds no more changes; make them less often");
  }
  std::vector<Change>& changes = state.loaded.scenario.actions.changes;
  const std::size_t place = changes.size() - from_step(changes, now + 1).size();
  if (place == changes.size() && state.after_all) {
    std::optional<Change> change = state.after_all->read(now, *value, *state.files, errors);
    errors.throw_if_any();
    if (change) changes.push_back(std::move(*change));
  } else {
    changes = state.read_with(place, now, *value, errors);
  }
  state.values.insert(state.values.begin() + static_cast<std::ptrdiff_t>(place), *value);
  state.yaml_bytes = bytes;
  return errors.warnings();
}

void ScenarioEditor::add(std::span<const Order> orders) {
  if (orders.empty()) return;
  Actions& actions = state_->loaded.scenario.actions;
  const auto later = std::ssize(from_step(actions.orders, orders[0].at + 1));
  actions.orders.insert(actions.orders.end() - later, orders.begin(), orders.end());
  actions.takes_orders = true;
}

std::string ScenarioEditor::yaml() const {
  const Scenario& scenario = state_->loaded.scenario;
  std::vector<Node> changes;
  for (const Node& value : state_->values) {
    changes.push_back(change_of(scenario.actions.changes[changes.size()].at, scenario.time, value));
  }
  std::string text = state_->yaml + changes_yaml(std::move(changes));
  if (scenario.actions.orders.empty()) return text;
  return text + "orders: {file: " + input::to_flow_yaml(Node::scalar(state_->orders_copy)) + "}\n";
}

std::map<std::string, std::string> ScenarioEditor::copies() const {
  std::map<std::string, std::string> texts;
  for (const InputFile& file : state_->loaded.files) {
    if (file.copy != state_->orders_copy) texts[file.copy] = state_->files->text_of(file);
  }
  const Scenario& scenario = state_->loaded.scenario;
  if (!scenario.actions.orders.empty()) texts[state_->orders_copy] = input::orders_csv(scenario);
  return texts;
}

}  // namespace kilopost
