#pragma once

// Stochastic number generators: a binary value and a random number in, a stream out. Over all
// 2^w random numbers, either kind is 1 exactly `value` times.

#include "scgen/netlist/builder.h"

namespace scgen {

enum class SngKind { comparator, weighted };

[[nodiscard]] const std::vector<std::string>& sng_kind_names();
/// Refuses an unknown name.
[[nodiscard]] SngKind sng_kind_named(const std::string& name);

/// What SNGs take from a random number; all that share the number share this too. For the
/// weighted kind it marks the number's leading one.
[[nodiscard]] Bus sng_control(Builder& b, SngKind kind, BusView random);

/// The comparator is the carry out of value + control; the weighted kind picks one bit of `value`.
[[nodiscard]] Net sng(Builder& b, SngKind kind, BusView value, BusView control);

}  // namespace scgen
