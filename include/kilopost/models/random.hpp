// Random numbers as a function of (seed, purpose, id, count), so that no rank or order shows.
#pragma once

#include <array>
#include <cstdint>

#include "kilopost/models/math.hpp"

namespace kilopost {

/// Append only: a purpose's number is part of every result.
enum class Purpose : std::int64_t {
  vehicle_class,
  variant,
  parameter,
  placement,
  shuffle,
  arrival,
  entry_lane,
  exit,
  recognition,
  dawdling,
  priority,
  slowdown,
  snfs,
  sampling,
  compliance,
};

inline constexpr std::int64_t low_half = 0xFFFFFFFF;

/// Philox4x32-10 (Salmon, Moraes, Dror and Shaw 2011). Each word is the low half of an integer,
/// which is what the vector multiplication takes.
template <class Whole>
std::array<Whole, 4> philox(std::array<Whole, 4> counter, std::uint64_t key) {
  auto [a, b, c, d] = counter;
  auto first_key = static_cast<std::uint32_t>(key);
  auto second_key = static_cast<std::uint32_t>(key >> 32);
#pragma GCC unroll 10
  for (int round = 0; round < 10; ++round) {
    const Whole from_a = multiply_low_halves(a, Whole(0xD2511F53));
    const Whole from_c = multiply_low_halves(c, Whole(0xCD9E8D57));
    a = shift_right<32>(from_c) ^ b ^ Whole(first_key);
    b = from_c;
    c = shift_right<32>(from_a) ^ d ^ Whole(second_key);
    d = from_a;
    first_key += 0x9E3779B9;
    second_key += 0xBB67AE85;
  }
  return {a & low_half, b & low_half, c & low_half, d & low_half};
}

/// Four independent 32-bit words. `id` is below 2^48; `count` is usually the step.
template <class Whole>
std::array<Whole, 4> random_words(std::uint64_t seed, Purpose purpose, Whole id,
                                  std::int64_t count) {
  const Whole tagged = shift_right<32>(id) ^ Whole(static_cast<std::int64_t>(purpose) << 16);
  return philox<Whole>({id, tagged, Whole(count), Whole(shift_right<32>(count))}, seed);
}

/// Uniform between 0 and 1, and never either.
template <class Whole>
auto random_fraction(std::uint64_t seed, Purpose purpose, Whole id, std::int64_t count) {
  const std::array<Whole, 4> words = random_words(seed, purpose, id, count);
  return (to_real(shift_left<18>(words[0]) ^ shift_right<14>(words[1])) + 0.5) * 0x1p-50;
}

/// Uniform too, but spread evenly over the vehicles of each of so many streams, whose ids take
/// turns: Weyl's sequence of an irrational `stride`, from a random start.
inline double even_fraction(std::uint64_t seed, Purpose purpose, std::int64_t id,
                            std::int64_t count, std::int64_t streams, double stride) {
  const std::int64_t turn = id / streams;
  const double sum =
      random_fraction(seed, purpose, id % streams, count) + static_cast<double>(turn) * stride;
  return sum - static_cast<double>(static_cast<std::int64_t>(sum));
}

/// A random word falls below this with the given probability.
constexpr std::int64_t word_threshold(double probability) {
  return static_cast<std::int64_t>(probability * 0x1p32);
}

}  // namespace kilopost
