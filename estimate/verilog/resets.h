#pragma once

#include <optional>
#include <string>
#include <vector>

#include "scgen/estimate/cells/cell_netlist.h"
#include "scgen/estimate/measure/stimulus.h"

namespace scgen::estimator {

/// What the user said of resets.
struct ResetChoices {
  struct Choice {
    std::string name;
    std::optional<bool> level;
  };
  std::vector<Choice> given;
  bool find_others = true;

  /// Each is NAME, NAME:low, NAME:high or none. Refuses anything else.
  [[nodiscard]] static ResetChoices parse(const std::vector<std::string>& words);
};

/// The reset inputs of a netlist whose clocks are known, with the levels at which its logic resets.
/// docs/verilog.md has the rules.
[[nodiscard]] std::vector<Reset> find_resets(const CellNetlist& netlist, const Library& library,
                                             const ResetChoices& choices,
                                             std::vector<std::string>& warnings);

}  // namespace scgen::estimator
