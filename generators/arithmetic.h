#pragma once

// Binary arithmetic on buses. Numbers are unsigned unless a name says otherwise.

#include "scgen/netlist/builder.h"

namespace scgen {

/// Weighted bits, summed by a tree of full adders that always takes the earliest bits first.
class BitHeap {
 public:
  /// The sum is taken modulo 2^width.
  BitHeap(Builder& b, int width) : b_(b), columns_(width) {}

  BitHeap& add(Net bit, int column = 0);
  BitHeap& add(BusView number, int shift = 0);
  BitHeap& add_signed(BusView number);
  BitHeap& add_constant(std::int64_t value);

  /// A full adder is self-dual, so the tree can work on inverted bits. That pays when they come
  /// from NAND and NOR gates, which are smaller than AND and OR.
  [[nodiscard]] Bus sum(bool inverted_tree = false);

 private:
  Builder& b_;
  std::vector<Bus> columns_;
  std::int64_t constant_ = 0;
};

[[nodiscard]] Net all_of(Builder& b, BusView bits);
[[nodiscard]] Net any_of(Builder& b, BusView bits);
[[nodiscard]] Net equals(Builder& b, BusView x, std::int64_t value);
/// x > y for equal widths, at logarithmic depth.
[[nodiscard]] Net greater(Builder& b, BusView x, BusView y);
[[nodiscard]] Net at_least(Builder& b, BusView x, std::int64_t value);

/// words[index], for an index below words.size(). One 2-to-1 mux per bit and word.
[[nodiscard]] Bus select(Builder& b, BusView index, std::vector<Bus> words);
/// One line for each value of `address` below `count`, 1 for the one it holds when `enable` is.
[[nodiscard]] Bus decode(Builder& b, Net enable, BusView address, int count);
/// The index of the largest word; the first on a tie.
[[nodiscard]] Bus argmax(Builder& b, const std::vector<Bus>& words);
/// x / divisor, rounded down, in as many bits as x.
[[nodiscard]] Bus divide(Builder& b, BusView x, int divisor);

/// A register that counts 0, 1, ..., period - 1, 0, ... from `clear`.
[[nodiscard]] Bus cycle_counter(Builder& b, std::int64_t period, Net clear);

}  // namespace scgen
