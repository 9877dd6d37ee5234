#pragma once

// The adapter for Yosys. Each call runs in a process of its own. Yosys never reads the Liberty
// files, whose syntax it is strict about: ABC gets a genlib file written from the Library.

#include <string>

#include "scgen/estimate/synthesis/logic.h"
#include "scgen/support/files.h"

namespace scgen::estimator {

enum class Goal { area, delay };

/// Maps the gates of logic that has no adders and no registers left.
[[nodiscard]] CellNetlist map_gates(const Logic& logic, const Library& library, Goal goal);

inline constexpr std::size_t kMaxVerilogBytes = 64 * kMiB;  // in one file

struct VerilogFile {
  Path path;
  std::string text;

  /// By its name.
  [[nodiscard]] bool is_system_verilog() const;
};

struct VerilogParameter {
  std::string name;
  std::string value;
};

struct VerilogSource {
  Path path;
  std::string text;
  std::string top;  // empty for the only module that nothing instantiates
  std::vector<VerilogFile> more_files;
  std::vector<VerilogParameter> parameters;  // of the top module

  [[nodiscard]] std::vector<VerilogFile> files() const;
};

struct VerilogDesign {
  std::string top;
  Logic logic;
  bool only_cells = false;  // the file is a netlist of library cells
  std::vector<std::string> warnings;
  std::vector<std::string> notes;

  static auto fields(auto& self) {
    return std::tie(self.top, self.logic, self.only_cells, self.warnings, self.notes);
  }
};

/// Flattens a user's design to gates, registers and the library cells it names. The goal chooses
/// between ripple-carry and look-ahead adders.
[[nodiscard]] VerilogDesign read_verilog(const VerilogSource& source, const Library& library,
                                         Goal goal);

/// All that ABC says of its version: the number is always 1.01, and only the date tells.
[[nodiscard]] const std::string& abc_version();
/// With ABC's.
[[nodiscard]] std::string yosys_version();

}  // namespace scgen::estimator
