#include "kilopost/traffic/revisions.hpp"

#include "kilopost/models/lists.hpp"
#include "rules.hpp"

namespace kilopost {

Revisions all_revisions() {
  Revisions revisions = Rules::revisions();
  for_each_model([&](auto model, std::size_t /*index*/) {
    revisions.emplace(model.info.name, model.revision);
  });
  return revisions;
}

Revisions revisions_in_use(const Scenario& scenario) {
  const Revisions all = all_revisions();
  Revisions used;
  const auto add = [&](std::string_view name) { used.insert(*all.find(std::string(name))); };
  const RunConstants run(scenario, Simd::scalar);
  run.rules->for_each_in_use([&](const auto& rule) { add(rule.name); });
  for (const Kind& kind : run.fleet.kinds()) {
    const Variant& variant = *kind.variant;
    for (const ModelInfo* model : {variant.following.model, variant.lane_change.model,
                                   variant.grade_response.model, variant.powertrain.model}) {
      if (model != nullptr) add(model->name);
    }
  }
  return used;
}

}  // namespace kilopost
