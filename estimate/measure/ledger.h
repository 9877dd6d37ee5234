#pragma once

#include <map>
#include <string>
#include <vector>

#include "scgen/estimate/cells/cell_simulator.h"
#include "scgen/estimate/layout/core.h"
#include "scgen/estimate/layout/power_map.h"
#include "scgen/estimate/measure/macro_activity.h"
#include "scgen/estimate/measure/power.h"
#include "scgen/estimate/measure/session.h"
#include "scgen/netlist/elaborate.h"

namespace scgen::estimator {

/// The first name of a unit's path.
[[nodiscard]] std::string layer_of(const Unit& unit);

/// Adds up an Estimate.
class Ledger {
 public:
  explicit Ledger(const Context& context) : context_(context) {}

  /// Parts are listed in the order of their first mention.
  void add(const std::string& layer, const std::string& kind, const Cost& cost);
  /// Returns the cost of one of them.
  Cost add_cell(const std::string& layer, const std::string& kind, const CellNetlist& netlist,
                const CellUse& use, const NetFacts& facts, std::int64_t copies = 1);
  [[nodiscard]] const SramEstimate& sram_of(const Unit& unit);
  /// Every word is read once in a job of `cycles`.
  Cost add_sram(const Unit& unit, int cycles);
  /// With the reads and writes of a job of `cycles`.
  Cost add_macro(const Unit& unit, const MacroActivity& activity, int cycles);
  /// The SRAM model ends at a macro's pins. This adds the `loads` on its output bits.
  Cost add_macro_outputs(const Unit& unit, const MacroActivity& activity,
                         std::span<const Load> loads);
  /// For the clock pins added so far, with no wires.
  void add_clock_tree();
  /// Once all else is added.
  void add_layout(const Core& core, double wire_length_um, const PowerMap& map);
  void warn(const std::string& warning);

  [[nodiscard]] Estimate finish(const Timing& timing, std::vector<PathStep> path,
                                const std::string& activity) &&;

 private:
  Cost add_memory(const Unit& unit, double access_uw);
  [[nodiscard]] MacroUse& use_of(const Unit& macro);
  [[nodiscard]] const PowerModel& model_of(int type);
  void warn_of_gaps(const Cell& cell);

  const Context& context_;
  Estimate estimate_;
  std::map<int, std::int64_t> counts_;  // by cell type
  std::map<std::pair<int, int>, SramEstimate> srams_;
  std::map<std::pair<int, int>, std::int64_t> clock_pins_;  // by cell type and pin
  std::map<int, PowerModel> models_;                        // by cell type
};

/// The path of `timing` in words; `scope` starts every pin's name.
[[nodiscard]] std::vector<PathStep> path_steps(const Timing& timing, const CellNetlist& netlist,
                                               const Library& library,
                                               const std::string& scope = "");

/// Carries slew and activity from the sources of a netlist of buffers and ties to its other nets.
/// `timing` comes back with the loads too.
void propagate_through_buffers(const CellNetlist& netlist, const Library& library,
                               std::span<const Load> loads, std::vector<NetTiming>& timing,
                               std::vector<Activity>& activity);

}  // namespace scgen::estimator
