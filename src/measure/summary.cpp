#include <algorithm>
#include <limits>
#include <string>
#include <utility>

#include "kilopost/measure/totals.hpp"
#include "kilopost/models/model.hpp"

namespace kilopost {
namespace {

double ratio(double numerator, double denominator) {
  return denominator > 0 ? numerator / denominator : std::numeric_limits<double>::quiet_NaN();
}

/// Writes the numbers of a run of classes: all of them, or one.
class GroupSummary {
 public:
  GroupSummary(const Scenario& scenario, const Geometry& geometry, Totals& totals, Step end,
               Summary& summary)
      : scenario_(scenario),
        geometry_(geometry),
        totals_(totals),
        steps_(static_cast<double>(std::max(end - scenario.time.warmup, Step{0}))),
        summary_(summary) {}

  void write(std::vector<std::string> prefix, std::size_t first, std::size_t end) {
    prefix_ = std::move(prefix);
    first_ = first;
    end_ = end;
    write_counts();
    write_account(first, end);
    write_means();
    if (scenario_.road.is_cellular()) {
      write_wishes();
    } else {
      write_stress_and_safety();
    }
  }

  /// Fujiki's figure 6, per cell and step.
  void write_responses() {
    prefix_ = {"follower_response"};
    for (int speed = 0; speed <= totals_.fastest(); ++speed) {
      for (int next = 0; next <= totals_.fastest(); ++next) {
        put({"speed_" + std::to_string(speed), "accel_" + std::to_string(next - speed)},
            ratio(static_cast<double>(totals_.responses(speed, next)), cell_steps()));
      }
    }
  }

  void write_queue(const std::string& name, std::size_t ramp) {
    prefix_ = {"ramps", name};
    const auto metres = [&](QueueSum sum) {
      return static_cast<double>(totals_.queue(ramp, sum)) / fine_units;
    };
    put({"mean_queue_m"}, ratio(metres(QueueSum::over_steps), steps_));
    put({"longest_queue_m"}, metres(QueueSum::longest));
  }

  void write_origin(const std::string& name, std::int64_t origin) {
    prefix_ = {"origins", name};
    write_account(totals_.group_of(origin), totals_.group_of(origin) + 1);
  }

  void write_travel_times(std::size_t stretch) {
    prefix_ = {"travel_times", scenario_.output.travel_times[stretch].name};
    const auto sum = [&](TimingSum which) { return totals_.timing(stretch, which); };
    put({"vehicles"}, static_cast<std::int64_t>(sum(TimingSum::vehicles)));
    put({"unfinished"}, static_cast<std::int64_t>(sum(TimingSum::unfinished)));
    put({"mean_s"}, ratio(static_cast<double>(sum(TimingSum::fine_seconds)) / fine_units,
                          static_cast<double>(sum(TimingSum::vehicles))));
    put({"p95_s"}, totals_.travel_time_quantile(stretch, 0.95));
  }

 private:
  [[nodiscard]] Totals::Wide sum(Count count) const {
    Totals::Wide total = 0;
    for (std::size_t index = first_; index < end_; ++index) total += totals_(index, count);
    return total;
  }
  [[nodiscard]] std::int64_t whole(Count count) const {
    return static_cast<std::int64_t>(sum(count));
  }
  [[nodiscard]] double real(Count count) const { return static_cast<double>(sum(count)); }
  [[nodiscard]] double cell_steps() const {
    return steps_ * std::round(geometry_.lane_metres() / scenario_.road.cell);
  }

  void put(const std::vector<std::string>& name, std::variant<std::int64_t, double> value) {
    SummaryNumber& number = summary_.emplace_back(SummaryNumber{prefix_, value});
    number.path.insert(number.path.end(), name.begin(), name.end());
  }

  void write_counts() {
    put({"vehicles", "initial"}, whole(Count::initial));
    put({"vehicles", "demanded"}, whole(Count::demanded));
    put({"vehicles", "entered"}, whole(Count::entered));
    put({"vehicles", "waiting"}, whole(Count::demanded) - whole(Count::entered));
    put({"vehicles", "exited"}, whole(Count::exited));
    put({"vehicles", "on_road"}, whole(Count::on_road));
    put({"updates"}, whole(Count::updates));
    put({"collisions"}, whole(Count::collisions));
    put({"lane_changes"}, whole(Count::lane_changes));
    if (!scenario_.road.is_cellular()) put({"missed_exits"}, whole(Count::missed_exits));
  }

  void write_account(std::size_t first_group, std::size_t end_group) {
    const Account account = totals_.account(first_group, end_group);
    for (const AccountItem& item : account_items) {
      const double value = account.*item.member / item.unit;
      if (item.member == &Account::vehicles) {
        put({std::string(item.name)}, static_cast<std::int64_t>(value));
      } else if (!item.is_energy || scenario_.output.energy) {
        put({std::string(item.name)}, value);
      }
    }
  }

  void write_means() {
    const double dt = scenario_.time.step;
    const double area = steps_ * dt * geometry_.lane_metres();
    const double seconds = real(Count::fine_steps) / fine_units * dt;
    const double metres = real(Count::coarse_distance) * geometry_.scale.coarse_metres();
    put({"flow_veh_h_lane"}, ratio(3600 * metres, area));
    put({"density_veh_km_lane"}, ratio(1000 * seconds, area));
    put({"speed_km_h"}, ratio(3.6 * metres, seconds));
    if (scenario_.road.is_cellular()) {
      put({"flux"}, ratio(real(Count::coarse_distance), cell_steps()));
    }
    put({"trips"}, whole(Count::trips));
    put({"outflow_veh_h"}, ratio(3600 * real(Count::outflow), steps_ * dt));
    put({"travel_time_s"},
        ratio(real(Count::trip_fine_steps) / fine_units * dt, real(Count::trips)));
  }

  void write_wishes() {
    put({"lane_change_wishes"}, whole(Count::wishes));
    put({"wishes_per_cell_step"}, ratio(real(Count::wishes), cell_steps()));
    put({"lane_change_success"}, ratio(real(Count::wishes_met), real(Count::wishes)));
  }

  void write_stress_and_safety() {
    put({"speed_deficit_km_h"},
        ratio(3.6 * real(Count::trip_fine_deficit) / fine_units, real(Count::trips)));
    put({"missed_goal_lane_share"}, ratio(real(Count::missed_goal_lanes), real(Count::trips)));
    std::int64_t all = 0;
    for (std::size_t maker = 0; maker < scenario_.classes.size(); ++maker) {
      std::int64_t made = 0;
      for (std::size_t index = first_; index < end_; ++index) {
        made += static_cast<std::int64_t>(totals_.cut_ins(index, maker));
      }
      put({"cut_ins_by", scenario_.classes[maker].name}, made);
      all += made;
    }
    put({"cut_ins"}, all);
    put({"time_under_ttc_s"}, real(Count::close_steps) * scenario_.time.step);
    put({"hard_brakings"}, whole(Count::hard_brakings));
    put({"hard_braking_s"}, real(Count::hard_braking_steps) * scenario_.time.step);
  }

  const Scenario& scenario_;
  const Geometry& geometry_;
  Totals& totals_;
  double steps_;  // after the warm-up
  Summary& summary_;
  std::vector<std::string> prefix_;
  std::size_t first_ = 0;
  std::size_t end_ = 0;
};

}  // namespace

Summary summarise(const Scenario& scenario, const Geometry& geometry, Totals totals,
                  std::span<const std::int64_t> passed, Step end) {
  Summary summary;
  GroupSummary group(scenario, geometry, totals, end, summary);
  group.write({}, 0, scenario.classes.size());
  for (std::size_t index = 0; index < scenario.classes.size(); ++index) {
    group.write({"classes", scenario.classes[index].name}, index, index + 1);
  }
  if (scenario.initial.count > 0 || !scenario.initial.listed.empty()) {
    group.write_origin("initial", placed_at_start);
  }
  if (scenario.inflow) group.write_origin("start", road_terminus);
  for (std::int64_t origin = 0; const OnRamp& entry : scenario.road.on_ramps) {
    group.write_origin(entry.name, origin++);
  }
  for (std::size_t stretch = 0; stretch < scenario.output.travel_times.size(); ++stretch) {
    group.write_travel_times(stretch);
  }
  group.write_responses();
  std::size_t ramp = 0;
  for (const OnRamp& entry : scenario.road.on_ramps) group.write_queue(entry.name, ramp++);
  for (const OffRamp& exit : scenario.road.off_ramps) {
    if (exit.capacity) group.write_queue(exit.name, ramp);
    ++ramp;
  }
  for (std::size_t named = 0; const Detector& detector : scenario.detectors.named) {
    summary.push_back({{"detectors", detector.name, "count"}, passed[named++]});
  }
  return summary;
}

}  // namespace kilopost
