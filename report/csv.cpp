#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "scgen/report/formats.h"
#include "scgen/report/unicode.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

std::string quote(std::string_view raw) {
  std::string text = to_utf8(code_points(raw));
  std::ranges::replace(text, '\0', ' ');
  // A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
  if (text.find_first_of("\t\r") == 0 || trim(text).find_first_of("=+-@") == 0) {
    text.insert(0, "'");
  }
  // Some locales split at semicolons, which would start a new cell.
  if (text.find_first_of(",;\"\t\r\n") == std::string::npos) return text;
  return '"' + replace_all(text, "\"", "\"\"") + '"';
}

std::string cell(const Value& value) {
  if (const auto* flag = std::get_if<bool>(&value)) return *flag ? "true" : "false";
  if (const auto* n = std::get_if<std::int64_t>(&value)) return std::to_string(*n);
  if (const auto* text = std::get_if<std::string>(&value)) return quote(*text);
  const auto* x = std::get_if<double>(&value);
  return x != nullptr && std::isfinite(*x) ? fmt::format("{}", *x) : "";
}

std::string record(const std::vector<Value>& values) {
  std::vector<std::string> cells;
  for (const Value& value : values) cells.push_back(cell(value));
  const std::string text = join(cells, ",");
  return (trim(text).empty() ? '"' + text + '"' : text) + "\r\n";  // readers skip blank lines
}

Table as_table(const std::vector<Field>& fields) {
  Table table;
  table.rows.resize(1);
  for (const Field& field : fields) {
    table.columns.push_back({field.key});
    table.rows[0].push_back(field.value);
  }
  return table;
}

/// The position of a table's column among `all`, which is extended if need be.
std::size_t place(std::vector<Column>& all, std::string key) {
  if (key == all.front().key) key += ".1";
  const auto index = std::ranges::find(all, key, &Column::key) - all.begin();
  if (index == std::ssize(all)) all.push_back({key});
  return index;
}

Table stack(const std::vector<Table>& tables) {
  Table all{.columns = {{"table"}}};
  for (const Table& table : tables) {
    std::vector<std::size_t> places;
    for (const Column& column : table.columns) places.push_back(place(all.columns, column.key));
    for (const auto& values : table.rows) {
      auto& row = all.rows.emplace_back(all.columns.size());
      row[0] = table.key;
      for (std::size_t i = 0; i < values.size(); ++i) row[places[i]] = values[i];
    }
  }
  for (auto& row : all.rows) row.resize(all.columns.size());
  return all;
}

Table rectangle(const Report& report) {
  if (report.tables.empty() || std::ranges::any_of(report.fields, is_number, &Field::value)) {
    return as_table(report.fields);
  }
  return report.tables.size() == 1 ? report.tables.front() : stack(report.tables);
}

}  // namespace

std::string render_csv(const Report& report) {
  const Table table = rectangle(report);
  if (table.columns.empty()) return "";
  std::vector<Value> header;
  for (const Column& column : table.columns) header.emplace_back(column.key);
  std::string text = record(header);
  for (const auto& row : table.rows) text += record(row);
  return text;
}

}  // namespace scgen
