#pragma once

// A network that is far over its error budget shows that on a few hundred images.

#include "scgen/flows/study/measurer.h"

namespace scgen {

/// Misclassified images in a random sample.
struct ErrorCounts {
  std::size_t images = 0;
  std::size_t errors = 0;
  std::size_t float_errors = 0;
};

/// Whether the circuit errs by over `budget` points more than its float model, on all `images`.
/// For a circuit within the budget, it is true of about one sample in 2,000 or fewer.
[[nodiscard]] bool is_surely_over(const ErrorCounts& sample, std::size_t images, double budget);

/// What measure_accuracy gives, but of a sample only if that is surely over the budget. Each
/// sample is cached by itself, whatever the budget.
[[nodiscard]] Record screen_network(const DesignSpec& spec, double budget, const Settings& settings,
                                    Measurer& measurer);

}  // namespace scgen
