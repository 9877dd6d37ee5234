#pragma once

// Multiplying and adding streams.

#include <string>

#include "scgen/netlist/builder.h"

namespace scgen {

/// How a neuron sums its products.
enum class Adder {
  mux,    // XNORs; one product a cycle
  apc,    // XNORs; the approximate parallel counter
  exact,  // XNORs; the conventional parallel counter
  split,  // unipolar inputs and sign-magnitude weights, so zeros neither toggle nor add noise
};

[[nodiscard]] const std::vector<std::string>& adder_names();
/// Refuses an unknown name.
[[nodiscard]] Adder adder_named(const std::string& name);
[[nodiscard]] const std::string& name_of(Adder adder);

[[nodiscard]] Bus bipolar_products(Builder& b, BusView x, BusView w);
[[nodiscard]] Bus unipolar_products(Builder& b, BusView x, BusView w);

/// The number of ones. One full adder an input.
[[nodiscard]] Bus count_ones(Builder& b, BusView bits);

/// About the number of ones, at half a gate and half a full adder an input. Pairs of inputs feed
/// alternating OR and AND gates of weight 2. The last N mod 4 inputs are counted exactly, so every
/// OR, which errs upwards, has an AND to cancel it.
[[nodiscard]] Bus approximate_count(Builder& b, BusView bits);

/// By the counter of `adder`, which is not the MUX.
[[nodiscard]] Bus count_products(Builder& b, Adder adder, BusView products);

/// One input, chosen by `index`.
[[nodiscard]] Net mux_add(Builder& b, BusView index, BusView bits);

/// The OR of the inputs, each first thinned by its `keep` stream.
[[nodiscard]] Net or_add(Builder& b, BusView bits, BusView keep);

/// A stream of -1, 0 and 1.
struct TwoLine {
  Net magnitude;
  Net sign;  // 1 is negative
};

/// An unscaled sum by a tree of adders. Each keeps a carry of -1, 0 or 1 and loses what exceeds it.
[[nodiscard]] TwoLine two_line_add(Builder& b, std::vector<TwoLine> terms);

/// Inputs `x` and `w`, then `select` for a MUX or `w_sign` for split arithmetic. The output `count`
/// is the MUX's stream, or the number of products that are 1. A split product with a negative
/// weight is inverted, so that count is the signed sum plus the number of negative weights.
[[nodiscard]] ModulePtr inner_product(std::string name, Adder adder, int inputs);
/// A split one whose input `w` holds two steady bits a weight: "is 1", then "is -1".
[[nodiscard]] ModulePtr ternary_inner_product(std::string name, int inputs);

}  // namespace scgen
