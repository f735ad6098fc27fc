#include "resolve.hpp"

#include "kilopost/text/quantity.hpp"
#include "kilopost/text/yaml/write.hpp"
#include "parts/readers.hpp"
#include "parts/variants.hpp"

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

LoadedScenario resolve(Node tree, FileStore& files, Errors& errors, std::uint64_t seed_offset) {
  Scenario scenario = read_scenario(tree, files, errors);
  errors.throw_if_any();
  scenario.seed += seed_offset;
  tree.find("seed")->text = std::to_string(scenario.seed);

  drop_nulls(tree);
  std::vector<InputFile> used = files.relocate(tree);
  respell(tree);
  for (Node& vehicle_class : tree.find("classes")->items) factor_variants(vehicle_class);
  return {std::move(scenario), to_yaml(tree), std::move(used), errors.warnings()};
}

}  // namespace kilopost::input
