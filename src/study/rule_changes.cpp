#include "rule_changes.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "kilopost/traffic/revisions.hpp"

namespace kilopost {

Revisions began_with(Revisions recorded) {
  if (!recorded.empty()) return recorded;
  for (const char* name : {"entries",
                           "meters",
                           "speed_limits",
                           "car_following",
                           "relaxation",
                           "reaction_delay",
                           "dawdling",
                           "grades",
                           "engine_power",
                           "obstacles",
                           "moving",
                           "collisions",
                           "passing",
                           "safety_measures",
                           "trips",
                           "goals",
                           "lane_change_wishes",
                           "gap_acceptance",
                           "courtesy",
                           "rivalries",
                           "manoeuvres",
                           "hopping",
                           "cellular_changes",
                           "idm",
                           "idm_plus",
                           "gm",
                           "ov",
                           "acc",
                           "cacc",
                           "krauss",
                           "gipps",
                           "spacing_speed",
                           "replay",
                           "fvdm",
                           "nasch",
                           "snfs",
                           "mobil",
                           "lmrs",
                           "nishimura",
                           "matsuyama",
                           "kukida",
                           "recognition",
                           "goni_ros"}) {
    recorded[name] = 1;
  }
  return recorded;
}

std::vector<std::string> changed_rules(const Revisions& before,
                                       const std::function<Revisions()>& in_use) {
  const Revisions all = all_revisions();
  std::vector<std::string> changes;
  if (before == all) return changes;
  for (const auto& [name, revision] : in_use()) {
    const auto earlier = before.find(name);
    if (earlier == before.end()) {
      changes.push_back(name + " is new");
    } else if (earlier->second != revision) {
      changes.push_back(
          fmt::format("{} was revision {} and is now {}", name, earlier->second, revision));
    }
  }
  for (const auto& [name, revision] : before) {
    if (!all.contains(name)) changes.push_back(name + " is gone");
  }
  return changes;
}

void warn_of_changed_rules(const std::string& job, const std::vector<std::string>& changes,
                           Observer& observer) {
  if (changes.empty()) return;
  observer.warn(
      fmt::format("{} began under other traffic rules ({}). It goes on under today's, so its "
                  "results mix the two",
                  job, fmt::join(changes, "; ")));
}

}  // namespace kilopost
