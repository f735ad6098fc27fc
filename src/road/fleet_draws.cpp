// Draws a vehicle: its class, its variant and its parameters.
#include <algorithm>

#include "kilopost/models/random.hpp"
#include "kilopost/models/vehicle.hpp"
#include "kilopost/road/fleet.hpp"

namespace kilopost {
namespace {

/// A standard normal number cut at three, by Marsaglia's polar method.
double draw_normal(std::uint64_t seed, Word id, std::int64_t key) {
  for (std::int64_t attempt = key << 32;; ++attempt) {
    const std::array<Word, 4> words = random_words(seed, Purpose::parameter, id, attempt);
    for (const std::size_t pair : {0UL, 2UL}) {
      const double x = (to_real(words[pair]) + 0.5) * 0x1p-31 - 1;
      const double y = (to_real(words[pair + 1]) + 0.5) * 0x1p-31 - 1;
      const double radius2 = x * x + y * y;
      if (radius2 >= 1) continue;
      const double normal = x * sqrt(-2 * portable_log(radius2) / radius2);
      if (abs(normal) <= 3) return normal;
    }
  }
}

double draw_value(std::uint64_t seed, Word id, const Kind::Group& group, std::size_t index) {
  const Distribution& value = (*group.values)[index];
  if (value.shape == Distribution::Shape::fixed) return value.first;
  // A parameter that defaults to another shares its draw.
  const auto twin =
      std::find_if(group.parameters.begin(), group.parameters.end(), [&](auto& other) {
        const Distribution& theirs =
            (*group.values)[static_cast<std::size_t>(&other - group.parameters.data())];
        return other.name == group.parameters[index].same_as && theirs.shape == value.shape &&
               theirs.first == value.first && theirs.second == value.second;
      });
  const std::int64_t place = twin == group.parameters.end() ? static_cast<std::int64_t>(index)
                                                            : twin - group.parameters.begin();
  const std::int64_t key = group.role * 256 + place;
  if (value.shape == Distribution::Shape::normal) {
    return value.first + value.second * draw_normal(seed, id, key);
  }
  return value.first +
         (value.second - value.first) * random_fraction(seed, Purpose::parameter, id, key << 32);
}

}  // namespace

bool Fleet::shares_fit(double seconds, int lanes) const {
  double in_slowest = 0;
  for (std::size_t index = 0; index < first_kind_.size(); ++index) {
    const int allowed = kinds_[first_kind_[index]].max_lane;
    if (allowed < lanes) in_slowest += scenario_.classes[index].share(seconds) * lanes / allowed;
  }
  return in_slowest <= 1;
}

double Fleet::queued_spacing(double seconds) const {
  constexpr double standing_gap = 2.5;  // m
  double spacing = standing_gap;
  for (const Kind& kind : kinds_) {
    const Distribution& length = kind.variant->vehicle[Key<Vehicle>("length").index];
    spacing += scenario_.classes[kind.vehicle_class].share(seconds) * kind.variant->weight *
               (length.lowest() + length.highest()) / 2;
  }
  return spacing;
}

/// A class that keeps to the slow lanes is more common there, so that its share of the whole
/// entry holds. The other classes make up the rest of each lane. Where that cannot be, every lane
/// draws by the plain shares, and its vehicles enter in lanes that they may use.
std::size_t Fleet::draw_class(double drawn, double seconds, int lane, int lanes) const {
  const std::size_t classes = scenario_.classes.size();
  if (classes == 1) return 0;
  const auto share = [&](std::size_t index) { return scenario_.classes[index].share(seconds); };
  const auto allowed = [&](std::size_t index) { return kinds_[first_kind_[index]].max_lane; };
  const auto confined_share = [&](std::size_t index) {
    return lane <= allowed(index) ? share(index) * lanes / allowed(index) : 0;
  };
  double confined = 0;
  double others = 0;
  for (std::size_t index = 0; index < classes; ++index) {
    if (allowed(index) < lanes) {
      confined += confined_share(index);
    } else {
      others += share(index);
    }
  }
  double rest = drawn;
  const bool by_lane = others > 0 && shares_fit(seconds, lanes);
  std::size_t chosen = 0;
  for (std::size_t index = 0; index < classes && rest >= 0; ++index) {
    double weight = share(index);
    if (by_lane) {
      weight = allowed(index) < lanes ? confined_share(index)
                                      : weight * std::max(1 - confined, 0.0) / others;
    }
    if (weight > 0) chosen = index;
    rest -= weight;
  }
  return chosen;
}

ModelValues Fleet::powertrain_values(Word identity_word) const {
  constexpr std::int64_t role = 5;  // after those that have columns
  const ModelChoice& choice = kinds_[identity::kind(identity_word)].variant->powertrain;
  const Kind::Group group{role, choice.model->parameters, &choice.values, nullptr, {}};
  ModelValues values{};
  for (std::size_t i = 0; i < choice.values.size(); ++i) {
    values[i] = draw_value(scenario_.seed, identity::id(identity_word), group, i);
  }
  return values;
}

void Fleet::draw(Word id, std::size_t vehicle_class, std::span<Word> row) const {
  const std::vector<Variant>& variants = scenario_.classes[vehicle_class].variants;
  std::size_t variant = 0;
  if (variants.size() > 1) {
    double rest = random_fraction(scenario_.seed, Purpose::variant, id, 0);
    while (variant + 1 < variants.size() && rest >= variants[variant].weight) {
      rest -= variants[variant++].weight;
    }
  }
  const Kind& kind = kinds_[first_kind_[vehicle_class] + variant];
  const std::span<const Word> state = layout_.columns.fallbacks().subspan(kind.row.size());
  std::copy(state.begin(), state.end(), std::copy(kind.row.begin(), kind.row.end(), row.begin()));
  row[identity_column] |= id;

  const auto cell = [&](int column) -> Word& { return row[static_cast<std::size_t>(column)]; };
  for (const Kind::Group& group : kind.groups) {
    if (!group.drawn) continue;
    ModelValues values{};
    for (std::size_t i = 0; i < group.parameters.size(); ++i) {
      values[i] = draw_value(scenario_.seed, id, group, i);
    }
    group.derive(values);
    for (std::size_t i = 0; i < group.traits.size(); ++i) {
      const Trait& trait = traits_[group.traits[i]];
      if (trait.varies) cell(trait.slot.column) = encode(trait, values[i]);
    }
  }
}

}  // namespace kilopost
