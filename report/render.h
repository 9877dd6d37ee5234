#pragma once

#include <string>
#include <string_view>

#include "scgen/report/report.h"

namespace scgen {

enum class Format { text, json, csv, markdown, latex, html };

/// A format by its name, in any case.
[[nodiscard]] Format parse_format(std::string_view text);

/// The whole document. JSON and CSV have full precision, and LaTeX four significant digits; text,
/// Markdown and HTML scale units to suit the figures (see notation.h).
/// CSV is one table: the fields if any is a number, else the tables. Only HTML shows the plots,
/// and needs gnuplot for them.
[[nodiscard]] std::string render(const Report& report, Format format);

/// A value as people read it: four significant digits, every integer digit, thousands separated.
[[nodiscard]] std::string display(const Value& value);

}  // namespace scgen
