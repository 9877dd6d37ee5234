#include "scgen/generators/sources.h"

#include <algorithm>

#include "scgen/generators/arithmetic.h"
#include "scgen/support/random.h"

namespace scgen {
namespace {

// Taps below the top bit, counted from 1, for widths 3 to 32 (Xilinx XAPP052, Table 3).
constexpr std::array<std::array<int, 3>, kMaxLfsrBits - kMinLfsrBits + 1> kTaps{{
    {2},       {3},       {3},       {5},       {6},  {6, 5, 4},    {5},  {7},
    {9},       {6, 4, 1}, {4, 3, 1}, {5, 3, 1}, {14}, {15, 13, 4},  {14}, {11},
    {6, 2, 1}, {17},      {19},      {21},      {18}, {23, 22, 17}, {22}, {6, 2, 1},
    {5, 2, 1}, {25},      {27},      {6, 4, 1}, {28}, {22, 2, 1},
}};

Bus leaping_lfsr(Builder& b, int width, int leap, std::uint64_t seed) {
  Bus state = b.state(width);
  Bus next = state;
  for (int shift = 0; shift < leap; ++shift) {
    Net feedback = next.back();
    for (const int tap : kTaps.at(width - kMinLfsrBits)) {
      if (tap != 0) feedback = b.xor2(feedback, next[tap - 1]);
    }
    next.pop_back();
    next.insert(next.begin(), feedback);
  }
  const std::uint64_t period = (std::uint64_t{1} << width) - 1;
  b.drive(state, next, (seed + period - 1) % period + 1);
  return state;
}

}  // namespace

Bus lfsr(Builder& b, int width, std::uint64_t seed) { return leaping_lfsr(b, width, 1, seed); }

Bus random_bits(Builder& b, int count, std::uint64_t seed) {
  Random random(seed);
  Bus bits;
  while (std::ssize(bits) < count) {
    // 2^17 - 1 and 2^31 - 1 are prime, so any leap keeps the full period.
    const int left = count - static_cast<int>(bits.size());
    const int width = left <= 14 ? 17 : 31;
    const int leap = std::min(left, width - 3);
    append(bits, slice(leaping_lfsr(b, width, leap, random.next() >> 1), 0, leap));
  }
  return bits;
}

int index_step_bits(int n) { return std::max(1, bits_for(n) - 1); }

Bus uniform_index(Builder& b, int n, BusView step) {
  if (n == 1) return {kZero};
  const int width = bits_for(n - 1);
  Bus index = b.state(width);
  const Bus moved = BitHeap(b, width + 1).add(index).add(step).add(kOne).sum();
  const Bus wrapped = BitHeap(b, width).add(moved).add_constant(-n).sum();
  b.drive(index, b.mux(at_least(b, moved, n), resized(moved, width), wrapped), 0);
  return index;
}

Bus random_index(Builder& b, int n, std::uint64_t seed) {
  const Bus step = random_bits(b, index_step_bits(n), seed);
  return n == 1 << step.size() ? step : uniform_index(b, n, step);
}

}  // namespace scgen
