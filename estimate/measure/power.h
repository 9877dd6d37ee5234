#pragma once

#include <span>

#include "scgen/estimate/cells/states.h"
#include "scgen/estimate/estimate.h"
#include "scgen/estimate/tools/opensta.h"
#include "scgen/simulate/activity.h"

namespace scgen::estimator {

/// What is known of each net of a netlist.
struct NetFacts {
  std::span<const NetTiming> timing;
  std::span<const Activity> activity;
  double clock_ns = 0;
  std::span<const float> glitches;  // toggles in a cycle beyond the activity's; may be empty
};

[[nodiscard]] std::vector<Activity> with_glitches(std::vector<Activity> settled,
                                                  std::span<const float> glitches);

/// A library cell's power, by the model of OpenSTA 3 but for the chances of its `when` states.
/// Those are taken from what the cell can really do, and not as if its outputs were free.
class PowerModel {
 public:
  /// `cell` must outlive the model.
  explicit PowerModel(const Cell& cell);

  /// The area and power of the cell on `nets`, charging the nets it drives included.
  [[nodiscard]] Cost cost(BusView nets, const NetFacts& facts) const;

 private:
  class Use;
  struct Table {
    std::vector<std::uint32_t> states;  // in which it applies
    double weight = 1;
  };

  [[nodiscard]] double leakage_in(const CellStates& states, std::size_t state) const;

  const Cell* cell_;
  std::vector<int> free_pins_;
  std::vector<double> leakage_uw_;          // by state
  std::vector<std::vector<Table>> tables_;  // by pin, beside its energies
};

/// PowerModel::cost for a single use of a cell.
[[nodiscard]] Cost cost_of(const Cell& cell, BusView nets, const NetFacts& facts);

}  // namespace scgen::estimator
