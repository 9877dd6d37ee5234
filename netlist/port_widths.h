#pragma once

#include <string>
#include <vector>

#include "scgen/netlist/module.h"

namespace scgen {

/// A warning that names the widest port of any module under `top`, if a Verilog tool may refuse it.
[[nodiscard]] std::vector<std::string> port_width_warnings(const Module& top);

}  // namespace scgen
