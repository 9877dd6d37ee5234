#include "scgen/generators/neuron.h"

#include "scgen/generators/arithmetic.h"
#include "scgen/generators/pooling.h"
#include "scgen/support/error.h"

namespace scgen {

PoolBlock paper_pool(Pool pool, bool of_streams) {
  if (pool == Pool::none) return PoolBlock::none;
  if (pool == Pool::max) return PoolBlock::max;
  return of_streams ? PoolBlock::mux : PoolBlock::mean;
}

PoolBlock choose_pool(const Layer& layer, Adder adder, const CircuitOptions& options,
                      bool follows_paper) {
  const PoolBlock block = paper_pool(layer.pool, adder == Adder::mux);
  if (layer.pool != Pool::average) return block;
  if (layer.pool_after_activation && layer.activation != Activation::none)
    return PoolBlock::mux_after;
  if (options.select_windows) return PoolBlock::select;
  return block == PoolBlock::mean && !follows_paper ? PoolBlock::sum : block;
}

ActivationBlock tanh_block(Adder adder, PoolBlock pool, bool follows_paper) {
  if (adder == Adder::split) return ActivationBlock::relu;
  if (adder != Adder::mux) return ActivationBlock::btanh;
  return pool == PoolBlock::max && follows_paper ? ActivationBlock::stanh_fifth
                                                 : ActivationBlock::stanh;
}

int paper_states_after(Adder adder, PoolBlock pool, int inputs, int length) {
  const bool averaged = pool == PoolBlock::mean || pool == PoolBlock::mux;
  const PaperPooling pooling = pool == PoolBlock::max ? PaperPooling::max
                               : averaged             ? PaperPooling::average
                                                      : PaperPooling::none;
  return paper_states(adder, pooling, inputs, length);
}

Bus pool_counts(Builder& b, PoolBlock block, const std::vector<Bus>& counts, std::int64_t max_count,
                const PoolControl& control) {
  switch (block) {
    case PoolBlock::max:
      return max_pool(b, counts, max_count, control.segment, control.segment_end());
    case PoolBlock::mean:
      return mean_pool(b, counts, max_count);
    case PoolBlock::sum:
      return sum_pool(b, counts, max_count);
    case PoolBlock::mux:
    case PoolBlock::mux_after:
    case PoolBlock::select:
      return select(b, control.index(), counts);
    case PoolBlock::none:
      break;
  }
  fail("there is no pooling block to build");
}

Net activate(Builder& b, ActivationBlock block, const Drift& drift, int states, std::int64_t inputs,
             int length) {
  switch (block) {
    case ActivationBlock::stanh:
      return stanh(b, drift.count[0], states, states / 2);
    case ActivationBlock::stanh_fifth:
      return stanh(b, drift.count[0], states, fifth_of(states));
    case ActivationBlock::btanh:
      return btanh(b, drift, states);
    case ActivationBlock::relu:
      return relu(b, drift, states, relu_range(states, inputs, length));
    case ActivationBlock::none:
      break;
  }
  fail("there is no activation block to build");
}

}  // namespace scgen
