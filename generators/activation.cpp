#include "scgen/generators/activation.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "scgen/generators/arithmetic.h"
#include "scgen/support/error.h"

namespace scgen {
namespace {

/// A heap that holds `drift`, wide enough for the signed sum of that and a value within `reach`.
BitHeap heap_with(Builder& b, const Drift& drift, std::int64_t reach) {
  const std::int64_t offset =
      drift.offset.empty() ? 0 : std::int64_t{1} << (drift.offset.size() - 1);
  const std::int64_t highest = (drift.max_count << drift.shift) + drift.constant;
  BitHeap heap(b, 1 + bits_for(reach + offset + std::max(highest, -drift.constant)));
  heap.add(drift.count, drift.shift).add_constant(drift.constant);
  for (const Net term : drift.terms) heap.add(term, drift.shift);
  if (!drift.offset.empty()) heap.add_signed(drift.offset);
  return heap;
}

/// A ReLU's state plus the drift, less K if it fires.
Bus deep_sum(Builder& b, const Drift& drift, const Bus& state, std::int64_t range, int states,
             Net fires) {
  BitHeap heap = heap_with(b, drift, range);
  heap.add_signed(state).add_constant(-states);  // and K back unless it fires
  for (int bit = 0; bit < bits_for(states); ++bit) {
    if (((states >> bit) & 1) != 0) heap.add(b.inv(fires), bit);
  }
  return heap.sum();
}

/// The same where K is the state's highest bit below the sign, so that firing only clears it. The
/// count comes late and full of glitches, so it passes through one row of adders and no more.
Bus shallow_sum(Builder& b, Drift drift, Bus state, std::int64_t range) {
  Net& k = state[state.size() - 2];
  k = b.and2(k, state.back());
  const Bus count = std::exchange(drift.count, {});
  const Bus early = heap_with(b, drift, range).add_signed(state).sum();
  return BitHeap(b, static_cast<int>(early.size())).add(early).add(count, drift.shift).sum();
}

}  // namespace

Net stanh(Builder& b, Net in, int states, int threshold) {
  const Bus state = b.state(bits_for(states - 1));
  Net flips = b.mux(in, any_of(b, state), b.inv(at_least(b, state, states - 1)));
  Bus next;
  for (const Net bit : state) {
    next.push_back(b.xor2(bit, flips));
    flips = b.and2(flips, b.xnor2(bit, in));
  }
  b.drive(state, next, threshold);
  return at_least(b, state, threshold);
}

Net btanh(Builder& b, const Drift& drift, int states) {
  const int width = bits_for(states - 1);
  const Bus state = b.state(width);
  Bus sum = heap_with(b, drift, states - 1).add(state).sum();
  const Net negative = sum.back();
  sum.pop_back();
  const Bus capped =
      b.mux(at_least(b, sum, states), resized(sum, width), constant(states - 1, width));
  b.drive(state, b.mux(negative, capped, constant(0, width)), states / 2);
  return at_least(b, state, states / 2);
}

std::int64_t relu_range(int states, std::int64_t max_count, int length) {
  const auto wander = static_cast<std::int64_t>(std::sqrt(max_count * length));
  const std::uint64_t least = std::max({std::int64_t{8} * states, max_count / 4, wander / 4});
  return static_cast<std::int64_t>(std::bit_ceil(least));
}

Net relu(Builder& b, const Drift& drift, int states, std::int64_t range) {
  const int low_bits = bits_for(range - 1);
  const Bus state = b.state(low_bits + 1);
  const Net fires = b.and2(b.inv(state.back()), at_least(b, resized(state, low_bits), states));

  const Bus sum = range == std::int64_t{2} * states
                      ? shallow_sum(b, drift, state, range)
                      : deep_sum(b, drift, state, range, states, fires);
  const Bus high = slice(sum, low_bits, sum.size() - low_bits);
  const Net fits = b.or2(all_of(b, high), b.inv(any_of(b, high)));
  Bus next = b.mux(fits, Bus(low_bits, b.inv(sum.back())), resized(sum, low_bits));
  next.push_back(sum.back());
  b.drive(state, next, states / 2);
  return fires;
}

int even_states(double k) {
  return 2 * static_cast<int>(std::clamp(std::round(k / 2), 1.0, kMaxStates / 2.0));
}

void require_even_states(int states) {
  if (states % 2 != 0) refuse("--states must be even for a tanh block, not {}", states);
}

int paper_states(Adder adder, PaperPooling pooling, int inputs, int length) {
  const double n = inputs;
  if (adder != Adder::mux) return even_states(pooling == PaperPooling::average ? n / 2 : 2 * n);
  const double log_n = std::log2(std::max(n, 2.0));
  const double log_l = std::log2(std::max(length, 2));
  if (pooling != PaperPooling::max) return even_states(2 * log_n + log_l * n / (33.27 * log_n));
  return even_states(2 * (log_n + log_l) - 37 / log_n - 16.5 / (log_l / std::log2(5.0)));
}

}  // namespace scgen
