#include "scgen/report/number.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace scgen {
namespace {

constexpr int kDigits = 4;

bool needs_exponent(double value) {
  return value != 0 && (std::abs(value) < 1e-4 || std::abs(value) >= 1e21);
}

/// The power of ten of the first digit, after rounding.
int exponent(double value, int digits) {
  const std::string text = fmt::format("{:.{}e}", value, digits - 1);
  return std::stoi(text.substr(text.find('e') + 1));
}

}  // namespace

int significant_decimals(double value) { return significant_decimals(value, kDigits); }

int significant_decimals(double value, int digits) {
  if (!std::isfinite(value) || needs_exponent(value)) return 0;
  return std::max(0, digits - 1 - exponent(value, digits));
}

int needed_decimals(double value) { return needed_decimals(value, significant_decimals(value)); }

int needed_decimals(double value, int decimals) {
  std::string text = fmt::format("{:.{}f}", value, decimals);
  for (; decimals > 0 && text.back() == '0'; --decimals) text.pop_back();
  return decimals;
}

std::string format_number(double value, int decimals) {
  if (std::isnan(value)) return "n/a";
  if (std::isinf(value)) return value > 0 ? "∞" : "-∞";
  if (needs_exponent(value)) {
    const std::string text = fmt::format("{:.{}g}", value, kDigits);
    const std::size_t mark = text.find('e');
    return mark == std::string::npos
               ? text
               : fmt::format("{}e{}", text.substr(0, mark), exponent(value, kDigits));
  }
  return separate_thousands(fmt::format("{:.{}f}", value == 0 ? 0.0 : value, decimals));
}

std::string separate_thousands(std::string number) {
  const std::size_t first = number.starts_with('-') ? 1 : 0;
  for (std::size_t end = std::min(number.find('.'), number.size()); end > first + 3; end -= 3) {
    number.insert(end - 3, ",");
  }
  return number;
}

}  // namespace scgen
