#include "kilopost/study/statistics.hpp"

#include <cmath>
#include <map>
#include <numbers>

namespace kilopost {
namespace {

/// P(|T| < t), by the finite series of Abramowitz and Stegun, 26.7.3 and 26.7.4.
double central_probability(double t, std::int64_t degrees) {
  const double tangent = t / std::sqrt(static_cast<double>(degrees));
  const double cosine_squared = 1 / (1 + tangent * tangent);
  const double sine = tangent * std::sqrt(cosine_squared);
  const bool odd = degrees % 2 == 1;
  double series = 0;
  double term = odd ? std::sqrt(cosine_squared) : 1;
  for (std::int64_t power = degrees % 2; power <= degrees - 2; power += 2) {
    series += term;
    term *= cosine_squared * static_cast<double>(power + 1) / static_cast<double>(power + 2);
  }
  return odd ? (std::atan(tangent) + sine * series) * 2 / std::numbers::pi : sine * series;
}

}  // namespace

double student_t_975(std::int64_t degrees_of_freedom) {
  thread_local std::map<std::int64_t, double> known;
  const auto [place, is_new] = known.try_emplace(degrees_of_freedom);
  if (!is_new) return place->second;
  // The bisection ends far above rounding error, so the last bit of atan does not reach the result.
  double low = 0;
  double high = 16;
  while (high - low > 1e-10) {
    const double middle = (low + high) / 2;
    (central_probability(middle, degrees_of_freedom) < 0.95 ? low : high) = middle;
  }
  return place->second = (low + high) / 2;
}

void Sample::add(double value) {
  if (std::isnan(value)) return;
  const double deviation = value - mean_;
  mean_ += deviation / static_cast<double>(++count_);
  squares_ += deviation * (value - mean_);
}

double Sample::mean() const { return count_ > 0 ? mean_ : std::nan(""); }

double Sample::sd() const {
  return count_ > 1 ? std::sqrt(squares_ / static_cast<double>(count_ - 1)) : std::nan("");
}

double Sample::margin() const {
  if (count_ < 2) return std::nan("");
  return student_t_975(count_ - 1) * sd() / std::sqrt(static_cast<double>(count_));
}

}  // namespace kilopost
