#include "scgen/estimate/liberty/spelling.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>

#include "scgen/support/text.h"

namespace scgen::estimator {
namespace {

constexpr std::array kPrefixes{"f", "p", "n", "u", "m", ""};

/// The number that `text` starts with, and the rest.
std::pair<double, std::string_view> split_number(std::string_view text) {
  double number = NAN;
  const char* end = std::from_chars(text.data(), text.data() + text.size(), number).ptr;
  return {number, text.substr(end - text.data())};
}

bool is_number(std::string_view text) {
  const auto [number, rest] = split_number(text);
  return std::isfinite(number) && rest.empty();
}

bool is_word(std::string_view text) {
  const auto is_letter = [](unsigned char c) { return std::isalpha(c) != 0 || c == '_'; };
  return !text.empty() && is_letter(text[0]) && std::ranges::all_of(text, [&](unsigned char c) {
    return is_letter(c) || std::isdigit(c) != 0;
  });
}

}  // namespace

std::string spelt(const LibertyValue& value) {
  const bool plain = !value.quoted && (is_word(value.text) || is_number(value.text));
  return plain ? value.text : '"' + value.text + '"';
}

double in_femto(const std::string& unit, const std::string& base) {
  const auto [number, rest] = split_number(trim(unit));
  for (std::size_t i = 0; i < kPrefixes.size(); ++i) {
    if (number > 0 && lower_case(trim(rest)) == lower_case(kPrefixes[i] + base))
      return number * std::pow(1000, i);
  }
  return NAN;
}

std::string plain_unit(const std::string& unit, const std::string& base) {
  const double power = std::log10(in_femto(unit, base));
  for (std::size_t i = 0; i < 3 * kPrefixes.size(); ++i) {
    if (std::abs(power - static_cast<double>(i)) < 1e-9)
      return '1' + std::string(i % 3, '0') + kPrefixes[i / 3] + base;
  }
  return "";
}

std::string joined(const std::vector<LibertyValue>& values, std::string_view separator) {
  std::vector<std::string> texts(values.size());
  std::ranges::transform(values, texts.begin(), &LibertyValue::text);
  return join(texts, separator);
}

}  // namespace scgen::estimator
