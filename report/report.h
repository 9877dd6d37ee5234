#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <variant>
#include <vector>

// A report is plain data. A `key` is what programs read (JSON members, CSV headers), so it carries
// its unit: "area_um2". A `label` and a `unit` are what people read: "Area", "µm²". All text is
// UTF-8 and is never taken as markup.

namespace scgen {

using Value = std::variant<std::monostate, bool, std::int64_t, double, std::string>;

struct Field {
  std::string key;
  std::string label;
  std::string unit;
  Value value;

  bool operator==(const Field&) const = default;
};

struct Column {
  std::string key;
  std::string label;
  std::string unit;

  bool operator==(const Column&) const = default;
};

struct Table {
  std::string key;
  std::string title;
  std::vector<Column> columns;
  std::vector<std::vector<Value>> rows;  // one value for each column
  std::vector<std::string> notes;

  bool operator==(const Table&) const = default;
};

struct Point {
  double x = 0;
  double y = 0;
  std::string label;  // drawn beside the point

  bool operator==(const Point&) const = default;
};

enum class SeriesStyle { lines, points, both };

struct Series {
  std::string name;  // in the legend, unless empty
  std::vector<Point> points;
  SeriesStyle style = SeriesStyle::both;

  bool operator==(const Series&) const = default;
};

struct Bar {
  std::string label;
  double value = 0;

  bool operator==(const Bar&) const = default;
};

/// A rectangle of a floorplan; (x, y) is its bottom left corner. Later ones cover earlier ones.
struct Region {
  std::string label;  // drawn inside, if it fits
  double x_um = 0;
  double y_um = 0;
  double width_um = 0;
  double height_um = 0;
  double value = 0;  // its shade; NaN draws only the outline, as for the core

  bool operator==(const Region&) const = default;
};

/// Curves if it has `series`; a horizontal bar chart, first bar on top, if it has `bars`; a
/// floorplan, which names its own axes, if it has `regions`.
struct Plot {
  std::string key;
  std::string title;  // a caption: HTML shows it, the drawing does not
  std::string x_label;
  std::string y_label;
  bool log_x = false;
  bool log_y = false;
  std::vector<Series> series;
  std::vector<Bar> bars;
  std::vector<Region> regions;
  std::string shade_label;  // what the regions' values are, with their unit
  bool log_shade = false;

  bool operator==(const Plot&) const = default;
};

/// Fields and tables need distinct keys, other than schema_version, title, command, notes and
/// warnings.
struct Report {
  std::string title;
  std::string command;  // regenerates the report
  std::vector<Field> fields;
  std::vector<Table> tables;
  std::vector<Plot> plots;
  std::vector<std::string> notes;
  std::vector<std::string> warnings;  // clauses, with no capital or full stop

  bool operator==(const Report&) const = default;
};

/// Adds the notes, warnings or tables that `to` does not have yet.
template <class Item>
void append_new(std::vector<Item>& to, const std::vector<Item>& from) {
  for (const Item& item : from) {
    if (std::ranges::find(to, item) == to.end()) to.push_back(item);
  }
}

[[nodiscard]] bool is_number(const Value& value);

/// Throws if keys clash or a row's length differs from its table's.
void check(const Report& report);

}  // namespace scgen
