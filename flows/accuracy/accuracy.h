#pragma once

#include "scgen/flows/accuracy/block_trials.h"
#include "scgen/flows/accuracy/measured_accuracy.h"
#include "scgen/flows/design/design.h"
#include "scgen/network/dataset.h"
#include "scgen/report/report.h"

namespace scgen {

/// The options that say how much to simulate. `split` is the default set of images.
[[nodiscard]] Parameters accuracy_parameters(const std::string& split);
/// Those, and the ones that only `scgen simulate` has.
[[nodiscard]] Parameters simulate_parameters();

/// A block against its ideal function, or a network's netlist on labelled images or on one file.
[[nodiscard]] Report accuracy_report(const Design& design, const Settings& settings);

[[nodiscard]] std::vector<Trial> block_trials(const Design& design, std::size_t count);

/// The images that the settings `split` and `images` choose.
[[nodiscard]] Dataset chosen_images(const Design& design, const Settings& settings);

struct Interval {
  double low;
  double high;
};

/// Wilson's 95% interval for a rate of `events` in `trials`.
[[nodiscard]] Interval wilson_interval(std::size_t events, std::size_t trials);

/// What each layer of a network is built from.
[[nodiscard]] Table layer_table(const Plan& plan);

}  // namespace scgen
