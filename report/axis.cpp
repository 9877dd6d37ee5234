#include "scgen/report/axis.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "scgen/report/number.h"

namespace scgen {
namespace {

constexpr double kMargin = 0.06;  // keeps markers off the frame
constexpr double kLargest = 1e150;
constexpr int kMostTicks = 6;

std::string tick_label(double value, int decimals) {
  std::string plain = format_number(value, decimals);
  const double power = std::floor(std::log10(std::abs(value)) + 1e-9);
  if (std::abs(value) < 1e6) return plain;
  return fmt::format("{:.12g}e{}", value / std::pow(10, power), power);
}

Tick round_tick(double value) { return {value, tick_label(value, needed_decimals(value))}; }

std::vector<Tick> linear_ticks(double low, double high) {
  const double least = (high - low) / kMostTicks;
  const double decade = std::pow(10, std::floor(std::log10(least)));
  const double step = decade * (least <= 2 * decade ? 2 : least <= 5 * decade ? 5 : 10);
  const int decimals = std::max(0, static_cast<int>(std::ceil(-std::log10(step) - 1e-9)));
  const double first = std::ceil(low / step);
  std::vector<Tick> ticks;
  for (int i = 0; (first + i) * step <= high; ++i) {
    ticks.push_back({(first + i) * step, tick_label((first + i) * step, decimals)});
  }
  return ticks;
}

/// The given multiples of every power of `base`, thinned out if they are too many.
std::vector<Tick> log_ticks(double low, double high, double base,
                            const std::vector<double>& multiples) {
  const auto first = static_cast<int>(std::floor(std::log(low) / std::log(base)));
  const auto last = static_cast<int>(std::ceil(std::log(high) / std::log(base)));
  const int stride = 1 + (last - first - 2) / (kMostTicks + 1);
  std::vector<Tick> ticks;
  for (int power = first; power <= last; ++power) {
    for (const double multiple : multiples) {
      const double value = multiple * std::pow(base, power);
      if (power % stride == 0 && value >= low && value <= high) ticks.push_back(round_tick(value));
    }
  }
  return ticks;
}

bool is_small_power_of_two(double value) {
  int exponent = 0;
  return value >= 1 && value < 1e6 && std::frexp(value, &exponent) == 0.5;
}

std::vector<Tick> log_ticks(double low, double high, const std::vector<double>& values) {
  if (std::ranges::all_of(values, is_small_power_of_two)) return log_ticks(low, high, 2, {1});
  if (high / low < 8) return linear_ticks(low, high);
  if (high / low < 200) return log_ticks(low, high, 10, {1, 2, 5});
  return log_ticks(low, high, 10, {1});
}

}  // namespace

Axis::Axis(const std::vector<double>& values, bool logarithmic) : logarithmic_(logarithmic) {
  const auto [least, most] = std::ranges::minmax(values);
  const double span = scaled(most) - scaled(least);
  const double size = logarithmic ? 1 : std::max(std::abs(least), std::abs(most));
  const double margin = size < 1 / kLargest ? 1 : span > 1e-9 * size ? kMargin * span : size / 10;
  low_ = scaled(least) - margin;
  high_ = scaled(most) + margin;
  if (!logarithmic && least == 0) low_ = 0;
  ticks_ = logarithmic ? log_ticks(std::pow(10, low_), std::pow(10, high_), values)
                       : linear_ticks(low_, high_);
}

bool Axis::can_show(double value, bool logarithmic) {
  return std::abs(value) < kLargest && (!logarithmic || value > 1 / kLargest);
}

double Axis::position(double value) const { return (scaled(value) - low_) / (high_ - low_); }

double Axis::scaled(double value) const { return logarithmic_ ? std::log10(value) : value; }

}  // namespace scgen
