#pragma once

// A user's Liberty file, respelt for Debian's OpenSTA. That rejects syntax which later versions
// and commercial tools accept, and it misreads a unit such as "1.0ns" without stopping.

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "scgen/support/files.h"

namespace scgen::estimator {

/// The conditions that a library's figures are for.
struct LibertyCorner {
  std::string name;
  double volts = 0;  // 0 if it gives none
  std::optional<double> celsius;
  std::optional<double> process;
  std::map<std::string, double> supply_volts;  // by the names in its voltage_map
};

/// What OpenSTA does not keep of a cell.
struct LibertyCell {
  std::size_t digest = 0;                     // of its text
  std::vector<std::string> leakage_supplies;  // of each leakage_power group in turn
};

/// One library group.
struct LibertyFile {
  Path path;
  std::string text;
  std::map<int, std::string> cell_from_line;  // of `text`; "" where a cell has ended
  std::map<std::string, std::string> faults;  // by cell: what had to be left out of it
  bool has_capacitance_unit = false;
  bool has_leakage_unit = false;
  LibertyCorner corner;
  std::map<std::string, LibertyCell> cells;
};

/// The libraries in a file, with what they include pasted in, their k-factors applied and no
/// default wire-load model.
/// Refuses bad syntax and unknown units.
[[nodiscard]] std::vector<LibertyFile> read_liberty_file(const Path& path);

/// The same, with `text_of` in place of the file system.
[[nodiscard]] std::vector<LibertyFile> read_liberty_file(
    const Path& path, const std::function<std::string(const Path&)>& text_of);

}  // namespace scgen::estimator
