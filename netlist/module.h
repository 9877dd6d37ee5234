#pragma once

// The one description of a circuit.
//
//   net       a wire, numbered within its module; nets 0 and 1 are the constants
//   bus       nets in a row, least significant first
//   gate      a primitive with up to three inputs and two outputs
//   instance  a use of another module
//   module    ports, gates and instances; immutable and shared once built
//
// There is one clock. It is no net: every flip-flop takes it, and a module that holds one gets a
// `clk` port in Verilog. Reset is ordinary logic on an ordinary input.
//
// A gated clock is a net, which is 1 in the cycles that it ends with a pulse; kOne is the clock
// itself. It stays within its module and goes only to the pins marked "clock" below.

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace scgen {

using Net = std::uint32_t;
using Bus = std::vector<Net>;
using BusView = std::span<const Net>;

inline constexpr Net kZero = 0;
inline constexpr Net kOne = 1;

enum class Op : std::uint8_t {
  inv,
  and2,
  or2,
  xor2,
  nand2,
  nor2,
  xnor2,
  mux,         // in: select, when 0, when 1
  half_adder,  // out: sum, carry
  full_adder,  // out: sum, carry
  dff,
  clock_gate,  // in: enable, clock; out: a gated clock
  gated_dff,   // in: data, clock
  // The two halves of a gated_dff, so that many slaves can share one master:
  master_latch,  // in: data, clock; open while that is low. Only slave latches read it
  slave_latch,   // in: a master's output, its clock or one gated from it; open while that is high
};

/// Whether it carries a bit from one cycle to the next. All such gates count as flip-flops.
[[nodiscard]] inline bool holds_state(Op op) {
  return op == Op::dff || op == Op::gated_dff || op == Op::slave_latch;
}
/// Whether its second input is a clock.
[[nodiscard]] inline bool has_clock_input(Op op) { return op > Op::dff; }

[[nodiscard]] int input_count(Op op);
[[nodiscard]] int output_count(Op op);
/// Bit (a + 2b + 4c) is the value of output `output` for the inputs a, b, c.
[[nodiscard]] std::uint8_t truth_table(Op op, int output);

struct Gate {
  Op op;
  std::array<Net, 3> in{};
  std::array<Net, 2> out{};

  [[nodiscard]] BusView inputs() const { return BusView(in).first(input_count(op)); }
  [[nodiscard]] BusView outputs() const { return BusView(out).first(output_count(op)); }
};

struct Port {
  std::string name;
  Bus nets;
  std::string meaning;
};

struct Module;
using ModulePtr = std::shared_ptr<const Module>;

/// What an instance is for in a network, so that nobody need read it from a name. A number that
/// is -1 here is that of the instances around it, if they have one.
struct Site {
  enum class Role : std::uint8_t {
    none,
    feature_map,  // one filter at every position
    weights,      // a memory of them
    selector,     // of a filter's MUX adders
    inner_product,
    pooling,
    activation,
    score,
    buffer,  // of counts between folded layers
  };

  Role role = Role::none;
  int layer = -1;
  int filter = -1;
  int position = -1;  // in the layer's output map, for pooling and what follows it

  bool operator==(const Site&) const = default;
};

struct Instance {
  std::string name;
  ModulePtr module;
  Bus inputs;   // the module's input ports, end to end
  Bus outputs;  // likewise its output ports
  Site site;
};

/// Marks a module as an SRAM with the inputs `write`, `address` and `data`, and every word on its
/// output `words`. Its gates give its behaviour; its cost comes from the SRAM model.
struct Sram {
  int words = 0;
  int bits = 0;
};

/// Marks a module without gates as a single-port synchronous SRAM: see macro.h.
struct Macro {
  int words = 0;
  int bits = 0;
  int part_bits = 0;  // those under one line of the write mask; it divides `bits`

  [[nodiscard]] int parts() const { return bits / part_bits; }
};

struct Module {
  std::string name;
  std::string kind;  // its line in a cost breakdown, such as "inner products"
  std::vector<Port> inputs;
  std::vector<Port> outputs;  // may name any net, constants and inputs included
  std::vector<Gate> gates;
  std::vector<Instance> instances;
  Net net_count = 2;
  bool clocked = false;
  std::optional<Sram> sram;
  std::optional<Macro> macro;

  /// An SRAM of either kind, whose cost comes from the SRAM model and not from cells.
  [[nodiscard]] bool is_memory() const { return sram || macro; }
  [[nodiscard]] Bus input_nets() const;
  [[nodiscard]] Bus output_nets() const;
  /// The port of that name, input or output; throws if there is none.
  [[nodiscard]] const Port& port(std::string_view port_name) const;
  [[nodiscard]] bool has_input(std::string_view port_name) const;
};

/// Throws on an undriven or doubly driven net, a width mismatch, a misused clock or latch, or a
/// combinational loop in this module. Those it instantiates were checked when they were built.
void check(const Module& module);

/// The same circuit with gates only. Gates keep their order, a module's own before its instances'.
[[nodiscard]] Module flatten(const Module& module);

/// Every module under `top` and then `top`, each once and after those it uses.
[[nodiscard]] std::vector<const Module*> modules_of(const Module& top);

/// The combinational gates of a flat module, each after those that feed it. Gates on or behind a
/// loop are left out.
[[nodiscard]] std::vector<const Gate*> evaluation_order(const Module& flat);

/// A hash of everything but comments: equal for equal circuits.
[[nodiscard]] std::string fingerprint(const Module& top);

}  // namespace scgen
