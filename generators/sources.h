#pragma once

// Sources of random numbers. All restart from `rst`.

#include "scgen/netlist/builder.h"

namespace scgen {

inline constexpr int kMinLfsrBits = 3;
inline constexpr int kMaxLfsrBits = 32;

/// The state of a maximal-length Fibonacci LFSR that shifts up one place a cycle. It starts at
/// `seed`, which is reduced to the range 1 to 2^width - 1.
[[nodiscard]] Bus lfsr(Builder& b, int width, std::uint64_t seed);

/// `count` fresh bits every cycle. A plain LFSR's state is mostly its last one shifted, which
/// correlates a stream with its own past; these LFSRs leap as many places as they give bits.
/// About one flip-flop and one XOR a bit.
[[nodiscard]] Bus random_bits(Builder& b, int count, std::uint64_t seed);

/// How many random bits uniform_index takes.
[[nodiscard]] int index_step_bits(int n);
/// A register that moves 1 + `step` places round a ring of `n`. Whatever the steps' distribution,
/// it favours no place, so it is uniform for any n, which no function of k random bits can be.
[[nodiscard]] Bus uniform_index(Builder& b, int n, BusView step);
/// The same with a source of its own.
[[nodiscard]] Bus random_index(Builder& b, int n, std::uint64_t seed);

}  // namespace scgen
