#pragma once

// An estimate together with the netlists and activity that it came from.

#include <optional>
#include <string>
#include <vector>

#include "scgen/estimate/measure/session.h"
#include "scgen/simulate/activity.h"

namespace scgen::estimator {

struct MappedModule {
  std::string name;  // of the source module; not unique
  CellNetlist netlist;
};

/// An instance in the top netlist of something other than a cell.
struct MappedBlock {
  std::string path;
  const Module* sram = nullptr;  // either this,
  int module = -1;               // or one of Measurement::modules
  int activity = -1;             // with one of Measurement::block_activity
  Bus inputs;                    // the clock aside
  Bus outputs;
};

struct Measurement {
  Estimate estimate;
  CellNetlist top;
  std::vector<Activity> activity;
  int cycles = 0;
  std::vector<MappedBlock> blocks;
  std::vector<MappedModule> modules;
  std::vector<std::vector<Activity>> block_activity;
  Wires wires;  // of `top`, if it was laid out flat
};

/// In all of it but the SRAMs.
[[nodiscard]] double gates_in(const Module& top);
/// Refuses a design that is too large for measure_whole.
void check_whole_size(const Module& top);

// These run in a Session.

/// Method::block or Method::flat.
[[nodiscard]] Measurement measure_whole(const ModulePtr& top, const Context& context, Method method,
                                        const std::optional<Workload>& workload);
[[nodiscard]] Measurement measure_units(const ModulePtr& top, const Context& context,
                                        const std::optional<Workload>& workload);
[[nodiscard]] Measurement measure(const ModulePtr& top, const Context& context, Method method,
                                  const std::optional<Workload>& workload);

/// A user's design once it is mapped and its clocks are known. The workload drives the other
/// inputs.
[[nodiscard]] Estimate measure_netlist(const CellNetlist& netlist, const Context& context,
                                       const Workload& workload);

struct VerilogSource;
[[nodiscard]] Estimate measure_verilog(const VerilogSource& source, const Context& context);

/// The length of the default workload for Method::flat and Method::roll_up.
inline constexpr int kNetworkCycles = 1024;

}  // namespace scgen::estimator
