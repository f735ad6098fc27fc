// Makes a list of rules, and calls their hooks.
#pragma once

#include <tuple>
#include <type_traits>

#include "kilopost/measure/snapshot.hpp"
#include "rule.hpp"

namespace kilopost {

template <class... All>
class RuleSet {
 public:
  /// The braces make the rules in order.
  explicit RuleSet(Declarations& declare)
      : rules_{All(declare.of_rule(All::name))...},
        influenced_(((hides_influence<All> && get<All>().in_use) || ...)) {}

  static Revisions revisions() { return {{std::string(All::name), All::revision}...}; }

  template <class R>
  [[nodiscard]] const R& get() const {
    return std::get<R>(rules_);
  }
  void for_each_in_use(auto visit) const {
    ((get<All>().in_use ? visit(get<All>()) : void()), ...);
  }

  void start(const Moment& now, Origin origin, Row row) const {
    for_each_in_use([&](const auto& rule) { rule.start(now, origin, row); });
  }
  void at_switch(const Moment& now, Lanes& lanes) const {
    for_each_in_use([&](const auto& rule) { rule.at_switch(now, lanes); });
  }
  void at_sign(const Moment& now, int track, Step step, Row row) const {
    for_each_in_use([&](const auto& rule) { rule.at_sign(now, track, step, row); });
  }
  void change_lane(const Moment& now, int target, Row row) const {
    for_each_in_use([&](const auto& rule) { rule.change_lane(now, target, row); });
  }
  template <class Real>
  [[nodiscard]] Real react(const auto& self, Real command) const {
    for_each_in_use([&](const auto& rule) { command = rule.react(self, command); });
    return command;
  }
  template <class Real>
  [[nodiscard]] Real influence(const auto& self, Real command) const {
    for_each_in_use([&](const auto& rule) { command = rule.influence(self, command); });
    return command;
  }
  template <class Real>
  void before_move(const auto& self, const Motion<Real>& motion) const {
    for_each_in_use([&](const auto& rule) { rule.before_move(self, motion); });
  }
  /// Whether `influence` or `before_move` does anything.
  [[nodiscard]] bool influenced() const { return influenced_; }

 private:
  template <class R>
  static constexpr bool hides_influence =
      !std::is_same_v<decltype(&R::template influence<double, int>),
                      decltype(&Rule::influence<double, int>)> ||
      !std::is_same_v<decltype(&R::template before_move<double, int>),
                      decltype(&Rule::before_move<double, int>)>;

  std::tuple<All...> rules_;
  bool influenced_;
};

}  // namespace kilopost
