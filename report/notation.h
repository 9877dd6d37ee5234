#pragma once

// How figures are written for people: in a unit that suits their size, and with no more digits
// than an estimate deserves.

#include <optional>
#include <string>
#include <vector>

#include "scgen/report/report.h"

namespace scgen {

enum class Dimension { other, area, length, time, frequency, power, energy, capacitance };

[[nodiscard]] Dimension dimension_of(const std::string& unit);

struct Notation {
  std::string unit;
  double factor = 1;                 // one `unit`, in the unit of the values
  int digits = 4;                    // significant ones; those before the point are always kept
  std::optional<int> most_decimals;  // anything smaller is written as "<0.01"

  /// Trailing zeros stay as far as another of the values needs that many decimals.
  [[nodiscard]] std::vector<std::string> write(const std::vector<Value>& values) const;
};

enum class Rounding {
  separate,       // each keeps its digits, however small it is
  parts_of_whole  // the largest decide the unit and the decimals
};

/// One notation for all of `values`, which are in `unit`.
[[nodiscard]] Notation notation_for(const std::string& unit, const std::vector<double>& values,
                                    Rounding rounding = Rounding::separate);

}  // namespace scgen
