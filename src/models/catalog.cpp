#include "kilopost/models/catalog.hpp"

#include <algorithm>
#include <vector>

#include "kilopost/models/lists.hpp"
#include "kilopost/models/vehicle.hpp"

namespace kilopost {

std::span<const ModelInfo> all_models() {
  static const std::vector<ModelInfo> models = [] {
    std::vector<ModelInfo> found;
    for_each_model([&](auto model, std::size_t /*index*/) { found.push_back(model.info); });
    return found;
  }();
  return models;
}

const ModelInfo* find_model(std::string_view name) {
  const std::span<const ModelInfo> models = all_models();
  const auto found = std::find_if(models.begin(), models.end(),
                                  [&](const ModelInfo& model) { return model.name == name; });
  return found == models.end() ? nullptr : &*found;
}

std::span<const Parameter> vehicle_parameters() { return Vehicle::parameters; }

std::span<const Parameter> assist_parameters() { return Assist::parameters; }

std::string_view why_incompatible(const ModelInfo& following, const ModelInfo& lane_change) {
  if (following.family != lane_change.family) return "one is cellular and the other continuous";
  if (following.name == Replay::info.name) return "a replayed vehicle sees no one";
  if (following.name == Gm::info.name && lane_change.name != Matsuyama::info.name) {
    return "gm does not brake for a short gap, so its acceleration cannot tell if a gap is safe";
  }
  return {};
}

}  // namespace kilopost
