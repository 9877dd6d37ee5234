#include "scgen/support/text.h"

#include <algorithm>

#include "scgen/report/formats.h"
#include "scgen/report/grid.h"
#include "scgen/report/unicode.h"

namespace scgen {
namespace {

constexpr std::size_t kPageWidth = 100;
constexpr std::size_t kLeastWrapWidth = 40;

std::string pad(const std::string& text, std::size_t width, bool right = false) {
  const std::string blank(width - terminal_width(text), ' ');
  return right ? blank + text : text + blank;
}

std::string line(const std::string& text) {
  return text.substr(0, text.find_last_not_of(' ') + 1) + '\n';
}

/// `text` wrapped to the page, with every line starting where `lead` ends.
std::string hanging(const std::string& lead, const std::string& text) {
  const std::size_t indent = terminal_width(lead);
  const std::size_t width = kPageWidth - std::min(indent, kPageWidth - kLeastWrapWidth);
  return line(lead + join(wrap(text, width), '\n' + std::string(indent, ' ')));
}

std::string fields_text(const Grid& grid) {
  const auto& labels = grid.columns[0].cells;
  std::size_t width = 0;
  for (const GridCell& label : labels) width = std::max(width, terminal_width(label.text));
  std::string text;
  for (std::size_t i = 0; i < grid.rows; ++i) {
    text += hanging("  " + pad(labels[i].text, width + 2), grid.columns[1].cells[i].text);
  }
  return text;
}

/// Label, unit if asked for, rule and cells, all of one width.
std::vector<std::string> column_lines(const GridColumn& column, bool with_unit) {
  std::vector<std::string> lines = {column.label};
  if (with_unit) lines.push_back(column.unit);
  const std::size_t rule = lines.size();
  lines.emplace_back();
  for (const GridCell& cell : column.cells) {
    lines.push_back(cell.text + std::string(cell.padding.size(), ' '));
  }
  const std::size_t width = terminal_width(std::ranges::max(lines, {}, terminal_width));
  lines[rule].assign(width, '-');
  for (std::string& text : lines) text = pad(text, width, column.numeric);
  return lines;
}

std::string table_text(const Grid& grid) {
  const bool units =
      std::ranges::any_of(grid.columns, [](const GridColumn& c) { return !c.unit.empty(); });
  std::vector<std::string> lines;
  for (const GridColumn& column : grid.columns) {
    const std::vector<std::string> parts = column_lines(column, units);
    lines.resize(parts.size());
    for (std::size_t i = 0; i < parts.size(); ++i) lines[i] += "  " + parts[i];
  }
  std::string text = grid.title.empty() ? "" : line(grid.title);
  for (const std::string& row : lines) text += line(row);
  for (const std::string& note : grid.notes) text += hanging("  * ", note);
  return text;
}

}  // namespace

std::string render_text(const Report& report) {
  std::vector<std::string> blocks;
  if (!report.title.empty()) blocks.push_back(line(printable(report.title)));
  if (!report.fields.empty())
    blocks.push_back(fields_text(make_grid(report.fields, Units::scaled)));
  for (const Table& table : report.tables)
    blocks.push_back(table_text(make_grid(table, Units::scaled)));
  if (!report.notes.empty()) blocks.emplace_back("Notes\n");
  for (const std::string& note : report.notes) blocks.back() += hanging("  * ", note);
  return join(blocks, "\n");
}

}  // namespace scgen
