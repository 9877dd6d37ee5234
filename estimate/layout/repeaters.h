#pragma once

#include <functional>

#include "scgen/estimate/layout/placed_netlist.h"

namespace scgen::estimator {

/// The load above which a layout gives `output` a repeater.
[[nodiscard]] float repeater_limit_ff(const Library& library, const Pin& output);

/// That of the smallest buffer, which is also what one repeater is given to drive.
[[nodiscard]] float stage_limit_ff(const Library& library);

/// The buffer that a layout would take to drive `load_ff`.
[[nodiscard]] int repeater_for(const Library& library, double load_ff);

/// Gives the `chosen` nets their wires, with repeaters where a driver could not carry them.
void add_wires(PlacedNetlist& placed, const Library& library,
               const std::function<bool(Net)>& chosen);

}  // namespace scgen::estimator
