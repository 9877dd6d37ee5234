#pragma once

#include "scgen/estimate/sram.h"
#include "scgen/flows/export/bundle.h"
#include "scgen/netlist/verilog.h"

namespace scgen {

[[nodiscard]] bool has_macros(const Module& top);

/// For each shape of macro: the wrapper that the netlists use, and for the macro inside it a
/// simulation model, a black box and a Liberty cell. Also the list of the shapes.
void add_macros(Bundle& bundle, const Module& top, const VerilogOptions& names, SramCell cell);

}  // namespace scgen
