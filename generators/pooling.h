#pragma once

// Pooling of counts, which are streams when they are one bit wide. MUX pooling is mux_add.

#include "scgen/netlist/builder.h"

namespace scgen {

/// For counts of at most `max_count`.
[[nodiscard]] Bus sum_pool(Builder& b, const std::vector<Bus>& counts, std::int64_t max_count);
/// The mean, rounded down as in the paper.
[[nodiscard]] Bus mean_pool(Builder& b, const std::vector<Bus>& counts, std::int64_t max_count);

/// 1 in the last cycle of every `segment`, counted from `clear`.
[[nodiscard]] Net segment_end(Builder& b, int segment, Net clear);

/// The paper's max pooling: passes the input whose total was largest in the last segment, the
/// first on a tie and in the first segment.
[[nodiscard]] Bus max_pool(Builder& b, const std::vector<Bus>& counts, std::int64_t max_count,
                           int segment, Net last_cycle);

}  // namespace scgen
