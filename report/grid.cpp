#include "scgen/report/grid.h"

#include <algorithm>
#include <cmath>

#include "scgen/report/notation.h"
#include "scgen/report/render.h"
#include "scgen/report/topics.h"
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

/// The sizes of the finite numbers among `values`.
std::vector<double> magnitudes(const std::vector<Value>& values) {
  std::vector<double> sizes;
  for (const Value& value : values) {
    if (const auto* n = std::get_if<std::int64_t>(&value))
      sizes.push_back(std::abs(static_cast<double>(*n)));
    if (const auto* x = std::get_if<double>(&value); x != nullptr && std::isfinite(*x)) {
      sizes.push_back(std::abs(*x));
    }
  }
  return sizes;
}

std::vector<Value> column_values(const Table& table, std::size_t column) {
  std::vector<Value> values;
  for (const auto& row : table.rows) values.push_back(row[column]);
  return values;
}

/// Columns of one unit and of a like size are there to be compared, so they share a notation.
Notation column_notation(const Table& table, std::size_t index) {
  constexpr double kLikeSize = 100;
  const Column& column = table.columns[index];
  const std::vector<double> own = magnitudes(column_values(table, index));
  // Text among the numbers, such as "3 to 5", cannot be scaled with them.
  const bool has_figures_in_text = std::ranges::any_of(table.rows, [&](const auto& row) {
    const auto* text = std::get_if<std::string>(&row[index]);
    return text != nullptr && text->find_first_of("0123456789") != std::string::npos;
  });
  if (own.empty() || is_setting(column.key) || has_figures_in_text) return {column.unit};
  std::vector<double> all = own;
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    if (i == index || column.unit.empty() || table.columns[i].unit != column.unit) continue;
    const std::vector<double> other = magnitudes(column_values(table, i));
    const double ratio = other.empty() ? 0 : std::ranges::max(other) / std::ranges::max(own);
    if (ratio < kLikeSize && ratio > 1 / kLikeSize)
      all.insert(all.end(), other.begin(), other.end());
  }
  return notation_for(column.unit, all,
                      is_breakdown(table) ? Rounding::parts_of_whole : Rounding::separate);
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

GridColumn make_column(const Column& column, const std::vector<Value>& values,
                       const Notation& notation) {
  GridColumn made{.label = name(column.label, column.key),
                  .unit = notation.unit.empty() ? "" : '(' + printable(notation.unit) + ')',
                  .numeric = reads_as_numbers(values)};
  for (std::string& text : notation.write(values)) made.cells.push_back({std::move(text)});
  if (made.numeric) align_points(values, made.cells);
  return made;
}

}  // namespace

Grid make_grid(const Table& table) { return make_grid(table, Units::given); }

Grid make_grid(const Table& table, Units units) {
  Grid grid{.key = table.key, .title = printable(table.title), .rows = table.rows.size()};
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    const Column& column = table.columns[i];
    const Notation notation =
        units == Units::scaled ? column_notation(table, i) : Notation{column.unit};
    grid.columns.push_back(make_column(column, column_values(table, i), notation));
  }
  for (const std::string& note : table.notes) grid.notes.push_back(printable(note));
  return grid;
}

Grid make_grid(const std::vector<Field>& fields) { return make_grid(fields, Units::given); }

Grid make_grid(const std::vector<Field>& fields, Units units) {
  Table table{.columns = {{.label = "Quantity"}, {.label = "Value"}}};
  for (const Field& field : fields) {
    const bool bare = field.unit.empty() || std::holds_alternative<std::monostate>(field.value);
    const Notation notation = units == Units::scaled && !is_setting(field.key)
                                  ? notation_for(field.unit, magnitudes({field.value}))
                                  : Notation{field.unit};
    const std::string unit = bare ? "" : field.unit == "%" ? "%" : ' ' + notation.unit;
    table.rows.push_back({name(field.label, field.key), notation.write({field.value})[0] + unit});
  }
  return make_grid(table);
}

}  // namespace scgen
