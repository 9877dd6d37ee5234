#pragma once

// The steps of read_verilog, in order. They work on Yosys's global design, inside run_yosys.

#include "scgen/estimate/tools/yosys.h"

namespace Yosys::RTLIL {
struct Module;
struct IdString;
}  // namespace Yosys::RTLIL

namespace scgen::estimator {

/// Parses the top module, whose name it notes in `design`, and what that uses. With
/// `system_verilog`, files of any name are read as that.
void parse_verilog(const VerilogSource& source, bool system_verilog, VerilogDesign& design);

/// Drops taps, fillers and the like, and logic that reaches no output.
void drop_idle_cells(Yosys::RTLIL::Module* top, const Library& library, VerilogDesign& design);
/// Finds what optimisation would hide, and so turn into a wrong figure.
void refuse_unmappable(Yosys::RTLIL::Module* top, const Library& library);
/// Left alone, optimisation would give such nets whatever value removes the most logic.
void ground_undriven_nets(Yosys::RTLIL::Module* top, const Library& library, VerilogDesign& design);

/// Builds `x[i * W +: W]` of multiplexers on the bits of i. Yosys would multiply and then shift.
void lower_word_selects(Yosys::RTLIL::Module* top);

/// A name for messages.
[[nodiscard]] std::string plain(const Yosys::RTLIL::IdString& name);
/// In Library::cells, or -1.
[[nodiscard]] int find_cell(const Library& library, const Yosys::RTLIL::IdString& type);
/// Such as VDD or VPWR.
[[nodiscard]] bool named_like_a_supply(const std::string& pin);

}  // namespace scgen::estimator
