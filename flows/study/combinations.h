#pragma once

#include <string>
#include <vector>

#include "scgen/flows/design/design.h"

namespace scgen {

/// Every combination of a design's values. A value may be a list (16,32), a range (3..8, or
/// 16..64:16 in steps, or 16..256x2 in factors) or several lines. An option that is itself a list,
/// such as --layers, takes its alternatives separated by '/'.
struct Combinations {
  std::vector<std::string> varied;  // the options with more than one value
  std::vector<DesignSpec> points;
};
[[nodiscard]] Combinations combinations_of(const DesignSpec& design);
/// Refuses a study of more points than the limit.
void check_point_count(std::size_t points);
[[nodiscard]] std::vector<std::string> alternatives(const Parameter& parameter,
                                                    const std::string& text);

}  // namespace scgen
