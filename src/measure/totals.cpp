#include "kilopost/measure/totals.hpp"

#include <algorithm>
#include <array>
#include <limits>

namespace kilopost {
namespace {

constexpr int limb_bits = 42;
constexpr std::size_t limbs_per_sum = 3;

constexpr std::array count_names{
    "initial",           "demanded",   "entered",      "exited",          "on_road",
    "updates",           "collisions", "lane_changes", "missed_exits",    "fine_steps",
    "coarse_distance",   "outflow",    "trips",        "trip_fine_steps", "trip_fine_deficit",
    "missed_goal_lanes", "wishes",     "wishes_met",   "close_steps",     "hard_brakings",
    "hard_braking_steps"};
static_assert(count_names.size() == static_cast<std::size_t>(Count::kinds_of_count));

// Travel times from 1 s to 73 h are binned evenly within each power of two.
constexpr int bins_per_octave = 256;
constexpr int octaves = 18;
constexpr auto first_bin = static_cast<std::size_t>(TimingSum::kinds_of_sum);
constexpr std::size_t timing_sums = first_bin + std::size_t{octaves} * bins_per_octave;

std::size_t bin_of(double seconds) {
  const int octave = std::clamp(std::ilogb(std::max(seconds, 1.0)), 0, octaves - 1);
  const double within = std::clamp(std::ldexp(seconds, -octave) - 1, 0.0, 0.999);
  return static_cast<std::size_t>(octave * bins_per_octave) +
         static_cast<std::size_t>(within * bins_per_octave);
}

double middle_of(std::size_t bin) {
  const double within = (static_cast<double>(bin % bins_per_octave) + 0.5) / bins_per_octave;
  return std::ldexp(1 + within, static_cast<int>(bin / bins_per_octave));
}

}  // namespace

Totals::Totals(const Shape& shape)
    : shape_(shape),
      groups_(group_of(static_cast<std::int64_t>(shape.on_ramps))),
      cut_ins_(shape.classes * counts),
      responses_(cut_ins_ + shape.classes * shape.classes),
      queues_(responses_ + static_cast<std::size_t>((shape.fastest + 1) * (shape.fastest + 1))),
      accounts_(queues_ + (shape.on_ramps + shape.off_ramps) * queue_sums),
      timings_(accounts_ + account_items.size() * groups_),
      sums_(timings_ + shape.timed_stretches * timing_sums) {}

void Totals::post(std::size_t vehicle_class, std::int64_t origin, const Account& account,
                  int sign) {
  for (std::size_t first = accounts_; const AccountItem& item : account_items) {
    const std::int64_t amount = sign * fine(account.*item.member * (1 / item.resolution));
    sums_[first + vehicle_class] += amount;
    sums_[first + group_of(origin)] += amount;
    first += groups_;
  }
}

Account Totals::account(std::size_t first_group, std::size_t end_group) const {
  Account account;
  for (std::size_t first = accounts_; const AccountItem& item : account_items) {
    Wide sum = 0;
    for (std::size_t group = first_group; group < end_group; ++group) sum += sums_[first + group];
    account.*item.member = static_cast<double>(sum) / fine_units * item.resolution;
    first += groups_;
  }
  return account;
}

void Totals::add_travel_time(std::size_t stretch, double seconds, bool finished) {
  const std::span<Wide> sums = std::span(sums_).subspan(timings_ + stretch * timing_sums);
  ++sums[static_cast<std::size_t>(TimingSum::vehicles)];
  sums[static_cast<std::size_t>(TimingSum::unfinished)] += finished ? 0 : 1;
  sums[static_cast<std::size_t>(TimingSum::fine_seconds)] += fine(seconds);
  ++sums[first_bin + bin_of(seconds)];
}

Totals::Wide Totals::timing(std::size_t stretch, TimingSum sum) const {
  return sums_[timings_ + stretch * timing_sums + static_cast<std::size_t>(sum)];
}

double Totals::travel_time_quantile(std::size_t stretch, double share) const {
  const double wanted = share * static_cast<double>(timing(stretch, TimingSum::vehicles));
  Wide so_far = 0;
  for (std::size_t bin = 0; wanted > 0 && first_bin + bin < timing_sums; ++bin) {
    so_far += sums_[timings_ + stretch * timing_sums + first_bin + bin];
    if (static_cast<double>(so_far) >= wanted) return middle_of(bin);
  }
  return std::numeric_limits<double>::quiet_NaN();
}

std::vector<std::int64_t> Totals::limbs() const {
  constexpr Wide mask = (Wide{1} << limb_bits) - 1;
  std::vector<std::int64_t> parts;
  parts.reserve(limbs_per_sum * sums_.size());
  for (const Wide sum : sums_) {
    parts.push_back(static_cast<std::int64_t>(sum & mask));
    parts.push_back(static_cast<std::int64_t>((sum >> limb_bits) & mask));
    parts.push_back(static_cast<std::int64_t>(sum >> (2 * limb_bits)));
  }
  return parts;
}

void Totals::add(std::span<const std::int64_t> limbs) {
  constexpr Wide base = Wide{1} << limb_bits;
  for (std::size_t i = 0; i < sums_.size(); ++i) {
    sums_[i] += limbs[limbs_per_sum * i] +
                base * (limbs[limbs_per_sum * i + 1] + base * limbs[limbs_per_sum * i + 2]);
  }
}

std::vector<Column> Totals::columns() const {
  std::vector<Column> columns;
  const auto add_sums = [&](std::string_view name, std::size_t sums) {
    columns.push_back({std::string(name), "limbs", 0, static_cast<int>(limbs_per_sum * sums)});
  };
  for (std::size_t index = 0; index < shape_.classes; ++index) {
    for (const char* name : count_names) add_sums(name, 1);
  }
  add_sums("cut_ins", responses_ - cut_ins_);
  add_sums("responses", queues_ - responses_);
  add_sums("ramp_queues", accounts_ - queues_);
  for (const AccountItem& item : account_items) add_sums(item.name, groups_);
  add_sums("travel_times", sums_.size() - timings_);
  return columns;
}

}  // namespace kilopost
