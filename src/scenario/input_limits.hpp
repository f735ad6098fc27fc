// What the readers refuse at once. docs/input-files.md lists these.
#pragma once

#include <cstddef>

namespace kilopost::input {

inline constexpr std::size_t max_yaml_bytes = std::size_t{32} << 20;
inline constexpr std::size_t max_csv_bytes = std::size_t{2} << 30;
inline constexpr std::size_t max_classes = 256;
inline constexpr std::size_t max_variants = 10'000;  // of all classes together
inline constexpr std::size_t max_detectors = 10'000'000;
inline constexpr std::size_t max_timed_stretches = 32;  // each is a column of every vehicle
inline constexpr std::size_t max_combinations = 1'000'000;
inline constexpr std::size_t max_runs = 100'000'000;
inline constexpr std::size_t max_listed_id = (std::size_t{1} << 40) - 1;

inline constexpr double max_distance = 1e10;  // m
inline constexpr double max_time = 1e9;       // s, about 32 years
inline constexpr double max_grade = 0.4;      // the steepest streets reach 35 %
inline constexpr double max_flow = 100;       // veh/s, 25 times what eight lanes carry

}  // namespace kilopost::input
