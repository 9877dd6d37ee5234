#pragma once

// scgen's C++ API. Link the target scgen::scgen; docs/api.md has the details.
//
//   declare a block    add_block(Block), whose circuit a Builder makes
//   make a design      make_design({name, options}) -> Design
//   write it           write_verilog(out, *design.top), or export_design for other tools
//   simulate it        measure_accuracy(design, settings) -> MeasuredAccuracy
//   estimate it        measure_cost(design, settings) -> MeasuredCost
//   report             accuracy_report or cost_report -> Report; render(report, format)
//
// Options have the names and values of the command line. Bad input throws InputError.

#include "scgen/flows/accuracy/accuracy.h"
#include "scgen/flows/design/design.h"
#include "scgen/generators/block.h"
#include "scgen/netlist/builder.h"
#include "scgen/netlist/verilog.h"
#include "scgen/report/render.h"
#include "scgen/support/error.h"
#include "scgen/support/parameters.h"

#ifdef SCGEN_ESTIMATE
#include "scgen/flows/cost/cost.h"
#include "scgen/flows/export/export.h"
#endif
