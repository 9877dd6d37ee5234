#pragma once

// The small modules that a layer is wired from. Each is built once and used many times, which is
// what makes a network quick to simulate and to synthesise.

#include <string>

#include "scgen/generators/plan.h"

namespace scgen {

/// Output `control`: sng_control of `count` random numbers of `bits` bits.
[[nodiscard]] ModulePtr random_source(std::string name, SngKind kind, int count, int bits,
                                      std::uint64_t seed);

/// Input `steps`, and `control` likewise. Each number is a counter read backwards, which moves on
/// when its step is 1. Stepped by an input's stream, it shows that input's ones the weight's levels
/// in an even order, so a product errs by about one count, not by the root of its counts. The idea
/// is that of uGEMM's multiplier (UnarySim, github.com/diwu1990/UnarySim).
[[nodiscard]] ModulePtr paced_source(std::string name, SngKind kind, int count, int bits,
                                     std::uint64_t seed);

/// Turns words into streams, through instances of a few SNGs each.
class SngBank {
 public:
  SngBank(const std::string& name, SngKind kind, int count, int bits);
  [[nodiscard]] Bus instantiate(Builder& b, BusView values, BusView controls) const;

 private:
  std::size_t bits_;
  ModulePtr full_;
  ModulePtr rest_;
};

/// Inputs `value` and `control`. Output `offset`: the value's whole part, plus a stream for its
/// fraction.
[[nodiscard]] ModulePtr offset_unit(std::string name, const LayerPlan& plan, SngKind kind);

/// Inputs `counts`, then `segment_end` or `select` if the block needs one. Output `count`.
[[nodiscard]] ModulePtr pooling_unit(std::string name, const LayerPlan& plan, int max_count,
                                     int segment);

/// Inputs `count`, then `offset` if the layer has them. Output `y`.
[[nodiscard]] ModulePtr activation_unit(std::string name, const LayerPlan& plan, int max_count,
                                        int length);
[[nodiscard]] ModulePtr activation_unit(std::string name, const LayerPlan& plan, int max_count,
                                        const CircuitOptions& options);
/// By the fan-in, so that pruned weights compute what stored ones do.
[[nodiscard]] std::int64_t relu_range(const LayerPlan& plan, const CircuitOptions& options);

/// Inputs `restart`, `enable` and `count`, then `offset` if it has one. Output `score`.
[[nodiscard]] ModulePtr score_unit(std::string name, const LayerPlan& plan, int max_count,
                                   int length);

}  // namespace scgen
