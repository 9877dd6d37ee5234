#pragma once

#include <map>
#include <string>

#include "scgen/generators/plan.h"

namespace scgen {

/// Buses by name. Modules that are wired from these take the ones they need, under the same names.
using Signals = std::map<std::string, Bus>;

/// An instance whose inputs are the signals of the same name. Returns its outputs.
Bus connect(Builder& b, const ModulePtr& module, std::string name, const Signals& signals);

/// Layer `index` of a network: a feature map for each filter, and the random sources they share.
/// `available` gives the widths of the signals it may take: x, rst, segment_end, restart, enable,
/// load, load_filter, load_word and load_data. Its output `y` is streams, or the last layer's
/// scores.
[[nodiscard]] ModulePtr layer_module(const Plan& plan, std::size_t index, const Signals& available);

}  // namespace scgen
