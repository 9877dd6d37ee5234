#include "scgen/report/grid.h"

#include <algorithm>

#include "scgen/report/number.h"
#include "scgen/report/render.h"
#include "scgen/report/unicode.h"

namespace scgen {
namespace {

// A column with longer text among its numbers is set as text.
constexpr std::size_t kMaxTextAmongNumbers = 16;

std::string name(const std::string& label, const std::string& key) {
  return printable(label.empty() ? key : label);
}

std::size_t fraction_length(const std::string& number) {
  return number.size() - std::min(number.find('.'), number.size());
}

bool reads_as_numbers(const std::vector<Value>& values) {
  return std::ranges::any_of(values, is_number) && std::ranges::none_of(values, [](const Value& v) {
           return !is_number(v) && terminal_width(display(v)) > kMaxTextAmongNumbers;
         });
}

/// Trailing zeros stay as far as another value of the column needs that many decimals.
std::vector<GridCell> make_cells(const std::vector<Value>& values) {
  int decimals = 0;
  for (const Value& value : values) {
    if (const auto* x = std::get_if<double>(&value)) {
      decimals = std::max(decimals, needed_decimals(*x));
    }
  }
  std::vector<GridCell> cells;
  for (const Value& value : values) {
    const auto* x = std::get_if<double>(&value);
    cells.push_back({x != nullptr ? format_number(*x, std::min(decimals, significant_decimals(*x)))
                                  : display(value)});
  }
  return cells;
}

void align_points(const std::vector<Value>& values, std::vector<GridCell>& cells) {
  std::size_t longest = 0;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (is_number(values[i])) longest = std::max(longest, fraction_length(cells[i].text));
  }
  if (longest == 0) return;
  const std::string fraction = '.' + std::string(longest - 1, '0');
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (is_number(values[i])) cells[i].padding = fraction.substr(fraction_length(cells[i].text));
  }
}

GridColumn make_column(const Column& column, const std::vector<Value>& values) {
  GridColumn made{.label = name(column.label, column.key),
                  .unit = column.unit.empty() ? "" : '(' + printable(column.unit) + ')',
                  .numeric = reads_as_numbers(values),
                  .cells = make_cells(values)};
  if (made.numeric) align_points(values, made.cells);
  return made;
}

}  // namespace

Grid make_grid(const Table& table) {
  Grid grid{.key = table.key, .title = printable(table.title), .rows = table.rows.size()};
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    std::vector<Value> values;
    for (const auto& row : table.rows) values.push_back(row[i]);
    grid.columns.push_back(make_column(table.columns[i], values));
  }
  for (const std::string& note : table.notes) grid.notes.push_back(printable(note));
  return grid;
}

Grid make_grid(const std::vector<Field>& fields) {
  Table table{.columns = {{.label = "Quantity"}, {.label = "Value"}}};
  for (const Field& field : fields) {
    const bool bare = field.unit.empty() || std::holds_alternative<std::monostate>(field.value);
    const std::string unit = bare ? "" : field.unit == "%" ? "%" : ' ' + field.unit;
    table.rows.push_back({name(field.label, field.key), display(field.value) + unit});
  }
  return make_grid(table);
}

}  // namespace scgen
