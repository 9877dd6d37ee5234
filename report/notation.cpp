#include "scgen/report/notation.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "scgen/report/number.h"
#include "scgen/report/render.h"

namespace scgen {
namespace {

constexpr int kDigits = 3;
constexpr int kPartDecimals = 4;
constexpr double kRoundsUp = 0.9995;  // 999.5 µW is 1 mW
constexpr double kSmallestFigure = 0.001;

struct Unit {
  std::string name;
  double size = 1;
  double from = 1;  // the least figure that is written in it
};

/// The units of one quantity, from the smallest up.
struct Ladder {
  Dimension dimension;
  std::vector<Unit> units;
};

Ladder counted(const std::string& unit) {
  return {Dimension::other, {{unit}, {"million " + unit, 1e6}, {"billion " + unit, 1e9}}};
}

const Ladder* find_ladder(const std::string& unit) {
  static const std::vector<Ladder> ladders{
      {Dimension::area, {{"µm²"}, {"mm²", 1e6, 0.1}}},
      {Dimension::length, {{"µm"}, {"mm", 1e3}, {"m", 1e6}}},
      {Dimension::time, {{"ns"}, {"µs", 1e3}, {"ms", 1e6}, {"s", 1e9}}},
      {Dimension::frequency, {{"Hz"}, {"kHz", 1e3}, {"MHz", 1e6}, {"GHz", 1e9}}},
      {Dimension::power, {{"pW"}, {"nW", 1e3}, {"µW", 1e6}, {"mW", 1e9}, {"W", 1e12}}},
      {Dimension::energy,
       {{"fJ"}, {"pJ", 1e3}, {"nJ", 1e6}, {"µJ", 1e9}, {"mJ", 1e12}, {"J", 1e15}}},
      {Dimension::capacitance, {{"fF"}, {"pF", 1e3}, {"nF", 1e6}, {"µF", 1e9}}},
      counted("images/s"),
      counted("images/s/mm²"),
      counted("images/J")};
  const auto found = std::ranges::find_if(ladders, [&](const Ladder& ladder) {
    return std::ranges::count(ladder.units, unit, &Unit::name) > 0;
  });
  return found == ladders.end() ? nullptr : &*found;
}

/// Two decimals; up to four if that would leave the largest value with fewer than two digits.
Notation percent_notation(double largest) {
  return {.unit = "%", .most_decimals = largest >= 0.1 ? 2 : largest >= 0.01 ? 3 : 4};
}

}  // namespace

Dimension dimension_of(const std::string& unit) {
  const Ladder* ladder = find_ladder(unit);
  return ladder == nullptr ? Dimension::other : ladder->dimension;
}

Notation notation_for(const std::string& unit, const std::vector<double>& values,
                      Rounding rounding) {
  double largest = 0;
  double least = INFINITY;
  for (const double value : values) {
    if (!std::isfinite(value) || value == 0) continue;
    largest = std::max(largest, std::abs(value));
    least = std::min(least, std::abs(value));
  }
  if (unit == "%") return percent_notation(largest);
  const Ladder* ladder = find_ladder(unit);
  if (ladder == nullptr || largest == 0) return {unit};
  const bool parts = rounding == Rounding::parts_of_whole;
  const double given = std::ranges::find(ladder->units, unit, &Unit::name)->size;
  const Unit* chosen = ladder->units.data();
  for (const Unit& next : ladder->units) {
    const double factor = next.size / given;
    if (largest / factor >= kRoundsUp * next.from && (parts || least / factor >= kSmallestFigure)) {
      chosen = &next;
    }
  }
  Notation notation{chosen->name, chosen->size / given, kDigits};
  if (parts) notation.most_decimals = kPartDecimals;
  return notation;
}

std::vector<std::string> Notation::write(const std::vector<Value>& values) const {
  const auto scaled = [&](const Value& value) -> std::optional<double> {
    if (const auto* x = std::get_if<double>(&value)) return *x / factor;
    const auto* n = std::get_if<std::int64_t>(&value);
    if (n == nullptr || factor == 1) return std::nullopt;
    return static_cast<double>(*n) / factor;
  };
  const int most = most_decimals.value_or(std::numeric_limits<int>::max());
  const double least = most_decimals ? std::pow(10, -most) : 0;
  const auto vanishes = [&](double x) { return x != 0 && std::abs(x) < least; };
  const auto allowed = [&](double x) { return std::min(most, significant_decimals(x, digits)); };
  int decimals = 0;
  for (const Value& value : values) {
    if (const auto x = scaled(value); x && !vanishes(*x)) {
      decimals = std::max(decimals, needed_decimals(*x, allowed(*x)));
    }
  }
  std::vector<std::string> texts;
  for (const Value& value : values) {
    if (const auto x = scaled(value); !x) {
      texts.push_back(display(value));
    } else if (vanishes(*x)) {
      texts.push_back((*x > 0 ? "<" : ">-") + format_number(least, most));
    } else {
      texts.push_back(format_number(*x, std::min(decimals, allowed(*x))));
    }
  }
  return texts;
}

}  // namespace scgen
