#pragma once

#include <iosfwd>
#include <string>

#include "scgen/estimate/layout/wires.h"

namespace scgen::estimator {

/// The wires of a flat netlist as IEEE 1481 parasitics, named as NetlistFiles names its Verilog.
void write_spef(std::ostream& out, const std::string& top, const CellNetlist& netlist,
                const Wires& wires, const Library& library);

}  // namespace scgen::estimator
