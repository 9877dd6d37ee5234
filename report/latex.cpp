// Without graphicx or longtable a table cannot be scaled or run over pages, so it is laid out here:
// long text wraps, the font shrinks, and what still does not fit goes on in further floats.

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "scgen/report/formats.h"
#include "scgen/report/grid.h"
#include "scgen/report/latex_text.h"
#include "scgen/report/unicode.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

struct Fit {
  double width_em;
  std::string_view environment;
  std::string_view font;
};

// What the standard classes hold at 10 to 12 pt: first in one of two columns, then across a page.
constexpr Fit kFits[] = {{22, "table", "\\small"},
                         {35, "table*", "\\small"},
                         {38.5, "table*", "\\footnotesize"},
                         {42, "table*", "\\scriptsize"}};
constexpr double kPageEm = std::end(kFits)[-1].width_em;
constexpr double kGapEm = 1;
constexpr double kWidestTextEm = 20;
constexpr double kNarrowestTextEm = 10;
constexpr double kLinesPerFloat = 34;
constexpr std::size_t kFloatsPerFlush = 12;  // LaTeX can hold back only so many

struct SetColumn {
  const GridColumn* source = nullptr;
  std::vector<std::string> heading;  // its lines
  double width_em = 0;
  bool wraps = false;
};

using Panel = std::vector<SetColumn>;

struct Rows {
  std::size_t begin = 0;
  std::size_t end = 0;
};

double cell_width_em(const GridColumn& column, const GridCell& cell) {
  const bool has_minus = column.numeric && cell.text.starts_with('-');
  return latex_width_em(cell.text + cell.padding) + (has_minus ? 0.5 : 0);
}

SetColumn set_column(const GridColumn& column, double limit_em) {
  SetColumn set{.source = &column};
  for (const GridCell& cell : column.cells) {
    set.width_em = std::max(set.width_em, cell_width_em(column, cell));
  }
  const double letters = 2 * std::clamp(set.width_em, 5.0, limit_em);
  set.heading = wrap(column.label, static_cast<std::size_t>(letters));
  if (!column.unit.empty()) set.heading.push_back(column.unit);
  for (const std::string& line : set.heading) {
    set.width_em = std::max(set.width_em, latex_width_em(line));
  }
  set.wraps = set.width_em > (column.numeric ? kWidestTextEm : limit_em);
  if (set.wraps) set.width_em = limit_em;
  return set;
}

double width_em(const Panel& panel) {
  double width = -kGapEm;
  for (const SetColumn& column : panel) width += column.width_em + kGapEm;
  return width;
}

Panel set_columns(const Grid& grid, double limit_em) {
  Panel panel;
  for (const GridColumn& column : grid.columns) panel.push_back(set_column(column, limit_em));
  return panel;
}

/// Groups of columns that fit a page, each starting with the table's first column.
std::vector<Panel> split_columns(const Grid& grid) {
  Panel all;
  for (const double limit_em : {kWidestTextEm, 15.0, kNarrowestTextEm}) {
    all = set_columns(grid, limit_em);
    if (width_em(all) <= kPageEm) return {all};
  }
  std::vector<Panel> panels = {{all.front()}};
  for (std::size_t i = 1; i < all.size(); ++i) {
    if (width_em(panels.back()) + kGapEm + all[i].width_em > kPageEm) {
      panels.push_back({all.front()});
    }
    panels.back().push_back(all[i]);
  }
  return panels;
}

double row_lines(const Panel& panel, std::size_t row) {
  constexpr double kRaggedFill = 0.8;
  double lines = 1;
  for (const SetColumn& column : panel) {
    const double share = latex_width_em(column.source->cells[row].text) / column.width_em;
    if (column.wraps && share > 1) lines = std::max(lines, std::ceil(share / kRaggedFill));
  }
  return lines;
}

std::vector<Rows> split_rows(const Panel& panel, std::size_t rows) {
  std::vector<Rows> parts(1);
  double lines = 0;
  for (std::size_t row = 0; row < rows; ++row) {
    const double height = row_lines(panel, row);
    if (lines > 0 && lines + height > kLinesPerFloat) {
      parts.push_back({row, row});
      lines = 0;
    }
    lines += height;
    ++parts.back().end;
  }
  return parts;
}

std::string cell_latex(const SetColumn& column, std::size_t row) {
  const auto& [text, padding] = column.source->cells[row];
  const bool has_minus = column.source->numeric && text.starts_with('-');
  std::string latex = has_minus ? "$-$" + escape_latex(text.substr(1)) : escape_latex(text);
  if (column.wraps) return "\\raggedright " + latex;
  return padding.empty() ? latex : latex + "\\phantom{" + padding + '}';
}

std::string heading_latex(const SetColumn& column) {
  if (column.wraps) return "\\raggedright " + escape_latex(column.source->heading());
  std::vector<std::string> lines;
  for (const std::string& line : column.heading) lines.push_back(escape_latex(line));
  if (lines.size() <= 1) return join(lines, "");
  return fmt::format("\\begin{{tabular}}[b]{{@{{}}{}@{{}}}}{}\\end{{tabular}}",
                     column.source->numeric ? 'r' : 'l', join(lines, "\\\\"));
}

std::string tabular(const Panel& panel, Rows rows) {
  std::string kinds;
  std::vector<std::string> headings;
  for (const SetColumn& column : panel) {
    kinds += column.wraps             ? fmt::format("p{{{}em}}", column.width_em)
             : column.source->numeric ? "r"
                                      : "l";
    headings.push_back(heading_latex(column));
  }
  // \raggedright takes over \\ within its cell.
  const std::string end_row = panel.back().wraps ? " \\tabularnewline\n" : " \\\\\n";
  std::string latex = "\\begin{tabular}{@{}" + kinds + "@{}}\n\\toprule\n";
  latex += join(headings, " & ") + end_row + "\\midrule\n";
  for (std::size_t row = rows.begin; row < rows.end; ++row) {
    std::vector<std::string> cells;
    for (const SetColumn& column : panel) cells.push_back(cell_latex(column, row));
    latex += join(cells, " & ") + end_row;
  }
  return latex + "\\bottomrule\n\\end{tabular}\n";
}

std::string caption(const Grid& grid, bool first) {
  if (!first) return "\\caption{" + escape_latex(grid.title) + " (continued)}\n";
  std::string label = grid.key;
  std::ranges::replace_if(
      label, [](unsigned char c) { return std::isalnum(c) == 0; }, '-');
  return "\\caption{" + escape_latex(grid.title) + "}\n" +
         (label.empty() ? "" : "\\label{tab:" + label + "}\n");
}

std::string notes_latex(const std::vector<std::string>& notes, double table_em) {
  if (notes.empty()) return "";
  std::string latex =
      fmt::format("\\par\\smallskip\\parbox{{{:.0f}em}}{{\\raggedright\\scriptsize\n",
                  std::floor(std::max(table_em, kWidestTextEm)));
  for (const std::string& note : notes) latex += escape_latex(note) + "\\par\n";
  return latex + "}\n";
}

void add_floats(const Grid& grid, std::vector<std::string>& floats) {
  if (grid.columns.empty()) return;
  const std::size_t first = floats.size();
  const std::vector<Panel> panels = split_columns(grid);
  const double widest = width_em(std::ranges::max(panels, {}, width_em));
  const Fit& fit = *std::find_if(std::begin(kFits), std::end(kFits) - 1,
                                 [&](const Fit& f) { return widest <= f.width_em; });
  for (const Panel& panel : panels) {
    for (const Rows rows : split_rows(panel, grid.rows)) {
      const bool last = &panel == &panels.back() && rows.end == grid.rows;
      floats.push_back(fmt::format(
          "\\begin{{{0}}}[tp]\n\\centering\n{1}\\smallskip{2}\\setlength{{\\tabcolsep}}{{{3}em}}\n"
          "{4}{5}\\end{{{0}}}\n",
          fit.environment, caption(grid, floats.size() == first), fit.font, kGapEm / 2,
          tabular(panel, rows), last ? notes_latex(grid.notes, width_em(panel)) : ""));
    }
  }
}

std::string comment(std::string_view text) {
  return text.empty() ? "" : "% " + printable(text) + '\n';
}

}  // namespace

std::string render_latex(const Report& report) {
  std::vector<Grid> grids;
  if (!report.fields.empty()) grids.push_back(make_grid(report.fields));
  for (const Table& table : report.tables) grids.push_back(make_grid(table));
  if (grids.empty()) grids.push_back(make_grid(report.fields));
  std::ranges::copy(report.notes, std::back_inserter(grids.front().notes));

  std::vector<std::string> floats;
  for (Grid& grid : grids) {
    if (grid.title.empty()) grid.title = report.title;
    add_floats(grid, floats);
  }
  std::string latex = comment(report.command) + "% Needs \\usepackage{booktabs}.\n";
  for (std::size_t i = 0; i < floats.size(); ++i) {
    latex += (i > 0 && i % kFloatsPerFlush == 0 ? "\\clearpage\n\n" : "\n") + floats[i];
  }
  return latex;
}

}  // namespace scgen
