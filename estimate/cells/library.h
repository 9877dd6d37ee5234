#pragma once

// A Liberty library in ns, fF, fJ, uW and um2, whatever units its files use. Cells are found by
// what they compute, never by name. The tables are OpenSTA's, so a library stays in the worker
// process that read it and in those forked from it.

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "scgen/estimate/cells/function.h"
#include "scgen/estimate/wire_technology.h"

namespace scgen::estimator {

enum Edge { kRise, kFall };

struct Response {
  double delay_ns = 0;
  double slew_ns = 0;
};

/// The slowest timing arc from one pin to an edge of an output.
struct Arc {
  int from = 0;
  std::function<Response(Edge edge, double slew_ns, double load_ff)> response;
};

/// One timing arc, for one edge at each of its ends.
struct TimingPath {
  int from = 0;
  Edge cause = kRise;
  Edge effect = kRise;
  std::optional<Function> when;
  std::function<double(double slew_ns, double load_ff)> delay_ns;
};

/// One internal_power group.
struct Energy {
  int related = -1;        // the pin whose change causes it, for an output
  bool inverting = false;  // that pin falls when this one rises
  std::string supply;
  std::optional<Function> when;
  std::function<double(Edge edge, double slew_ns, double load_ff)> fj;
};

struct Pin {
  enum class Role { input, output, state };

  std::string name;
  Role role = Role::input;
  float capacitance_ff = 0;
  // For outputs:
  Function function;
  Function floats;  // a three-state output's "off"
  float volts = 0;
  float max_load_ff = 0;  // the library's limit, if any
  float ns_per_ff = 0;
  std::vector<Arc> arcs;
  std::vector<Energy> energies;
  std::vector<TimingPath> paths;  // to an output: what `arcs` gives the slowest of

  [[nodiscard]] bool is_input() const { return role == Role::input; }
  [[nodiscard]] bool is_output() const { return role == Role::output; }
  /// The worst over its arcs and both edges.
  [[nodiscard]] Response slowest(double slew_ns, double load_ff) const;
};

/// A flip-flop or a latch.
struct Memory {
  bool latch = false;
  Function clock;
  Function data;
  Function clear;
  Function preset;
  bool clear_wins = true;
  int state = 0;     // the pin that holds it
  int inverse = -1;  // and its complement, if there is one
};

struct Leakage {
  Function when;
  double uw = 0;
  std::string supply;
  bool is_default = false;  // it has no `when`, and holds where the supply's others do not
};

struct Cell {
  std::string name;
  double area_um2 = 0;
  std::vector<Pin> pins;
  std::vector<int> inputs;
  std::vector<int> outputs;
  std::optional<Memory> memory;
  bool gates_clock = false;
  std::vector<Leakage> leakages;
  double leakage_uw = 0;  // in the states that `leakages` leaves out
  std::function<bool(const std::string& pin)> is_supply;
  bool understood = true;   // false for macros, buses and state tables, which cannot be simulated
  std::string_view barred;  // why synthesis may not use it, such as "has no area"
  std::string fault;        // what could not be read of it

  [[nodiscard]] bool usable() const { return barred.empty(); }
  /// Refuses a cell with a fault, whose figures would be wrong.
  void require_readable() const;

  /// No memory, no three-state output, and at most six inputs.
  [[nodiscard]] bool is_gate() const;
  /// Of a gate's output: bit (a + 2b + 4c ...) is the value for the inputs a, b, c ...
  [[nodiscard]] std::uint64_t truth(int output) const;
  [[nodiscard]] bool is_buffer() const;
  [[nodiscard]] bool is_inverter() const;
  [[nodiscard]] const Pin& input() const { return pins[inputs[0]]; }
  [[nodiscard]] const Pin& output() const { return pins[outputs[0]]; }
};

inline constexpr std::string_view kNoFunction = "has an output with no `function`";
/// Bars a sound clock gate from everything but gating a clock.
inline constexpr std::string_view kClockGate = "is a clock gate";

/// What is on a net.
struct Load {
  float pin_ff = 0;
  int fanout = 0;
  float wire_ff = 0;  // the part of pin_ff that is wire

  Load& operator+=(const Load& other) {
    pin_ff += other.pin_ff;
    fanout += other.fanout;
    wire_ff += other.wire_ff;
    return *this;
  }
};

inline constexpr Load kOutputLoad{1, 1};

struct Library {
  std::string name;
  std::string corner;
  double volts = 0;
  double time_unit_ns = 1;  // of the first file, which an SDC file must use
  double capacitance_unit_ff = 1;
  std::vector<Cell> cells;
  std::vector<std::string> warnings;

  // Set by prepare_for_synthesis:
  int node_nm = 0;           // 0 if unknown
  int inverter = -1;         // the smallest
  std::vector<int> buffers;  // smallest first, without delay cells
  double fo4_ns = 0;         // the delay of that inverter driving four of itself
  double typical_slew_ns = 0;
  WireTechnology wires;  // from lib/, and at Level::layout with the caller's own in their place

  /// The load above which an output gets buffers.
  [[nodiscard]] double load_limit_ff(const Pin& output) const;
  /// The smallest usable cell that `fits`, or -1.
  [[nodiscard]] int smallest(const std::function<bool(const Cell&)>& fits) const;
  /// Refuses the library for lack of a usable `kind`, and says what bars a cell that `fits`.
  [[noreturn]] void refuse_without(const std::string& kind,
                                   const std::function<bool(const Cell&)>& fits) const;
  /// Refuses a library that nets cannot be buffered with.
  void require_buffers() const;
  /// Refuses a library that logic cannot be mapped to.
  void require_basic_cells() const;
};

/// Applies the do-not-use lists, ours and the caller's, and picks the basic cells.
void prepare_for_synthesis(Library& library, const std::vector<std::string>& dont_use);

}  // namespace scgen::estimator
