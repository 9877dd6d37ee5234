#pragma once

// Liberty's values and units, as Debian's OpenSTA wants them written.

#include <string>
#include <vector>

#include "scgen/estimate/liberty/scanner.h"

namespace scgen::estimator {

/// In quotes, unless it is a bare word or number.
[[nodiscard]] std::string spelt(const LibertyValue& value);
[[nodiscard]] std::string joined(const std::vector<LibertyValue>& values,
                                 std::string_view separator);

/// The size of a unit such as "1.0 nS" in femto-`base`, or NaN.
[[nodiscard]] double in_femto(const std::string& unit, const std::string& base);
/// As 1, 10 or 100 and a prefix, the only spelling that OpenSTA reads; "" if there is none.
[[nodiscard]] std::string plain_unit(const std::string& unit, const std::string& base);

}  // namespace scgen::estimator
