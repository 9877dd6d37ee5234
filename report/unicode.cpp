#include "scgen/report/unicode.h"

#include <algorithm>
#include <array>
#include <bit>
#include <span>

#include "scgen/support/text.h"

namespace scgen {
namespace {

constexpr char32_t kReplacement = 0xfffd;

struct Range {
  char32_t first;
  char32_t last;
};

// With the line separators, the overrides of writing direction and what XML forbids.
constexpr Range kControls[] = {
    {0, 0x1f}, {0x7f, 0x9f}, {0x2028, 0x202e}, {0x2066, 0x2069}, {0xfffe, 0xffff}};
constexpr Range kZeroWidth[] = {{0x300, 0x36f}, {0x200b, 0x200f}, {0xfe00, 0xfe0f}};
constexpr Range kDoubleWidth[] = {{0x1100, 0x115f},  {0x2e80, 0xa4cf}, {0xac00, 0xd7a3},
                                  {0xf900, 0xfaff},  {0xff00, 0xff60}, {0x1f300, 0x1faff},
                                  {0x20000, 0x3fffd}};

bool within(char32_t point, std::span<const Range> ranges) {
  return std::ranges::any_of(ranges, [&](Range r) { return r.first <= point && point <= r.last; });
}

int encoded_length(char32_t point) {
  return point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
}

/// Removes the first character from `text`.
char32_t take(std::string_view& text) {
  const auto lead = static_cast<unsigned char>(text.front());
  text.remove_prefix(1);
  const int length = std::countl_one(lead);
  if (length == 0) return lead;
  if (length == 1 || length > 4 || std::ssize(text) < length - 1) return kReplacement;
  char32_t point = lead & (0x7f >> length);
  for (const char byte : text.substr(0, length - 1)) {
    if ((byte & 0xc0) != 0x80) return kReplacement;
    point = point << 6 | (byte & 0x3f);
  }
  const bool surrogate = point >= 0xd800 && point <= 0xdfff;
  if (encoded_length(point) != length || surrogate || point > 0x10ffff) return kReplacement;
  text.remove_prefix(length - 1);
  return point;
}

}  // namespace

std::u32string code_points(std::string_view text) {
  std::u32string points;
  while (!text.empty()) points += take(text);
  return points;
}

std::string to_utf8(std::u32string_view points) {
  constexpr std::array<char32_t, 4> kLead = {0, 0xc0, 0xe0, 0xf0};
  std::string text;
  for (const char32_t point : points) {
    int rest = encoded_length(point) - 1;
    text += static_cast<char>(kLead[rest] | point >> 6 * rest);
    while (rest-- > 0) text += static_cast<char>(0x80 | (point >> 6 * rest & 0x3f));
  }
  return text;
}

std::string printable(std::string_view text) {
  std::u32string points = code_points(text);
  for (char32_t& point : points) {
    if (within(point, kControls)) point = U' ';
  }
  return to_utf8(points);
}

std::size_t terminal_width(std::string_view text) {
  std::size_t width = 0;
  for (const char32_t point : code_points(text)) {
    if (!within(point, kZeroWidth)) width += within(point, kDoubleWidth) ? 2 : 1;
  }
  return width;
}

std::vector<std::string> wrap(std::string_view text, std::size_t width) {
  std::vector<std::string> lines;
  for (const std::string& word : split(printable(text), ' ')) {
    if (word.empty()) continue;
    if (lines.empty() || terminal_width(lines.back()) + 1 + terminal_width(word) > width) {
      lines.push_back(word);
    } else {
      lines.back() += ' ' + word;
    }
  }
  return lines;
}

std::string escape_xml(std::string_view text) {
  std::string escaped = replace_all(printable(text), "&", "&amp;");
  escaped = replace_all(replace_all(escaped, "<", "&lt;"), ">", "&gt;");
  return replace_all(escaped, "\"", "&quot;");
}

}  // namespace scgen
