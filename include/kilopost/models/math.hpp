// Arithmetic for formulas that are written once and run on single numbers and on vectors alike.
// These are the single-number forms; the engine's packs supply the same names with the same bits.
#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>

// Fast arithmetic reorders and approximates differently at each vector width, and assumes that
// nothing is infinite, as the gap to no leader is.
#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) || \
    __FINITE_MATH_ONLY__
#error "Fast arithmetic would make results depend on the machine: remove -ffast-math and the like"
#endif

namespace kilopost {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// What comparing two numbers gives: bool, or a mask with a bit for each number of a pack.
template <class Number>
using MaskOf = decltype(Number{} < Number{});

// Where the operands are equal or unordered the second wins, as in the vector instructions.
constexpr double min(double a, double b) { return a < b ? a : b; }
constexpr double max(double a, double b) { return a > b ? a : b; }
constexpr std::int64_t min(std::int64_t a, std::int64_t b) { return a < b ? a : b; }
constexpr std::int64_t max(std::int64_t a, std::int64_t b) { return a > b ? a : b; }
constexpr double select(bool condition, double yes, double no) { return condition ? yes : no; }
constexpr std::int64_t select(bool condition, std::int64_t yes, std::int64_t no) {
  return condition ? yes : no;
}
inline double sqrt(double x) { return std::sqrt(x); }
inline double abs(double x) { return std::fabs(x); }

/// Work may be skipped on `!any(mask)` only if it would have changed nothing where the mask is
/// false. Otherwise a vehicle's result would depend on its neighbours in the vector.
constexpr bool any(bool condition) { return condition; }

constexpr std::int64_t to_bits(double x) { return std::bit_cast<std::int64_t>(x); }
constexpr double from_bits(std::int64_t bits) { return std::bit_cast<double>(bits); }
template <int Bits>
constexpr std::int64_t shift_right(std::int64_t x) {
  return static_cast<std::int64_t>(static_cast<std::uint64_t>(x) >> Bits);
}
template <int Bits>
constexpr std::int64_t shift_left(std::int64_t x) {
  return static_cast<std::int64_t>(static_cast<std::uint64_t>(x) << Bits);
}
/// The 64-bit product of the low 32 bits of each.
constexpr std::int64_t multiply_low_halves(std::int64_t a, std::int64_t b) {
  return static_cast<std::int64_t>(std::uint64_t{static_cast<std::uint32_t>(a)} *
                                   static_cast<std::uint32_t>(b));
}

template <class Real>
Real square(Real x) {
  return x * x;
}

template <class Real, class Low, class High>
Real clamp(Real x, Low low, High high) {
  return min(max(x, Real(low)), Real(high));
}

/// Adding this leaves a number's nearest integer in the low bits of the sum.
inline constexpr double rounding_offset = 0x1.8p52;

/// Exact for |whole| < 2^51. AVX2 has no instruction for it.
template <class Whole>
auto to_real(Whole whole) {
  return from_bits(whole + to_bits(rounding_offset)) - rounding_offset;
}

// The C library's exp and log differ in the last bit between versions and processors. These use
// only operations that IEEE 754 defines exactly, and are good to about 2 units in the last place.
inline constexpr double ln2_high = 0x1.62e42fee00000p-1;
inline constexpr double ln2_low = 0x1.a39ef35793c76p-33;

/// e^x, with x cut to +-700: 2^k times the Taylor series of the remainder.
template <class Real>
Real portable_exp(Real x) {
  x = clamp(x, -700.0, 700.0);
  const Real shifted = x * 1.4426950408889634 + rounding_offset;
  const Real k = shifted - rounding_offset;
  const Real r = (x - k * ln2_high) - k * ln2_low;
  const Real r2 = r * r;
  const Real r4 = r2 * r2;
  const Real low = (1.0 / 2 + r * (1.0 / 6)) + r2 * (1.0 / 24 + r * (1.0 / 120));
  const Real middle = (1.0 / 720 + r * (1.0 / 5040)) + r2 * (1.0 / 40320 + r * (1.0 / 362880));
  const Real high = (1.0 / 3628800 + r * (1.0 / 39916800)) + r2 * (1.0 / 479001600);
  const Real series = 1.0 + (r + r2 * (low + r4 * (middle + r4 * high)));
  return series * from_bits(shift_left<52>(to_bits(shifted) + 1023));
}

/// ln x for a normal, positive x = 2^k m: k ln 2 + 2 atanh((m - 1) / (m + 1)).
template <class Real>
Real portable_log(Real x) {
  const auto bits = to_bits(x);
  const auto exponent = shift_right<52>(bits + (to_bits(1.0) - to_bits(0.7071067811865476))) - 1023;
  const Real k = to_real(exponent);
  const Real m = from_bits(bits - shift_left<52>(exponent));
  const Real s = (m - 1.0) / (m + 1.0);
  const Real z = s * s;
  const Real z2 = z * z;
  const Real z4 = z2 * z2;
  const Real low = (2.0 / 3 + z * (2.0 / 5)) + z2 * (2.0 / 7 + z * (2.0 / 9));
  const Real high = (2.0 / 11 + z * (2.0 / 13)) + z2 * (2.0 / 15 + z * (2.0 / 17));
  const Real tail = low + z4 * (high + z4 * (2.0 / 19));
  return k * ln2_high + ((s + s) + (s * z * tail + k * ln2_low));
}

template <class Real>
Real portable_tanh(Real x) {
  return 1.0 - 2.0 / (portable_exp(x + x) + 1.0);
}

}  // namespace kilopost
