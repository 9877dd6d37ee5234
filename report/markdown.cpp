#include "scgen/report/formats.h"
#include "scgen/report/grid.h"
#include "scgen/report/unicode.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

std::string escape(std::string_view text) {
  constexpr std::string_view kMarkup = "\\`*_[]<>|&~$#";
  std::string escaped;
  for (const char c : printable(text)) {
    if (kMarkup.find(c) != std::string_view::npos) escaped += '\\';
    escaped += c;
  }
  return escaped;
}

std::string bullets(const std::vector<std::string>& notes) {
  std::string text;
  for (const std::string& note : notes) {
    std::string item(trim(escape(note)));
    // "- a" and "1. a" would start a list of their own.
    const std::size_t mark = item.find_first_not_of("0123456789");
    if (mark != std::string::npos && item.find_first_of("-+.)") == mark) item.insert(mark, "\\");
    text += "- " + item + '\n';
  }
  return text;
}

std::string pipe_table(const Grid& grid) {
  if (grid.columns.empty()) return "";
  std::vector<std::string> lines(grid.rows + 2, "|");
  for (const GridColumn& column : grid.columns) {
    lines[0] += ' ' + escape(column.heading()) + " |";
    lines[1] += column.numeric ? " ---: |" : " :--- |";
    for (std::size_t i = 0; i < grid.rows; ++i) {
      lines[i + 2] += ' ' + escape(column.cells[i].text) + " |";
    }
  }
  return join(lines, "\n") + '\n';
}

}  // namespace

std::string render_markdown(const Report& report) {
  std::vector<std::string> blocks;
  if (!report.title.empty()) blocks.push_back("# " + escape(report.title) + '\n');
  if (!report.command.empty()) blocks.push_back("    " + printable(report.command) + '\n');
  if (!report.fields.empty()) blocks.push_back(pipe_table(make_grid(report.fields, Units::scaled)));
  for (const Table& table : report.tables) {
    if (!table.title.empty()) blocks.push_back("## " + escape(table.title) + '\n');
    blocks.push_back(pipe_table(make_grid(table, Units::scaled)));
    if (!table.notes.empty()) blocks.push_back(bullets(table.notes));
  }
  if (!report.notes.empty()) blocks.push_back("## Notes\n\n" + bullets(report.notes));
  return join(blocks, "\n");
}

}  // namespace scgen
