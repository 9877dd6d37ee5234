#pragma once

// Measuring gives structs of numbers. A table of Figures says once how each member is named and
// shown, for reports, studies, the cache and shard files alike.

#include <cmath>
#include <limits>
#include <vector>

#include "scgen/report/report.h"

namespace scgen {

/// A figure that does not apply, or whose measurement failed.
inline constexpr double kNoFigure = std::numeric_limits<double>::quiet_NaN();

/// Where a figure appears besides the report of a single design.
enum class Shown {
  alone,
  in_sweeps,
  in_studies,              // sweeps and explorations
  in_studies_that_have_it  // those in which some point has it
};

template <class Result>
struct Figure {
  const char* key;
  const char* label;
  const char* unit;
  double Result::*member;
  Shown shown = Shown::alone;
  bool is_count = false;

  [[nodiscard]] Column column() const { return {key, label, unit}; }
  [[nodiscard]] Field field(const Result& result) const {
    const double value = result.*member;
    return {key, label, unit, is_count ? Value(static_cast<std::int64_t>(value)) : Value(value)};
  }
};

/// The figures that `result` has.
template <class Result>
[[nodiscard]] std::vector<Field> fields_of(const Result& result,
                                           const std::vector<Figure<Result>>& figures) {
  std::vector<Field> fields;
  for (const Figure<Result>& figure : figures) {
    if (!std::isnan(result.*figure.member)) fields.push_back(figure.field(result));
  }
  return fields;
}

/// Empty for kNoFigure.
[[nodiscard]] inline Value cell(double number) {
  return std::isfinite(number) ? Value(number) : Value();
}

/// Of a whole or a real number.
[[nodiscard]] inline double number_in(const Value& value) {
  const auto* whole = std::get_if<std::int64_t>(&value);
  return whole != nullptr ? static_cast<double>(*whole) : std::get<double>(value);
}

}  // namespace scgen
