// `kilopost check`.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "commands.hpp"
#include "kilopost/output/disk_estimate.hpp"
#include "kilopost/study/run.hpp"
#include "kilopost/study/sweep.hpp"
#include "text_table.hpp"

namespace kilopost {
namespace {

std::string about(double bytes) { return "about " + bytes_text(bytes); }

std::string partition_table(const std::vector<Domain>& domains) {
  constexpr std::size_t shown_at_each_end = 16;
  TextRows rows = {{"rank", "from km", "to km", "vehicles", "blocks"}};
  for (std::size_t rank = 0; rank < domains.size(); ++rank) {
    const Domain& domain = domains[rank];
    if (rank < shown_at_each_end || rank + shown_at_each_end >= domains.size()) {
      rows.push_back({std::to_string(rank), fmt::format("{:.3f}", domain.from_m / 1000),
                      fmt::format("{:.3f}", domain.to_m / 1000), grouped(domain.vehicles),
                      grouped(domain.blocks)});
    } else if (rank == shown_at_each_end) {
      rows.push_back({"..."});
    }
  }
  return text_table(">>>>>", rows);
}

std::string describe_scenario(const Scenario& scenario, const Needs& needs, int ranks) {
  const Road& road = scenario.road;
  const Time& time = scenario.time;
  std::vector<std::string_view> classes(scenario.classes.size());
  std::ranges::transform(scenario.classes, classes.begin(), &VehicleClass::name);
  const auto vehicles = static_cast<double>(needs.peak_vehicles);
  const auto memory = static_cast<double>(needs.memory_bytes);
  const auto output = static_cast<double>(estimate_disk_bytes(scenario, needs.peak_vehicles));
  const TextRows rows = {
      {"road", fmt::format("{:.10g} km, {}, {}", road.length / 1000, counted(road.lanes, "lane"),
                           road.is_ring() ? "a ring" : "open")},
      {"time", fmt::format("{}: {} of {:g} s",
                           duration_text(static_cast<double>(time.duration) * time.step),
                           counted(time.duration, "step"), time.step)},
      {"classes", fmt::format("{}", fmt::join(classes, ", "))},
      {"detectors", grouped(std::ssize(scenario.detectors))},
      {"vehicles", fmt::format("about {} at most, of {} bytes each", grouped(needs.peak_vehicles),
                               needs.bytes_per_vehicle)},
      {"cores", fmt::format("up to {} pay", grouped(needs.cores))},
      {"memory", fmt::format("{} on {}: {} a rank, or {} with checkpoints", about(memory),
                             counted(ranks, "rank"), bytes_text(memory / ranks),
                             bytes_text(copies_with_checkpoint * memory / ranks))},
      {"disk",
       fmt::format("{} of results, and {} for each of up to three checkpoint files", about(output),
                   bytes_text(vehicles * static_cast<double>(needs.bytes_per_vehicle)))}};
  return text_table("<<", rows) + '\n' + partition_table(plan_domains(scenario, ranks));
}

std::string describe_study(const Study& study, const StudyNeeds& needs) {
  const auto combinations = static_cast<std::int64_t>(study.combinations());
  const auto replications = static_cast<std::int64_t>(study.replications());
  const std::int64_t runs = combinations * replications;
  const double kept = static_cast<double>(runs) * static_cast<double>(needs.output_bytes);
  constexpr double bytes_per_row = 3000;  // in the journal and the tables, typically
  const std::string keys = fmt::format("{}", fmt::join(study.keys(), ", "));
  return text_table(
      "<<",
      {{"varied", keys.empty() ? "nothing" : keys},
       {"runs", fmt::format("{}: {} x {}", grouped(runs), counted(combinations, "combination"),
                            counted(replications, "replication"))},
       {"vehicles", fmt::format("about {} in the largest run", grouped(needs.vehicles))},
       {"memory", about(static_cast<double>(needs.memory_bytes)) + " for each run under way"},
       {"disk", fmt::format("{}, and up to {} more with --keep-outputs",
                            about(static_cast<double>(runs) * bytes_per_row), bytes_text(kept))}});
}

}  // namespace

ExitStatus check_command(const Invocation& call) {
  const Arguments& arguments = call.arguments;
  std::optional<Study> study;
  LoadedScenario loaded;
  const Scenario& scenario = loaded.scenario;
  refuse_together(call.world, [&] {
    if (is_study(arguments.input)) {
      study.emplace(arguments.input, arguments.overrides);
    } else {
      loaded = load_scenario(arguments.input, arguments.overrides);
      require_writable(scenario);
    }
  });

  call.warn(study ? study->warnings() : loaded.warnings);

  const int ranks = arguments.ranks.value_or(study ? 1 : call.tasks);
  std::int64_t memory = 0;
  if (study) {
    const StudyNeeds needs = study_needs(*study, call.world);
    call.print(arguments.input + ": a valid study\n\n" + describe_study(*study, needs));
    memory = needs.memory_bytes;
  } else {
    const Needs needs = estimate_needs(scenario);
    call.print(arguments.input + ": a valid scenario\n\n" +
               describe_scenario(scenario, needs, ranks));
    memory = needs.memory_bytes;
  }
  // Only a warning, since a job is usually checked on a smaller machine than it runs on.
  const std::int64_t available = memory_share_bytes(call.world);
  if (call.world.is_root() && !arguments.ranks && memory / ranks > available) {
    call.console.warn(fmt::format("that does not fit here, where a rank has {} of memory",
                                  bytes_text(static_cast<double>(available))));
  }
  return exit_done;
}

}  // namespace kilopost
