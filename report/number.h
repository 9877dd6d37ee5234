#pragma once

#include <string>

namespace scgen {

/// The decimals that show four significant digits.
[[nodiscard]] int significant_decimals(double value);
[[nodiscard]] int significant_decimals(double value, int digits);

/// The same without trailing zeros.
[[nodiscard]] int needed_decimals(double value);
/// Of `decimals`, those before the trailing zeros.
[[nodiscard]] int needed_decimals(double value, int decimals);

/// "12,345.60"; or "1.234e-7", whatever `decimals` is, if the value is tiny or huge.
[[nodiscard]] std::string format_number(double value, int decimals);

/// "-1234.5" becomes "-1,234.5".
[[nodiscard]] std::string separate_thousands(std::string number);

}  // namespace scgen
