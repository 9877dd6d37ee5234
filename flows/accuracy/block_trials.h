#pragma once

#include <cstdint>
#include <vector>

#include "scgen/generators/block.h"

namespace scgen {

struct Trial {
  double first_operand = 0;
  double ideal = 0;
  double measured = 0;
};

/// Runs a block's netlist from reset for `length` cycles on each of `count` draws of its operands.
/// Their streams are independent, from a software generator, and depend only on `seed`.
[[nodiscard]] std::vector<Trial> run_trials(const ModulePtr& block, const Experiment& experiment,
                                            int length, std::size_t count, std::uint64_t seed);

struct Errors {
  double mean_absolute = 0;
  double root_mean_square = 0;
  double mean = 0;
  double largest = 0;
  double relative = 0;  // the mean absolute error over the mean absolute ideal value
};

[[nodiscard]] Errors errors_of(const std::vector<Trial>& trials);

}  // namespace scgen
