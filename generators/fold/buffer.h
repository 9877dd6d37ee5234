#pragma once

// Where counts wait between folded layers. Registers stand in the layer that writes them. Macros,
// a word for each position of the map, stand in the layer that reads them, which gets the other's
// half of their port as its input.

#include <vector>

#include "scgen/generators/fold/patch.h"
#include "scgen/generators/fold/sequencer.h"

namespace scgen {

/// The ones in each stream while the layer counts, bits_for(length) bits each.
[[nodiscard]] Bus add_counters(Scope& s, const PlannedLayer& at, const Sequence& sequence,
                               const Bus& streams);

/// Keeps each pass's `counts`, which are by position and then filter of the hardware. Returns the
/// layer's output: all its counts, channel-last, or the writing half of a port.
[[nodiscard]] Bus store_counts(Scope& s, const PlannedLayer& at, const Sequence& sequence,
                               const Bus& counts);

/// Each slot's counts in the present pass, from the macros that `writer` fills through `port`.
[[nodiscard]] std::vector<Bus> fetch_counts(Scope& s, const PlannedLayer& at,
                                            const Sequence& sequence, const Patch& patch,
                                            const Folding& writer, const Bus& port);

}  // namespace scgen
