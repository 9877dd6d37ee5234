#pragma once

// The controller of one folded layer, which keeps to fold/schedule.h.

#include "scgen/generators/fold/schedule.h"
#include "scgen/generators/layer/ports.h"

namespace scgen {

/// In the layer's scope.
struct Sequence {
  Folding folding;
  Net resting = kZero;   // resets the neurons and their random sources
  Net clearing = kZero;  // the counts return to 0
  Net counting = kZero;
  Net segment_end = kZero;
  Net finishing = kZero;  // the layer's last cycle
  Net fetching = kZero;
  Net fetching_weights = kZero;
  Net storing = kZero;
  Bus time;  // within the phase
  Bus position_pass;
  Bus group;
  Bus position_lines;  // the same two as a line for each value
  Bus group_lines;
};

/// `go` begins the layer's first pass in the next cycle. Without it, `restart` stops the layer.
[[nodiscard]] Sequence add_sequencer(Scope& s, const PlannedLayer& at, const Folding& folding,
                                     const Signal& restart, const Signal& go);

/// Reading some rows of a memory in the first cycles of the fetch phase.
struct Fetch {
  Net reading = kZero;
  Bus row;    // 0 at other times
  Bus lines;  // each is 1 while its row stands on the memory's output
};

[[nodiscard]] Fetch add_fetch(Scope& s, const PlannedLayer& at, const std::string& name, Net active,
                              const Bus& time, int rows);

}  // namespace scgen
