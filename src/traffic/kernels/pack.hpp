// Real, Whole and Mask: a pack of numbers with the operators of a single one. KILOPOST_WIDTH names
// the namespace of the vector width being compiled; without it a pack is a single number.
//
// A pack is two vectors. A vehicle's update is one long chain of dependent operations, and two
// chains side by side keep the processor busy while each waits.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "kilopost/models/math.hpp"

#ifndef KILOPOST_WIDTH
#define KILOPOST_WIDTH scalar

namespace kilopost::scalar {

inline constexpr std::size_t vectors = 1;
inline constexpr std::size_t vector_width = 1;
inline constexpr std::size_t width = 1;
using Real = double;
using Whole = std::int64_t;
using Mask = bool;

inline Whole load(const std::int64_t* from) { return *from; }
inline void store(Whole value, std::int64_t* to) { *to = value; }
inline void store(Real value, double* to) { *to = value; }
inline Real gather(const double* from, Whole index) { return from[index]; }
inline Whole wrapping_sum(Whole a, Whole b) {
  return static_cast<Whole>(static_cast<std::uint64_t>(a) + static_cast<std::uint64_t>(b));
}
inline Whole per_vector(auto value) { return value(0); }
inline Whole load_each(auto place) { return *place(0); }
inline void store_each(Whole value, auto place) { *place(0) = value; }
inline Whole pick(auto window, Whole offset) { return window(0)[offset & 1]; }
inline unsigned bits_of(Mask mask) { return mask ? 1 : 0; }

}  // namespace kilopost::scalar

#else

#include <hwy/highway.h>

namespace kilopost::KILOPOST_WIDTH {

namespace hn = hwy::HWY_NAMESPACE;
inline constexpr hn::ScalableTag<double> reals;
inline constexpr hn::ScalableTag<std::int64_t> wholes;
inline constexpr std::size_t vectors = 2;
inline constexpr std::size_t vector_width = hn::MaxLanes(reals);
inline constexpr std::size_t width = vectors * vector_width;
static_assert(vector_width == KILOPOST_LANES, "the compiler's flags select another Highway target");

struct Mask {
  using Raw = hn::Mask<decltype(reals)>;
  Raw low = hn::MaskFromVec(hn::Zero(reals));
  Raw high = low;

  friend Mask operator&&(Mask a, Mask b) { return {And(a.low, b.low), And(a.high, b.high)}; }
  friend Mask operator||(Mask a, Mask b) { return {Or(a.low, b.low), Or(a.high, b.high)}; }
  friend Mask operator!(Mask a) { return {Not(a.low), Not(a.high)}; }
};

struct Real {
  using Raw = hn::Vec<decltype(reals)>;
  Raw low;
  Raw high;

  Real(Raw first, Raw second) : low(first), high(second) {}
  Real(double value = 0) : low(hn::Set(reals, value)), high(low) {}

  friend Real operator+(Real a, Real b) { return {a.low + b.low, a.high + b.high}; }
  friend Real operator-(Real a, Real b) { return {a.low - b.low, a.high - b.high}; }
  friend Real operator*(Real a, Real b) { return {a.low * b.low, a.high * b.high}; }
  friend Real operator/(Real a, Real b) { return {a.low / b.low, a.high / b.high}; }
  friend Real operator-(Real a) { return {Neg(a.low), Neg(a.high)}; }
  friend Mask operator<(Real a, Real b) { return {a.low < b.low, a.high < b.high}; }
  friend Mask operator<=(Real a, Real b) { return {a.low <= b.low, a.high <= b.high}; }
  friend Mask operator==(Real a, Real b) { return {a.low == b.low, a.high == b.high}; }
  friend Mask operator>(Real a, Real b) { return b < a; }
  friend Mask operator>=(Real a, Real b) { return b <= a; }
};

struct Whole {
  using Raw = hn::Vec<decltype(wholes)>;
  Raw low;
  Raw high;

  Whole(Raw first, Raw second) : low(first), high(second) {}
  Whole(std::int64_t value = 0) : low(hn::Set(wholes, value)), high(low) {}

  friend Whole operator+(Whole a, Whole b) { return {a.low + b.low, a.high + b.high}; }
  friend Whole operator-(Whole a, Whole b) { return {a.low - b.low, a.high - b.high}; }
  friend Whole operator&(Whole a, Whole b) { return {And(a.low, b.low), And(a.high, b.high)}; }
  friend Whole operator^(Whole a, Whole b) { return {Xor(a.low, b.low), Xor(a.high, b.high)}; }
  friend Mask operator<(Whole a, Whole b) {
    return {RebindMask(reals, a.low < b.low), RebindMask(reals, a.high < b.high)};
  }
  friend Mask operator==(Whole a, Whole b) {
    return {RebindMask(reals, a.low == b.low), RebindMask(reals, a.high == b.high)};
  }
  friend Mask operator>(Whole a, Whole b) { return b < a; }
  friend Mask operator<=(Whole a, Whole b) { return !(b < a); }
  friend Mask operator>=(Whole a, Whole b) { return !(a < b); }
};

using kilopost::abs, kilopost::any, kilopost::from_bits, kilopost::max, kilopost::min;
using kilopost::select, kilopost::shift_left, kilopost::shift_right, kilopost::sqrt;
using kilopost::to_bits;

inline Real min(Real a, Real b) { return {Min(a.low, b.low), Min(a.high, b.high)}; }
inline Real max(Real a, Real b) { return {Max(a.low, b.low), Max(a.high, b.high)}; }
inline Whole min(Whole a, Whole b) { return {Min(a.low, b.low), Min(a.high, b.high)}; }
inline Whole max(Whole a, Whole b) { return {Max(a.low, b.low), Max(a.high, b.high)}; }
inline Whole wrapping_sum(Whole a, Whole b) { return a + b; }
inline Real sqrt(Real x) { return {Sqrt(x.low), Sqrt(x.high)}; }
inline Real abs(Real x) { return {Abs(x.low), Abs(x.high)}; }
inline Whole to_bits(Real x) { return {BitCast(wholes, x.low), BitCast(wholes, x.high)}; }
inline Real from_bits(Whole bits) { return {BitCast(reals, bits.low), BitCast(reals, bits.high)}; }
inline bool any(Mask mask) { return !AllFalse(reals, Or(mask.low, mask.high)); }

inline Real select(Mask mask, Real yes, Real no) {
  return {IfThenElse(mask.low, yes.low, no.low), IfThenElse(mask.high, yes.high, no.high)};
}
inline Whole select(Mask mask, Whole yes, Whole no) {
  return {IfThenElse(RebindMask(wholes, mask.low), yes.low, no.low),
          IfThenElse(RebindMask(wholes, mask.high), yes.high, no.high)};
}

template <int Bits>
Whole shift_right(Whole x) {
  const hn::ScalableTag<std::uint64_t> unsigneds;
  return {BitCast(wholes, hn::ShiftRight<Bits>(BitCast(unsigneds, x.low))),
          BitCast(wholes, hn::ShiftRight<Bits>(BitCast(unsigneds, x.high)))};
}
template <int Bits>
Whole shift_left(Whole x) {
  return {hn::ShiftLeft<Bits>(x.low), hn::ShiftLeft<Bits>(x.high)};
}
inline Whole multiply_low_halves(Whole a, Whole b) {
  const hn::ScalableTag<std::uint32_t> halves;
  return {BitCast(wholes, MulEven(BitCast(halves, a.low), BitCast(halves, b.low))),
          BitCast(wholes, MulEven(BitCast(halves, a.high), BitCast(halves, b.high)))};
}

/// Each vector has its own `place(vector)`.
inline Whole load_each(auto place) {
  return {hn::LoadU(wholes, place(0)), hn::LoadU(wholes, place(1))};
}
inline void store_each(Whole value, auto place) {
  StoreU(value.low, wholes, place(0));
  StoreU(value.high, wholes, place(1));
}
inline Whole load(const std::int64_t* from) {
  return load_each([=](std::size_t vector) { return from + vector * vector_width; });
}
inline void store(Whole value, std::int64_t* to) {
  store_each(value, [=](std::size_t vector) { return to + vector * vector_width; });
}
inline void store(Real value, double* to) {
  StoreU(value.low, reals, to);
  StoreU(value.high, reals, to + vector_width);
}
inline Real gather(const double* from, Whole index) {
  return {GatherIndex(reals, from, index.low), GatherIndex(reals, from, index.high)};
}

/// Fills each of the pack's vectors with `value(vector)`.
inline Whole per_vector(auto value) {
  return {hn::Set(wholes, value(0)), hn::Set(wholes, value(1))};
}

/// `window(vector)[offset mod 2 vector_width]`. Two shuffles are many times quicker than a gather.
inline Whole pick(auto window, Whole offset) {
  constexpr auto size = static_cast<std::int64_t>(vector_width);
  const Whole within = offset & (size - 1);
  const auto shuffled = [&](std::size_t start) {
    return Whole{
        TableLookupLanes(hn::LoadU(wholes, window(0) + start), IndicesFromVec(wholes, within.low)),
        TableLookupLanes(hn::LoadU(wholes, window(1) + start),
                         IndicesFromVec(wholes, within.high))};
  };
  return select((offset & size) == size, shuffled(vector_width), shuffled(0));
}

inline unsigned bits_of(Mask mask) {
  std::array<std::uint8_t, 8> low{};
  std::array<std::uint8_t, 8> high{};
  StoreMaskBits(reals, mask.low, low.data());
  StoreMaskBits(reals, mask.high, high.data());
  return low[0] | unsigned{high[0]} << vector_width;
}

}  // namespace kilopost::KILOPOST_WIDTH

#endif
