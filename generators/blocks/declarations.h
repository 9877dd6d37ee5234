#pragma once

// What the declarations of the built-in blocks share.

#include <fmt/core.h>

#include <numeric>

#include "scgen/generators/block.h"
#include "scgen/generators/neuron.h"
#include "scgen/netlist/builder.h"

namespace scgen {

using Coding = Operand::Coding;

std::vector<Block> converter_blocks();
std::vector<Block> adder_blocks();
std::vector<Block> inner_product_blocks();
std::vector<Block> pooling_blocks();
std::vector<Block> activation_blocks();
std::vector<Block> feature_extraction_blocks();

inline Parameter inputs_parameter(const char* help = "the number of input streams") {
  return integer("inputs", 1, kMaxInputs, "", help).required();
}

inline Parameter unipolar_parameter() {
  return flag("unipolar", "streams stand for 0 to 1, not -1 to 1");
}

inline Parameter prescale_parameter() {
  return integer("prescale", 1, INT32_MAX, "",
                 "OR adders: simulated `keep` streams are 1 once in this many bits (default: twice "
                 "the inputs)");
}

inline Parameter segment_parameter() {
  return integer("segment", 1, kMaxLength, "16", "bits in a segment of max pooling");
}

inline Parameter external_select_parameter() {
  return flag("external-select", "take MUX selections from a port, not from a built-in source");
}

/// The index of a MUX over `n` inputs: the port `port`, or else a built-in source.
Bus select_index(Builder& b, const Settings& settings, int n, const std::string& port = "select");

/// Pools with timing of its own: `--segment`, and a select_index for `port`.
Bus pool_alone(Builder& b, const Settings& settings, PoolBlock block,
               const std::vector<Bus>& counts, int max_count, const std::string& port = "select");

/// Streams of values over their whole range.
inline Operand streams(std::string port, bool unipolar) {
  return unipolar ? Operand{std::move(port), Coding::unipolar, 0, 1} : Operand{std::move(port)};
}

/// Completes an experiment whose last step is an OR adder over `n` terms, with output `port`.
void read_or_adder(Experiment& experiment, const Settings& settings, int n,
                   const std::string& port);

inline double sum_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

}  // namespace scgen
