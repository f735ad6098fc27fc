// The scenario's classes as the engine holds them: draws vehicles and lays out their parameters.
#pragma once

#include <cstddef>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "kilopost/road/geometry.hpp"
#include "kilopost/road/layout.hpp"

namespace kilopost {

using ModelValues = std::array<double, max_model_values>;

/// One variant of one class.
struct Kind {
  /// A table of parameters with the values that this kind gives them.
  struct Group {
    std::int64_t role = 0;  // part of the key of its draws
    std::span<const Parameter> parameters;
    const std::vector<Distribution>* values = nullptr;
    void (*derive)(std::span<double>) = nullptr;
    std::vector<std::size_t> traits;  // for each parameter and derived value
    bool drawn = false;
  };

  std::size_t vehicle_class = 0;
  const Variant* variant = nullptr;
  int max_lane = max_lanes;
  std::vector<Group> groups;
  std::vector<Word> row;  // a vehicle's parameters before any draw
};

class Fleet {
 public:
  /// Fills in the layout, which must outlive the fleet and may yet gain columns.
  Fleet(const Scenario& scenario, const Geometry& geometry, Layout& layout);

  [[nodiscard]] std::span<const Kind> kinds() const { return kinds_; }
  [[nodiscard]] std::size_t class_of(Word identity_word) const {
    return kinds_[identity::kind(identity_word)].vehicle_class;
  }
  [[nodiscard]] Ticks longest() const { return longest_; }
  /// The largest value that any vehicle can have for a parameter such as "lane_change.x0", or 0.
  [[nodiscard]] double highest(const std::string& name) const;

  /// Whether so many equal lanes have room for the shares of the classes with a `max_lane`.
  [[nodiscard]] bool shares_fit(double seconds, int lanes) const;
  /// The mean length of road that a standing vehicle takes, in metres.
  [[nodiscard]] double queued_spacing(double seconds) const;
  /// The class of a vehicle that has drawn this fraction, and enters in one of so many lanes then.
  [[nodiscard]] std::size_t draw_class(double drawn, double seconds, int lane, int lanes) const;
  [[nodiscard]] int max_lane(Word identity_word) const {
    return kinds_[identity::kind(identity_word)].max_lane;
  }
  /// Fills the identity and the parameters of a vehicle's row, and the rest with its fallbacks.
  void draw(Word id, std::size_t vehicle_class, std::span<Word> row) const;
  /// They have no columns, and are drawn anew whenever they are needed.
  [[nodiscard]] ModelValues powertrain_values(Word identity_word) const;

 private:
  /// A value that vehicles have. Models of one role share those of the same name.
  struct Trait {
    enum class Encoding : std::uint8_t { real, whole, ticks, steps, threshold };
    std::string name;
    Encoding encoding = Encoding::real;
    Slot slot;
    bool seen = false;
    bool varies = false;
    double highest = -infinity;
    std::vector<std::string> labels = {};  // of a role's models
  };

  std::size_t trait_named(const std::string& name, Trait::Encoding encoding);
  template <class M>
  void add_group(Kind& kind, const std::string& role, const std::vector<Distribution>& values);
  template <class List>
  void add_choice(Kind& kind, const std::string& role, const ModelChoice& choice, RoleSlots& slots);
  void add_kind(std::size_t vehicle_class, const Variant& variant);
  void observe(std::size_t trait, double value);
  void observe_range(const Kind::Group& group);
  void assign_columns();
  void fill_rows();
  [[nodiscard]] Word encode(const Trait& trait, double value) const;

  const Scenario& scenario_;
  Scale scale_;
  Layout& layout_;
  std::vector<Kind> kinds_;
  std::vector<std::size_t> first_kind_;  // of each class
  std::vector<Trait> traits_;
  std::map<std::string, std::size_t> trait_index_;
  std::vector<std::vector<std::pair<std::size_t, double>>> constants_;  // of each kind
  std::vector<std::pair<Slot*, std::size_t>> bindings_;
  Ticks longest_ = 1;
};

}  // namespace kilopost
