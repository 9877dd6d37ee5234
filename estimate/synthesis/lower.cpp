#include "scgen/estimate/synthesis/lower.h"

#include <algorithm>
#include <map>
#include <utility>

#include "scgen/support/error.h"

namespace scgen::estimator {
namespace {

/// One way for a cell to serve as a register.
struct RegisterFit {
  int type = 0;
  bool flipped = false;  // the cell stores the complement
  Literal clock;
  Literal data;
  std::optional<Literal> clear;  // the pin that takes the register's clear
  std::optional<Literal> preset;
  Literal output;  // inverted if that pin gives the register's complement
  double area_um2 = 0;
};

std::optional<Literal> best_output(const Cell& cell, const Memory& memory, bool flipped) {
  std::optional<Literal> best;
  for (const int pin : cell.outputs) {
    const std::optional<Literal> read = cell.pins[pin].function.literal();
    if (!read || !cell.pins[pin].floats.is_zero()) return std::nullopt;
    if (read->pin != memory.state && read->pin != memory.inverse) return std::nullopt;
    const bool inverted = (read->inverted != (read->pin == memory.inverse)) != flipped;
    if (!best || !inverted) best = {pin, inverted};
  }
  return best;
}

std::optional<RegisterFit> fit_of(const Library& library, int type, bool flipped,
                                  const Register& wanted) {
  const Cell& cell = library.cells[type];
  if (!cell.usable() || !cell.memory || cell.memory->latch != wanted.latch) return std::nullopt;
  const Memory& memory = *cell.memory;
  const auto clock = memory.clock.literal();
  const auto data = memory.data.literal();
  const auto clear = (flipped ? memory.preset : memory.clear).literal();
  const auto preset = (flipped ? memory.clear : memory.preset).literal();
  const auto output = best_output(cell, memory, flipped);
  const std::size_t known_pins = 2U + clear.has_value() + preset.has_value();
  if (!clock || !data || !output || cell.inputs.size() != known_pins ||
      (wanted.clear != kZero && !clear) || (wanted.preset != kZero && !preset)) {
    return std::nullopt;
  }
  // Logic often absorbs an inverter at the data input; one on the clock is the last resort.
  const double inverters = 0.5 * (data->inverted != flipped) + output->inverted +
                           1000 * (clock->inverted != wanted.falling);
  const double own = cell.area_um2 > 0 ? cell.area_um2 : 1e9;  // likewise a cell with no area given
  const double area = own + inverters * library.cells[library.inverter].area_um2;
  return RegisterFit{type, flipped, *clock, *data, clear, preset, *output, area};
}

RegisterFit best_fit(const Library& library, const Register& wanted) {
  std::vector<RegisterFit> fits;
  for (int type = 0; type < std::ssize(library.cells); ++type) {
    for (const bool flipped : {false, true}) {
      if (const auto fit = fit_of(library, type, flipped, wanted)) fits.push_back(*fit);
    }
  }
  if (fits.empty()) {
    const bool asynchronous = wanted.clear != kZero || wanted.preset != kZero;
    library.refuse_without(
        fmt::format(
            "{}{}", wanted.latch ? "latch" : "plain D flip-flop",
            asynchronous ? " with the asynchronous set or reset that the design needs" : ""),
        [&](const Cell& cell) {
          return cell.memory && cell.memory->latch == wanted.latch && !cell.gates_clock;
        });
  }
  return std::ranges::min(fits, {}, &RegisterFit::area_um2);
}

void place_register(Logic& logic, const Library& library, const Register& stored,
                    const RegisterFit& fit) {
  const Bus open(library.cells[fit.type].inputs.size(), kZero);
  const std::span<Net> pins = logic.netlist.add(library, fit.type, open);
  const auto connect = [&](Literal pin, Net net, bool inverted) {
    pins[pin.pin] = logic.invert_if(pin.inverted != inverted, net);
  };
  connect(fit.clock, stored.clock, stored.falling);
  connect(fit.data, stored.data, fit.flipped);
  if (fit.clear) connect(*fit.clear, stored.clear, false);
  if (fit.preset) connect(*fit.preset, stored.preset, false);
  logic.drive(stored.q, pins[fit.output.pin], fit.output.inverted);
  logic.netlist.cells.back().origin = stored.origin;
  logic.netlist.cells.back().flipped = fit.flipped != stored.starts_high;
}

/// A port may change at the very clock edge. Gated storage has no logic before it, so a buffer
/// must cover its hold time.
void guard_holds(Logic& logic, const Library& library) {
  std::map<Net, Net> delayed;  // by input bit; kZero until it is needed
  for (const Net net : logic.netlist.data_inputs()) delayed[net] = kZero;
  for (Register& stored : logic.registers) {
    const auto input = delayed.find(stored.data);
    if (!stored.guards_hold || input == delayed.end()) continue;
    if (input->second == kZero)
      input->second = logic.netlist.add_buffer(library, library.buffers[0], stored.data);
    stored.data = input->second;
  }
}

/// A latch that is open while the clock is low, and an AND. Its other inputs, such as a test
/// enable, must do nothing at 0.
struct ClockGateFit {
  int type = 0;
  int clock = 0;
  int enable = 0;
};

std::optional<ClockGateFit> clock_gate_fit(const Library& library, int type) {
  const Cell& cell = library.cells[type];
  if (cell.barred != kClockGate || !cell.memory || !cell.memory->latch || cell.outputs.size() != 1)
    return std::nullopt;
  const Memory& memory = *cell.memory;
  const std::optional<Literal> clock = memory.clock.literal();
  if (!clock || !clock->inverted || memory.data.holds(0)) return std::nullopt;
  const PinSet both = PinSet{1} << clock->pin | PinSet{1} << memory.state;
  if (cell.output().function.primes() != std::vector<Cube>{{both, 0}}) return std::nullopt;
  const auto enable = std::ranges::find_if(
      cell.inputs, [&](int pin) { return memory.data.holds(PinSet{1} << pin); });
  if (enable == cell.inputs.end()) return std::nullopt;
  return ClockGateFit{type, clock->pin, *enable};
}

std::optional<ClockGateFit> smallest_clock_gate(const Library& library) {
  std::vector<ClockGateFit> fits;
  for (int type = 0; type < std::ssize(library.cells); ++type) {
    if (const auto fit = clock_gate_fit(library, type)) fits.push_back(*fit);
  }
  if (fits.empty()) return std::nullopt;
  return std::ranges::min(fits, {}, [&](const ClockGateFit& fit) {
    return std::pair(library.cells[fit.type].area_um2, library.cells[fit.type].inputs.size());
  });
}

/// By the library's clock gate, or else by an AND behind what is then a plain latch.
void lower_clock_gates(Logic& logic, const Library& library) {
  const std::optional<ClockGateFit> fit = smallest_clock_gate(library);
  for (Register& gate : logic.registers) {
    if (!gate.gates_clock) continue;
    if (fit) {
      const Cell& cell = library.cells[fit->type];
      const auto pins = logic.netlist.add(library, fit->type, Bus(cell.inputs.size(), kZero));
      pins[fit->clock] = gate.clock;
      pins[fit->enable] = gate.data;
      logic.drive(gate.q, pins[cell.outputs[0]]);
    } else {
      const Net gated = std::exchange(gate.q, logic.netlist.net_count++);
      logic.drive(gated, logic.add(Op::and2, gate.clock, gate.q));
      gate.gates_clock = false;
    }
  }
  std::erase_if(logic.registers, [](const Register& stored) { return stored.gates_clock; });
}

/// The pins of `cell` that give an adder's sum and carry, or their complements.
std::optional<std::array<Literal, 2>> adder_outputs(const Cell& cell, Op op) {
  if (!cell.is_gate() || std::ssize(cell.inputs) != input_count(op) || cell.outputs.size() != 2) {
    return std::nullopt;
  }
  const std::uint64_t rows = (1U << (1 << input_count(op))) - 1;
  std::array<Literal, 2> found{{{-1}, {-1}}};
  for (int output = 0; output < 2; ++output) {
    for (const int pin : cell.outputs) {
      const std::uint64_t differs = (cell.truth(pin) ^ truth_table(op, output)) & rows;
      if (differs == 0 || differs == rows) found[output] = {pin, differs != 0};
    }
    if (found[output].pin < 0) return std::nullopt;
  }
  return found;
}

struct AdderCell {
  int type = -1;
  std::array<Literal, 2> outputs;
};

AdderCell smallest_adder(const Library& library, Op op) {
  const int type =
      library.smallest([&](const Cell& c) { return adder_outputs(c, op).has_value(); });
  if (type < 0) return {};
  return {type, adder_outputs(library.cells[type], op).value_or(std::array<Literal, 2>{})};
}

class AdderLowering {
 public:
  AdderLowering(Logic& logic, const Library& library, AdderPlan plan)
      : logic_(logic),
        library_(library),
        full_(plan.full_cells ? smallest_adder(library, Op::full_adder) : AdderCell{}),
        half_(plan.half_cells ? smallest_adder(library, Op::half_adder) : AdderCell{}),
        complement_(plan.complement),
        leaning_(logic.netlist.net_count, 1),
        used_(logic.netlist.net_count, false) {}

  void run() {
    const std::vector<Gate> gates = std::exchange(logic_.gates, {});
    for_each_sink(logic_.netlist, library_, [&](Net net) { used_[net] = true; });
    for (const Gate& gate : gates) {
      for (const Net net : gate.inputs()) used_[net] = true;
    }
    for (const Gate& gate : gates) {
      if (output_count(gate.op) == 2) {
        lower(gate);
      } else {
        leaning_[gate.out[0]] = leaning_of(gate);
        logic_.gates.push_back(gate);
      }
    }
  }

 private:
  [[nodiscard]] int leaning_of(const Gate& gate) const {
    if (gate.op == Op::inv) return -leaning_[gate.in[0]];
    if (gate.op == Op::nand2 || gate.op == Op::nor2) return 1;
    return complement_ && (gate.op == Op::and2 || gate.op == Op::or2) ? -1 : 0;
  }

  void lower(const Gate& adder) {
    int votes = 0;
    for (const Net net : adder.inputs()) votes += leaning_[net];
    const bool full = adder.op == Op::full_adder;
    const bool inverted = votes < 0;
    const AdderCell& cell = full ? full_ : half_;
    if (cell.type < 0 || !used_[adder.out[0]] || !used_[adder.out[1]] || (inverted && !full)) {
      expand(adder);
      return;
    }
    Bus inputs;
    for (const Net net : adder.inputs()) inputs.push_back(logic_.invert_if(inverted, net));
    const std::span<Net> pins = logic_.netlist.add(library_, cell.type, inputs);
    for (int i = 0; i < 2; ++i) {
      const bool complemented = cell.outputs[i].inverted != inverted;
      logic_.drive(adder.out[i], pins[cell.outputs[i].pin], complemented);
      leaning_[adder.out[i]] = complemented ? -1 : 1;
    }
  }

  void expand(const Gate& adder) {
    const auto [a, b, c] = adder.in;  // c is 0 for a half adder
    const Net odd = logic_.add(Op::xor2, a, b);
    const Net both = logic_.add(Op::and2, a, b);
    const Net passed = logic_.add(Op::and2, odd, c);
    logic_.drive(adder.out[0], logic_.add(Op::xor2, odd, c));
    logic_.drive(adder.out[1], logic_.add(Op::or2, both, passed));
    leaning_[adder.out[0]] = leaning_[adder.out[1]] = 0;
  }

  Logic& logic_;
  const Library& library_;
  AdderCell full_;
  AdderCell half_;
  bool complement_;
  std::vector<int> leaning_;  // 1 if a net is cheaper than its complement, -1 if dearer
  std::vector<bool> used_;
};

}  // namespace

void lower_registers(Logic& logic, const Library& library) {
  guard_holds(logic, library);
  lower_clock_gates(logic, library);
  std::map<std::array<bool, 4>, RegisterFit> fits;
  for (const Register& stored : std::exchange(logic.registers, {})) {
    const std::array kind{stored.latch, stored.falling, stored.clear != kZero,
                          stored.preset != kZero};
    if (!fits.contains(kind)) fits[kind] = best_fit(library, stored);
    place_register(logic, library, stored, fits[kind]);
  }
}

void lower_xors(Logic& logic, const Library& library) {
  const auto cell_for = [&](std::uint64_t truth) {
    return library.smallest([&](const Cell& cell) {
      return cell.is_gate() && cell.inputs.size() == 2 && cell.outputs.size() == 1 &&
             cell.truth(cell.outputs[0]) == truth;
    });
  };
  const std::array types{cell_for(0b0110), cell_for(0b1001)};
  if (types[0] < 0 || types[1] < 0) return;
  const std::vector<Gate> gates = std::exchange(logic.gates, {});
  Bus inverse_of(logic.netlist.net_count, kZero);
  // Positive where the readers are smaller on the complement, as an AND is when it becomes a NOR.
  std::vector<int> votes(logic.netlist.net_count, 0);
  for_each_sink(logic.netlist, library, [&](Net net) { --votes[net]; });
  for (const Gate& gate : gates) {
    if (gate.op == Op::inv) inverse_of[gate.out[0]] = gate.in[0];
    const bool inverts = gate.op == Op::inv || gate.op == Op::and2 || gate.op == Op::or2;
    for (const Net net : gate.inputs()) votes[net] += inverts ? 1 : -1;
  }
  for (const Gate& gate : gates) {
    if (gate.op != Op::xor2 && gate.op != Op::xnor2) {
      logic.gates.push_back(gate);
      continue;
    }
    const bool complemented = votes[gate.out[0]] > 0;
    bool xnor = (gate.op == Op::xnor2) != complemented;
    Bus inputs{gate.in[0], gate.in[1]};
    for (Net& net : inputs) {
      if (inverse_of[net] == kZero) continue;
      net = inverse_of[net];
      xnor = !xnor;
    }
    const int type = types[xnor ? 1 : 0];
    const Net output = logic.netlist.add(library, type, inputs)[library.cells[type].outputs[0]];
    logic.drive(gate.out[0], output, complemented);
  }
}

void lower_adders(Logic& logic, const Library& library, AdderPlan plan) {
  AdderLowering(logic, library, plan).run();
}

}  // namespace scgen::estimator
