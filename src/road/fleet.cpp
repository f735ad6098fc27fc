// Works out which values differ between vehicles, and gives those their columns.
#include "kilopost/road/fleet.hpp"

#include <algorithm>
#include <cmath>

#include "kilopost/models/lists.hpp"
#include "kilopost/models/random.hpp"
#include "kilopost/models/vehicle.hpp"

namespace kilopost {
namespace {

ModelValues extreme_values(const Kind::Group& group, bool high) {
  ModelValues values{};
  for (std::size_t i = 0; i < group.parameters.size(); ++i) {
    values[i] = high ? (*group.values)[i].highest() : (*group.values)[i].lowest();
  }
  return values;
}

/// The values that the engine reads by name, and what a vehicle has whose model lacks them.
struct Common {
  Slot Layout::*slot;
  const char* name;
  double fallback;
};
constexpr std::array commons{
    Common{&Layout::length, "vehicle.length", 0},
    Common{&Layout::delay, "vehicle.delay", 0},
    Common{&Layout::power, "vehicle.power", 0},
    Common{&Layout::limit_factor, "vehicle.limit_factor", 1},
    Common{&Layout::own_desired, "following.desired_speed", 1},
    Common{&Layout::own_time_gap, "following.time_gap", 1.2},
    Common{&Layout::min_gap, "following.min_gap", 2},
    Common{&Layout::accel, "following.accel", 1.25},
    Common{&Layout::decel, "following.decel", 2.09},
    Common{&Layout::max_decel, "following.max_decel", 9},
    Common{&Layout::step_weight, "following.step_weight", 0.5},
    Common{&Layout::dawdle, "following.dawdle", 0},
    Common{&Layout::max_speed, "following.max_speed", 0},
    Common{&Layout::anticipation, "following.anticipation", 0},
    Common{&Layout::duration, "lane_change.duration", 0},
    Common{&Layout::pause, "lane_change.pause", 0},
    Common{&Layout::goal_lane, "lane_change.goal_lane", 0},
    Common{&Layout::min_time_gap, "lane_change.min_time_gap", 1000},
    Common{&Layout::relaxation_rate, "lane_change.relaxation_rate", 0},
    Common{&Layout::courtesy_decel, "lane_change.courtesy_decel", 1000},
    Common{&Layout::urgent_decel, "lane_change.urgent_decel", 0},
    Common{&Layout::response_time, "vehicle.response_time", 0},
};

std::int64_t role_number(const std::string& role) {
  constexpr std::array<std::string_view, 5> roles{"vehicle", "assist", "following", "lane_change",
                                                  "grade"};
  return std::find(roles.begin(), roles.end(), role) - roles.begin();
}

}  // namespace

Fleet::Fleet(const Scenario& scenario, const Geometry& geometry, Layout& layout)
    : scenario_(scenario), scale_(geometry.scale), layout_(layout) {
  using Encoding = Trait::Encoding;
  trait_named("vehicle.length", Encoding::ticks);
  for (const char* name : {"vehicle.delay", "lane_change.duration", "lane_change.pause"}) {
    trait_named(name, Encoding::steps);
  }
  trait_named("following.max_speed", Encoding::whole);
  trait_named("following.anticipation", Encoding::whole);
  for (const Common& common : commons) {
    bindings_.emplace_back(&(layout_.*common.slot), trait_named(common.name, Encoding::real));
  }
  for (std::size_t index = 0; index < scenario.classes.size(); ++index) {
    first_kind_.push_back(kinds_.size());
    for (const Variant& variant : scenario.classes[index].variants) add_kind(index, variant);
  }
  longest_ = scale_.ticks(highest("vehicle.length"));
  assign_columns();
  fill_rows();
}

std::size_t Fleet::trait_named(const std::string& name, Trait::Encoding encoding) {
  const auto [named, added] = trait_index_.try_emplace(name, traits_.size());
  if (added) traits_.push_back({.name = name, .encoding = encoding, .slot = {}});
  return named->second;
}

template <class M>
void Fleet::add_group(Kind& kind, const std::string& role,
                      const std::vector<Distribution>& values) {
  using Encoding = Trait::Encoding;
  Kind::Group& group = kind.groups.emplace_back();
  group.role = role_number(role);
  group.parameters = M::parameters;
  group.values = &values;
  group.derive = [](std::span<double> all) {
    const Values<M> named{all};
    M::derive(named);
  };
  group.drawn = std::any_of(values.begin(), values.end(), [](const Distribution& value) {
    return value.shape != Distribution::Shape::fixed;
  });
  const bool cellular = scenario_.road.is_cellular();
  const auto add = [&](std::string_view name, bool probability) {
    const Encoding whole = probability ? Encoding::threshold : Encoding::whole;
    group.traits.push_back(
        trait_named(role + "." + std::string(name), cellular ? whole : Encoding::real));
  };
  for (const Parameter& parameter : M::parameters) {
    add(parameter.name, parameter.unit == Unit::fraction);
  }
  for (const std::string_view name : M::derived) add(name, false);
  observe_range(group);
}

template <class List>
void Fleet::add_choice(Kind& kind, const std::string& role, const ModelChoice& choice,
                       RoleSlots& slots) {
  static_assert(List::size <= max_models_of_a_role);
  double chosen = -1;
  List::for_each([&]<class M>(M /*model*/, std::size_t index) {
    if (choice.model == nullptr || choice.model->name != M::info.name) return;
    add_group<M>(kind, role, choice.values);
    chosen = static_cast<double>(index);
    slots.present |= 1U << index;
    const std::vector<std::size_t>& traits = kind.groups.back().traits;
    for (std::size_t i = 0; i < traits.size(); ++i) {
      bindings_.emplace_back(&slots.of[index][i], traits[i]);
    }
  });
  const std::size_t trait = trait_named(role + ".model", Trait::Encoding::whole);
  if (std::vector<std::string>& labels = traits_[trait].labels; labels.empty()) {
    List::for_each(
        [&](auto model, std::size_t /*index*/) { labels.emplace_back(model.info.name); });
  }
  bindings_.emplace_back(&slots.model, trait);
  constants_.back().emplace_back(trait, chosen);
}

void Fleet::add_kind(std::size_t vehicle_class, const Variant& variant) {
  Kind& kind = kinds_.emplace_back();
  kind.vehicle_class = vehicle_class;
  kind.variant = &variant;
  auto& constants = constants_.emplace_back();
  if (scenario_.road.is_cellular()) {
    constants.emplace_back(trait_index_.at("vehicle.length"), scenario_.road.cell);
    add_choice<CellularModels>(kind, "following", variant.following, layout_.following);
    add_choice<CellularLaneChangeModels>(kind, "lane_change", variant.lane_change,
                                         layout_.lane_change);
  } else {
    const auto bind_last = [&](ModelSlots& slots) {
      for (std::size_t i = 0; const std::size_t trait : kind.groups.back().traits) {
        bindings_.emplace_back(&slots[i++], trait);
      }
    };
    add_group<Vehicle>(kind, "vehicle", variant.vehicle);
    bind_last(layout_.vehicle);
    kind.max_lane = static_cast<int>(variant.vehicle[Key<Vehicle>("max_lane").index].first);
    add_group<Assist>(kind, "assist", variant.assist);
    bind_last(layout_.assist);
    add_choice<FollowingModels>(kind, "following", variant.following, layout_.following);
    add_choice<LaneChangeModels>(kind, "lane_change", variant.lane_change, layout_.lane_change);
    add_choice<GradeModels>(kind, "grade", variant.grade_response, layout_.grade);
  }
  for (const Common& common : commons) {
    const std::size_t trait = trait_index_.at(common.name);
    const auto gives = [&](const Kind::Group& group) {
      return std::count(group.traits.begin(), group.traits.end(), trait) > 0;
    };
    const auto is_it = [&](const auto& constant) { return constant.first == trait; };
    if (std::none_of(kind.groups.begin(), kind.groups.end(), gives) &&
        std::none_of(constants.begin(), constants.end(), is_it)) {
      constants.emplace_back(trait, common.fallback);
    }
  }
  for (const auto& [trait, value] : constants) observe(trait, value);
}

void Fleet::observe(std::size_t trait, double value) {
  Trait& observed = traits_[trait];
  const Word word = encode(observed, value);
  if (!observed.seen) observed.slot.value = word;
  observed.seen = true;
  observed.varies = observed.varies || word != observed.slot.value;
  observed.highest = std::max(observed.highest, value);
}

/// A derived value varies if it moves when any one parameter goes to its other extreme.
void Fleet::observe_range(const Kind::Group& group) {
  const std::array extremes{extreme_values(group, false), extreme_values(group, true)};
  for (const std::size_t base : {0UL, 1UL}) {
    for (std::size_t flipped = 0; flipped <= group.parameters.size(); ++flipped) {
      ModelValues values = extremes[base];
      if (flipped < group.parameters.size()) values[flipped] = extremes[1 - base][flipped];
      group.derive(values);
      for (std::size_t i = 0; i < group.traits.size(); ++i) observe(group.traits[i], values[i]);
      if (!group.drawn) return;
    }
  }
}

void Fleet::assign_columns() {
  constexpr std::array units{"SI", "whole", "ticks", "steps", "2^-32"};  // by encoding
  layout_.plain = true;
  for (Trait& trait : traits_) {
    if (!trait.varies) continue;
    layout_.plain = layout_.plain && trait.name == "following.desired_speed";
    trait.slot.column =
        layout_.columns.add({.name = trait.name,
                             .unit = units.at(static_cast<std::size_t>(trait.encoding)),
                             .labels = trait.labels});
  }
  for (const auto& [slot, trait] : bindings_) *slot = traits_[trait].slot;
  bindings_.clear();
  layout_.desired = layout_.own_desired;
  layout_.time_gap = layout_.usual_time_gap = layout_.local_time_gap = layout_.own_time_gap;
}

void Fleet::fill_rows() {
  for (std::size_t index = 0; index < kinds_.size(); ++index) {
    Kind& kind = kinds_[index];
    kind.row.assign(layout_.columns.fallbacks().begin(), layout_.columns.fallbacks().end());
    const auto put = [&](const Trait& trait, Word word) {
      if (trait.varies) kind.row[static_cast<std::size_t>(trait.slot.column)] = word;
    };
    // Another model's columns get a sound value too: vectors work them out before discarding them.
    for (const Trait& trait : traits_) put(trait, trait.slot.value);
    for (const auto& [trait, value] : constants_[index]) {
      put(traits_[trait], encode(traits_[trait], value));
    }
    for (const Kind::Group& group : kind.groups) {
      ModelValues values = extreme_values(group, false);
      group.derive(values);
      for (std::size_t i = 0; i < group.traits.size(); ++i) {
        put(traits_[group.traits[i]], encode(traits_[group.traits[i]], values[i]));
      }
    }
    kind.row[identity_column] = static_cast<Word>(index) << identity::kind_shift;
  }
}

Word Fleet::encode(const Trait& trait, double value) const {
  switch (trait.encoding) {
    case Trait::Encoding::real:
      return to_bits(value);
    case Trait::Encoding::ticks:
      return scale_.ticks(value);
    case Trait::Encoding::steps:
      return std::llround(value / scenario_.time.step);
    case Trait::Encoding::threshold:
      return word_threshold(value);
    case Trait::Encoding::whole:
      break;
  }
  return std::llround(value);
}

double Fleet::highest(const std::string& name) const {
  const auto found = trait_index_.find(name);
  return found == trait_index_.end() ? 0 : traits_[found->second].highest;
}

}  // namespace kilopost
