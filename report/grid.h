#pragma once

#include <string>
#include <vector>

#include "scgen/report/report.h"

namespace scgen {

struct GridCell {
  std::string text;
  std::string padding;  // characters whose width, left blank after the text, aligns decimal points
};

struct GridColumn {
  std::string label;
  std::string unit;  // in brackets, or empty
  bool numeric = false;
  std::vector<GridCell> cells;

  [[nodiscard]] std::string heading() const { return unit.empty() ? label : label + ' ' + unit; }
};

/// A table as people read it, in printable text: what text, Markdown, LaTeX and HTML share.
struct Grid {
  std::string key;
  std::string title;
  std::vector<GridColumn> columns;
  std::size_t rows = 0;
  std::vector<std::string> notes;
};

/// Whether figures stay in the units of their keys, or take those that suit their size.
enum class Units { given, scaled };

[[nodiscard]] Grid make_grid(const Table& table);
[[nodiscard]] Grid make_grid(const Table& table, Units units);

/// The fields in two columns: the label, and the value with its unit.
[[nodiscard]] Grid make_grid(const std::vector<Field>& fields);
[[nodiscard]] Grid make_grid(const std::vector<Field>& fields, Units units);

}  // namespace scgen
