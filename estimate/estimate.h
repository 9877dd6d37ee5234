#pragma once

// Area, delay and power of a design on a Liberty library. Yosys and OpenSTA run in worker
// processes, so these functions may be called any number of times, but not beside other threads.

#include <cstdint>
#include <functional>
#include <map>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <vector>

#include "scgen/estimate/sram.h"
#include "scgen/estimate/wire_technology.h"
#include "scgen/netlist/module.h"
#include "scgen/support/cache.h"

namespace scgen {

/// How much of a chip an estimate takes in. Each level adds to the one before.
enum class Level {
  synthesis,  // mapped cells and their settled values
  timed,      // glitches
  layout,     // placement, wires, repeaters and a placed clock tree
};

struct Conditions {
  std::vector<Path> liberty;          // the files of one library, gzipped or not
  std::vector<std::string> dont_use;  // cell names; * and ? match as in a shell
  double clock_ns = 5;
  SramCell sram_cell = SramCell::itrs_hp;
  Cache cache;
  Level level = Level::synthesis;
  WireTechnology wires;  // for Level::layout; what it leaves out comes from lib/
};

/// What a design does while its power is measured, in 64 lanes.
struct Workload {
  std::string description;  // for the report
  std::string fingerprint;  // equal for equal workloads
  int cycles = 0;           // of one job; each word of a Module::sram is charged one read in it
  std::vector<std::string> shared_inputs;
  /// Flip-flop contents before the first cycle, by unit path, as Simulator::set_state takes them.
  std::map<std::string, std::vector<bool>> initial_state;
  /// One word of lanes for each of the top module's input bits in a cycle.
  std::function<std::vector<std::uint64_t>(int cycle)> inputs;
  /// Cycles before cycle 0, numbered below it, that fill a pipeline and are not measured.
  int warm_up = 0;
};

enum class Method {
  block,    // synthesised as one piece, with an ideal clock
  roll_up,  // each distinct unit synthesised once; broadcast buffers and a clock tree added
  flat,     // the check on roll_up: one piece, SRAMs aside, with a clock tree
};

struct Cost {
  double area_um2 = 0;
  double internal_uw = 0;
  double switching_uw = 0;
  double leakage_uw = 0;
  std::int64_t cells = 0;
  double glitch_uw = 0;  // within the internal and switching power
  double wire_uw = 0;    // within the switching power

  [[nodiscard]] double power_uw() const { return internal_uw + switching_uw + leakage_uw; }
  Cost& operator+=(const Cost& other);
  [[nodiscard]] Cost times(std::int64_t copies) const;
};

inline const std::string kClockLayer = "clock";
inline const std::string kClockTree = "clock tree";
inline const std::string kBuffers = "buffers";

/// One cell of the breakdown.
struct Part {
  std::string layer;  // the first name of a unit's path, or "clock"
  std::string kind;   // Module::kind, "buffers" or "clock tree"
  Cost cost;
};

struct PathStep {
  std::string pin;
  std::string cell;
  double arrival_ns = 0;
};

/// Roughly where a layer lies in the core.
struct LayerOutline {
  std::string layer;
  double x_um = 0;  // of its bottom left corner
  double y_um = 0;
  double width_um = 0;
  double height_um = 0;
};

struct Floorplan {
  int tiles = 0;                 // on a side of the square core
  std::vector<double> power_uw;  // of each, row by row from the bottom left
  std::vector<LayerOutline> layers;
};

struct LayoutFigures {
  double core_area_um2 = 0;
  double core_growth = 1;  // over the core that the cells alone would need
  double wire_length_um = 0;
  double wire_capacitance_ff = 0;
  double track_demand = 0;  // the share of the usable routing tracks that the wires take
  Floorplan floorplan;
};

/// The macros of one shape in one layer, together.
struct MacroUse {
  std::string layer;
  Macro shape;
  int count = 0;
  double reads = 0;  // in a job, as the simulation counts them
  double writes = 0;
  double access_ns = 0;
  Cost cost;
};

struct Estimate {
  Cost total;
  std::vector<Part> parts;                          // they add up to the total
  std::map<std::string, std::int64_t> cell_counts;  // of the netlist, so without the clock tree
  double sram_area_um2 = 0;                         // within the total, and in no netlist
  double clock_tree_area_um2 = 0;                   // likewise
  double critical_path_ns = 0;                      // arrival time on the path with the least slack
  double slack_ns = 0;
  std::vector<PathStep> path;
  std::string library;
  std::string corner;  // such as "typical, 1.1 V, 25 C"
  std::string tools;   // with their versions
  std::string activity;
  std::vector<std::string> warnings;
  Level level = Level::synthesis;
  LayoutFigures layout;  // at Level::layout
  std::vector<MacroUse> macros;
};

void to_json(nlohmann::json& json, const Estimate& estimate);
void from_json(const nlohmann::json& json, Estimate& estimate);

/// Without a workload, `rst` is high in the first cycle and every other input bit is independent
/// and 1 with probability 0.5.
[[nodiscard]] Estimate estimate(const ModulePtr& top, const Conditions& conditions, Method method,
                                const std::optional<Workload>& workload = std::nullopt);

/// A user's Verilog, measured as a block. If it holds only library cells it is measured as it
/// stands. An empty `top` means the file's only top module.
[[nodiscard]] Estimate estimate_verilog(const Path& file, const std::string& top,
                                        const Conditions& conditions);

}  // namespace scgen
