#pragma once

// When a folded network does what. The layers take turns, and each runs its passes, group after
// group of filters. A pass has three phases:
//
//   fetch   macros are read into registers: weights in a group's first pass, and inputs
//   stream  the counts become streams, the neurons run, and their ones are counted
//   store   those counts go to the buffer
//
// No data changes the schedule, so every image takes equally long.

#include <cstdint>
#include <vector>

#include "scgen/generators/fold/tiling.h"

namespace scgen {

inline constexpr std::int64_t kMaxFoldedCycles = 10'000'000;  // an image

struct Folding : Tiling {
  int weight_reads = 0;  // for a group; 0 unless the weights are in macros
  int input_reads = 0;   // for a pass; 0 unless the input buffer is in macros
  bool stores_in_macro = false;
  int fill = 0;    // cycles of streaming before the first that counts
  int length = 0;  // and those that do

  /// A word can be taken one cycle after it was asked for.
  [[nodiscard]] int fetch_cycles(bool starts_group) const {
    const int reads = std::max(starts_group ? weight_reads : 0, input_reads);
    return reads == 0 ? 0 : reads + 1;
  }
  [[nodiscard]] int stream_cycles() const { return fill + length; }
  [[nodiscard]] int store_cycles() const { return stores_in_macro ? positions : 1; }
  [[nodiscard]] std::int64_t cycles() const;
};

/// By layer, of a plan that is_folded(). Refuses more than kMaxFoldedCycles.
[[nodiscard]] std::vector<Folding> schedule_of(const Plan& plan);

/// A pass, with the cycle of its stream phase's start. That of `start` is cycle 0.
struct Pass {
  int layer = 0;
  int group = 0;
  int position_pass = 0;
  int first_cycle = 0;
};

/// In the order of time.
[[nodiscard]] std::vector<Pass> passes_of(const std::vector<Folding>& schedule);

}  // namespace scgen
