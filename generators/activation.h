#pragma once

// Activation blocks. Each output depends on the block's state alone, so it ends a pipeline stage.

#include "scgen/generators/adders.h"
#include "scgen/netlist/builder.h"

namespace scgen {

inline constexpr int kMaxStates = 1 << 24;

/// What a cycle adds to a block's state: (count << shift) + constant + offset.
struct Drift {
  Bus count;
  std::int64_t max_count = 1;
  int shift = 0;
  std::int64_t constant = 0;
  Bus offset;  // two's complement; may be empty
  Bus terms;   // single bits that are yet to be counted; max_count includes them

  /// 2 * count - inputs: the sum of that many bipolar streams.
  [[nodiscard]] static Drift bipolar(Bus count, std::int64_t inputs) {
    return {std::move(count), inputs, 1, -inputs};
  }
};

/// Steps up on a 1 and down on a 0 through `states` states. It starts in state `threshold`, and
/// outputs 1 there and above.
[[nodiscard]] Net stanh(Builder& b, Net in, int states, int threshold);
/// The threshold of the paper's variant for max pooling: the left fifth of the states output 0.
[[nodiscard]] inline int fifth_of(int states) { return (states + 4) / 5; }

/// S starts at K/2; S <- clamp(S + drift, 0, K - 1); the output is S >= K/2.
[[nodiscard]] Net btanh(Builder& b, const Drift& drift, int states);

/// Integrate and fire: a unipolar stream of clamp(mean drift / K, 0, 1). S starts at K/2; the
/// output is S >= K; S <- clamp(S + drift - K * output, -R, R - 1) with R = `range`, a power of
/// two.
[[nodiscard]] Net relu(Builder& b, const Drift& drift, int states, std::int64_t range);
/// Deep enough that noise, which wanders as the root of inputs times length, seldom meets a limit.
[[nodiscard]] std::int64_t relu_range(int states, std::int64_t max_count, int length);

enum class PaperPooling { none, average, max };

/// K for a feature-extraction block, by the paper's equations (1) to (3) and, for counters without
/// average pooling, Kim et al. (DAC 2016).
[[nodiscard]] int paper_states(Adder adder, PaperPooling pooling, int inputs, int length);
/// The nearest even number, from 2 to kMaxStates.
[[nodiscard]] int even_states(double k);
/// Refuses an odd K.
void require_even_states(int states);

}  // namespace scgen
