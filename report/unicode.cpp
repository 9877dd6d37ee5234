#include "scgen/report/unicode.h"

#include <utf8proc.h>

#include <array>

#include "scgen/support/text.h"

namespace scgen {
namespace {

constexpr char32_t kReplacement = 0xfffd;

/// With the line separators, the overrides of writing direction and what XML forbids.
bool is_control(char32_t point) {
  const utf8proc_property_t& property =
      *utf8proc_get_property(static_cast<utf8proc_int32_t>(point));
  switch (property.bidi_class) {
    case UTF8PROC_BIDI_CLASS_LRE:
    case UTF8PROC_BIDI_CLASS_RLE:
    case UTF8PROC_BIDI_CLASS_LRO:
    case UTF8PROC_BIDI_CLASS_RLO:
    case UTF8PROC_BIDI_CLASS_PDF:
    case UTF8PROC_BIDI_CLASS_LRI:
    case UTF8PROC_BIDI_CLASS_RLI:
    case UTF8PROC_BIDI_CLASS_FSI:
    case UTF8PROC_BIDI_CLASS_PDI:
      return true;
    default:
      return property.category == UTF8PROC_CATEGORY_CC ||
             property.category == UTF8PROC_CATEGORY_ZL ||
             property.category == UTF8PROC_CATEGORY_ZP || point == 0xfffe || point == 0xffff;
  }
}

}  // namespace

std::u32string code_points(std::string_view text) {
  std::u32string points;
  while (!text.empty()) {
    utf8proc_int32_t point = 0;
    const auto length = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                                         std::ssize(text), &point);
    points += length > 0 ? static_cast<char32_t>(point) : kReplacement;
    text.remove_prefix(length > 0 ? length : 1);
  }
  return points;
}

std::string to_utf8(std::u32string_view points) {
  std::string text;
  for (const char32_t point : points) {
    std::array<utf8proc_uint8_t, 4> bytes{};
    const auto length = utf8proc_encode_char(static_cast<utf8proc_int32_t>(point), bytes.data());
    text.append(bytes.begin(), bytes.begin() + length);
  }
  return text;
}

std::string printable(std::string_view text) {
  std::u32string points = code_points(text);
  for (char32_t& point : points) {
    if (is_control(point)) point = U' ';
  }
  return to_utf8(points);
}

std::size_t terminal_width(std::string_view text) {
  std::size_t width = 0;
  for (const char32_t point : code_points(text)) {
    width += utf8proc_charwidth(static_cast<utf8proc_int32_t>(point));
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
