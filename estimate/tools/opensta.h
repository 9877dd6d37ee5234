#pragma once

// The adapter for OpenSTA. Its state is global, so all of this is for worker processes only.

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "scgen/estimate/cells/cell_netlist.h"
#include "scgen/estimate/layout/wires.h"
#include "scgen/estimate/liberty/liberty_file.h"

namespace scgen::estimator {

/// Starts OpenSTA on the files of one library; once in a process. Refuses a malformed file.
[[nodiscard]] Library read_liberty(const std::vector<LibertyFile>& files);

[[nodiscard]] std::string opensta_version();

/// The arrival time of a signal that never changes.
inline constexpr float kNever = -1e9;

/// By Edge.
struct Signal {
  std::array<float, 2> arrival_ns{};
  std::array<float, 2> slew_ns{};
};

inline constexpr Signal kStatic{{kNever, kNever}, {}};

struct PortEdge {
  int bit = -1;  // among the data inputs, or the outputs
  Edge edge = kRise;
};

/// What surrounds a netlist. The clock is ideal, and outputs are due at its next edge.
struct Surroundings {
  double clock_ns = 0;
  std::vector<Signal> inputs;    // if empty: ideal at time 0, and static on a port with no name
  std::vector<Load> outputs;     // if empty: kOutputLoad
  PortEdge trace;                // if set, the path wanted is the latest to this output
  const Wires* wires = nullptr;  // as resistors and capacitors,
  std::vector<float> wire_ff;    // or by net as plain loads
};

struct NetTiming {
  std::array<float, 2> slew_ns{};
  float load_ff = 0;
  float wire_ff = 0;  // within the load
};

struct TimedPin {
  int cell = -1;  // -1 for a port
  int pin = 0;    // for a port: its net
  float arrival_ns = 0;
};

struct Timing {
  std::vector<NetTiming> nets;
  std::vector<Signal> outputs;
  std::vector<TimedPin> path;  // with the least slack; empty if nothing is timed
  PortEdge start;              // if that path starts at an input
  double arrival_ns = 0;
  double slack_ns = 0;

  static auto fields(auto& self) {
    return std::tie(self.nets, self.outputs, self.path, self.start, self.arrival_ns, self.slack_ns);
  }
};

/// `library` is the one that read_liberty returned.
[[nodiscard]] Timing time_netlist(const CellNetlist& netlist, const Library& library,
                                  const Surroundings& surroundings);

}  // namespace scgen::estimator
