#pragma once

#include <vector>

#include "scgen/estimate/measure/ledger.h"
#include "scgen/estimate/roll_up/glitches.h"
#include "scgen/estimate/roll_up/sampling.h"
#include "scgen/estimate/roll_up/unit_layout.h"

namespace scgen::estimator {

/// What is known of the nets of a rolled-up design.
struct DesignFacts {
  std::vector<std::vector<NetTiming>> timing;  // by group, as are these
  std::vector<std::vector<Activity>> activity;
  std::vector<NetTiming> top_timing;
  std::vector<Activity> top_activity;
  DesignGlitches glitches;  // empty at Level::synthesis
  double clock_ns = 0;
  MacroActivities macros;
};

/// Gives the nets between units the slews and activity of their groups' outputs.
[[nodiscard]] DesignFacts facts_of(const MappedUnits& units, const Wiring& wiring,
                                   std::vector<std::vector<NetTiming>> timing,
                                   DesignActivity sampled, double clock_ns);

/// The costs that were added, for a floorplan.
struct Charges {
  std::vector<std::vector<Cost>> groups;  // by cell of one unit
  std::vector<Cost> srams;                // by unit
  std::vector<Cost> wiring;               // by cell
};

/// Adds the units, and the top level's buffers and ties to the layers that they feed. A job of the
/// design takes `cycles`.
Charges charge(Ledger& ledger, const MappedUnits& units, const Wiring& wiring,
               const DesignFacts& facts, int cycles);

/// Adds the clock tree, the core and the floorplan. `units` are those that were laid out.
void charge_layout(Ledger& ledger, const MappedUnits& units, const UnitLayout& layout,
                   const Charges& charges, double clock_ns);

}  // namespace scgen::estimator
