#pragma once

// The stages of a neuron after its inner products. A network's layers and the stand-alone blocks
// choose and build theirs here, so what is measured on a block holds in a network.

#include <functional>

#include "scgen/generators/activation.h"
#include "scgen/generators/plan.h"

namespace scgen {

/// The largest output of an inner product of `inputs` terms.
[[nodiscard]] inline int max_count_of(Adder adder, int inputs) {
  return adder == Adder::mux ? 1 : inputs;
}

/// The paper's pooling block: for the maximum or the average, of streams or of counts.
[[nodiscard]] PoolBlock paper_pool(Pool pool, bool of_streams);
/// A layer's. Unless it `follows_paper`, counts are summed, which loses nothing to rounding.
[[nodiscard]] PoolBlock choose_pool(const Layer& layer, Adder adder, const CircuitOptions& options,
                                    bool follows_paper);
/// The block that computes tanh after this adder and this pooling.
[[nodiscard]] ActivationBlock tanh_block(Adder adder, PoolBlock pool, bool follows_paper);
/// K by the paper's equations.
[[nodiscard]] int paper_states_after(Adder adder, PoolBlock pool, int inputs, int length);

/// Where a pooling block gets its timing. It calls at most one, so the other adds no port or gate.
struct PoolControl {
  int segment = 1;
  std::function<Net()> segment_end;
  std::function<Bus()> index;  // of the input to pass
};

[[nodiscard]] Bus pool_counts(Builder& b, PoolBlock block, const std::vector<Bus>& counts,
                              std::int64_t max_count, const PoolControl& control);

/// A Stanh reads only the drift's count, which is a stream. A ReLU's depth follows from the
/// `inputs` that were counted and the streams' `length`.
[[nodiscard]] Net activate(Builder& b, ActivationBlock block, const Drift& drift, int states,
                           std::int64_t inputs, int length);

}  // namespace scgen
