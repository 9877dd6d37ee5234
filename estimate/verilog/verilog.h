#pragma once

#include <string>
#include <vector>

#include "scgen/estimate/estimate.h"

namespace scgen {

/// A user's design.
struct VerilogRequest {
  std::vector<Path> files;              // macros carry over from each to the next
  std::string top;                      // if empty, the only top module
  std::vector<std::string> parameters;  // of the top module, each NAME=VALUE
  std::vector<std::string> resets;      // each NAME:low, NAME:high, NAME or none
};

/// An estimate, and what was made of the design to get it.
struct VerilogEstimate {
  Estimate estimate;
  std::string top;
  std::vector<std::string> clocks;
  std::vector<std::string> resets;  // each NAME:low or NAME:high
  std::vector<std::string> notes;   // sentences
};

/// Measures the design as a block. If it holds only library cells it is measured as it stands.
[[nodiscard]] VerilogEstimate estimate_verilog(const VerilogRequest& request,
                                               const Conditions& conditions);

}  // namespace scgen
