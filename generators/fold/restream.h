#pragma once

// From pixels or counts back to the streams that a folded layer multiplies.

#include "scgen/generators/fold/sequencer.h"
#include "scgen/generators/layer/operands.h"

namespace scgen {

/// The windows of one pass, before any pooling. `x` is the image in the first layer, and otherwise
/// what store_counts gave for `writer`.
[[nodiscard]] Operands add_pass_operands(Scope& s, const PlannedLayer& at, const Sequence& sequence,
                                         const Folding* writer, const Bus& x, Random& seeds);

}  // namespace scgen
