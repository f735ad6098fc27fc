#include "resolve.hpp"

#include <fmt/format.h>

#include "keys/overrides.hpp"
#include "kilopost/text/quantity.hpp"
#include "kilopost/text/yaml/parse.hpp"
#include "kilopost/text/yaml/write.hpp"
#include "parts/readers.hpp"
#include "parts/variants.hpp"
#include "reading/document.hpp"

namespace kilopost::input {
namespace {

void drop_nulls(Node& node) {
  std::erase_if(node.items, [](const Node& item) { return item.is_null(); });
  for (Node& item : node.items) drop_nulls(item);
}

void respell(Node& node) {
  if (node.is_scalar() && !node.is_text) node.text = usual_spelling(node.text);
  for (Node& item : node.items) respell(item);
}

}  // namespace

Node read_overridden(const std::filesystem::path& file, const std::vector<std::string>& overrides,
                     Errors& errors) {
  Node tree = read_document(file, errors);
  if (looks_like_study(tree)) {
    throw InputError(
        fmt::format("{}: this is a study; run it with `kilopost sweep`", file.string()));
  }
  for (const std::string& text : overrides) {
    if (const auto value = parse_override(text, errors)) {
      apply_override(tree, scenario_keys(), *value, errors);
    }
  }
  return tree;
}

LoadedScenario resolve(Node tree, FileStore& files, Errors& errors, std::uint64_t seed_offset,
                       Node* as_read) {
  Scenario scenario = read_scenario(tree, files, errors);
  errors.throw_if_any();
  scenario.seed += seed_offset;
  tree.find("seed")->text = std::to_string(scenario.seed);
  if (as_read != nullptr) *as_read = tree;

  // Changes stay as they were written, since a null in one lifts something.
  std::vector<Node> changes = std::exchange(tree.find("changes")->items, {});
  drop_nulls(tree);
  std::vector<InputFile> used = files.relocate(tree);
  respell(tree);
  if (!changes.empty()) tree.find("changes")->items = std::move(changes);
  for (Node& vehicle_class : tree.find("classes")->items) factor_variants(vehicle_class);
  return {std::move(scenario), to_yaml(tree), std::move(used), errors.warnings()};
}

}  // namespace kilopost::input
