#pragma once

// The netlist behind an estimate, as files for other tools.

#include <optional>
#include <string>
#include <vector>

#include "scgen/estimate/estimate.h"
#include "scgen/netlist/verilog.h"

namespace scgen {

/// The files are named relative to their folder.
struct MappedDesign {
  Estimate estimate;
  /// Only instances and wires, with the source's ports. It has the broadcast buffers and no clock
  /// tree. SRAMs are instances of the modules that write_srams gives for the same options.
  std::string verilog = "mapped.v";
  /// The activity of its nets and of its cells' pins, under the instance `saif_instance`.
  std::string saif = "mapped.saif";
  std::string saif_instance;
  /// Simulation models of the cells used. Their flip-flops start at 0 and store an unknown as 0.
  std::string cell_models = "cells.v";
  /// For Yosys 0.23, which rejects some real libraries: the usable cells in one plain file, with
  /// their areas and functions and coarse delay tables. Not for timing.
  std::string synthesis_liberty = "cells_synthesis.lib";
  /// For timing: the library's own files, unpacked and without their default wire-load model,
  /// to be read in this order.
  std::vector<std::string> timing_liberty;
  double time_unit_ns = 1;  // the units of the first, which an SDC file must use
  double capacitance_unit_ff = 1;
  bool saif_has_every_pin = true;  // past a million cells it has only the top module's nets

  /// At Level::layout, `estimate` and the files above are those of Level::timed, and this is the
  /// layout's. A block or a small network is placed flat, and gets the two files.
  std::optional<Estimate> layout;
  bool is_placed_flat = false;
  std::string layout_verilog = "layout.v";  // with its repeaters and clock tree
  std::string layout_spef = "layout.spef";
};

/// Estimates `top` as estimate() does and writes what was estimated into `folder`, which must
/// exist. Modules are named by `names`, as write_verilog names them.
[[nodiscard]] MappedDesign write_mapped_design(const ModulePtr& top, const Conditions& conditions,
                                               Method method,
                                               const std::optional<Workload>& workload,
                                               const VerilogOptions& names, const Path& folder);

}  // namespace scgen
