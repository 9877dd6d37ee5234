#pragma once

#include <map>

#include "scgen/support/text.h"
#include "tests/estimate/fixtures.h"

namespace scgen {

/// A netlist in tests/reference, and its row of expected.csv.
struct Reference {
  Path netlist;
  std::map<std::string, std::string> row;

  [[nodiscard]] double operator[](const std::string& column) const {
    return std::stod(row.at(column));
  }
  [[nodiscard]] Estimate at(Level level) const {
    return estimate_verilog(netlist, "top", {.liberty = {nangate45()}, .level = level});
  }
};

/// Those of the folder's rows whose netlists it holds.
inline std::vector<Reference> references(const std::string& name, const std::string& ending) {
  const Path folder = source_file("tests/reference") / name;
  const auto lines = split(trim(read_text(folder / "expected.csv", "the table", kMiB)), '\n');
  const std::vector<std::string> columns = split(lines[0], ',');
  std::vector<Reference> found;
  for (const std::string& line : std::span(lines).subspan(1)) {
    const std::vector<std::string> fields = split(line, ',');
    Reference reference{folder / (fields[0] + ending)};
    for (std::size_t i = 0; i < fields.size(); ++i) reference.row[columns[i]] = fields[i];
    if (std::filesystem::exists(reference.netlist)) found.push_back(reference);
  }
  return found;
}

}  // namespace scgen
