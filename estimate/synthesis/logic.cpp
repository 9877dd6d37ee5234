#include "scgen/estimate/synthesis/logic.h"

#include <algorithm>

#include "scgen/netlist/builder.h"
#include "scgen/support/error.h"

namespace scgen::estimator {
namespace {

void for_each_input(auto& stored, const auto& visit) {
  for (auto* net : {&stored.data, &stored.clock, &stored.clear, &stored.preset}) visit(*net);
}

std::array<Net, 2> rebuild(Builder& b, Op op, std::array<Net, 3> in) {
  const auto both = [](SumAndCarry added) { return std::array{added.sum, added.carry}; };
  switch (op) {
    case Op::inv:
      return {b.inv(in[0])};
    case Op::and2:
      return {b.and2(in[0], in[1])};
    case Op::or2:
      return {b.or2(in[0], in[1])};
    case Op::xor2:
      return {b.xor2(in[0], in[1])};
    case Op::nand2:
      return {b.nand2(in[0], in[1])};
    case Op::nor2:
      return {b.nor2(in[0], in[1])};
    case Op::xnor2:
      return {b.xnor2(in[0], in[1])};
    case Op::mux:
      return {b.mux(in[0], in[1], in[2])};
    case Op::half_adder:
      return both(b.half_adder(in[0], in[1]));
    case Op::full_adder:
      return both(b.full_adder(in[0], in[1], in[2]));
    case Op::dff:
    case Op::clock_gate:
    case Op::gated_dff:
    case Op::master_latch:
    case Op::slave_latch:
      break;
  }
  fail("a flip-flop is not a combinational gate");
}

/// Runs the gates through a Builder, which folds and shares them. Nets are numbered anew.
void fold(Logic& logic, const Library& library) {
  CellNetlist& netlist = logic.netlist;
  Module old{.gates = std::move(logic.gates), .net_count = netlist.net_count};
  const std::vector<const Gate*> order = evaluation_order(old);
  if (order.size() != old.gates.size()) {
    refuse("the design has a combinational loop; break it with a flip-flop");
  }
  Bus renamed(old.net_count, kZero);
  renamed[kOne] = kOne;
  std::vector<Net*> sources;
  for (Port& port : netlist.inputs) {
    for (Net& net : port.nets) sources.push_back(&net);
  }
  for (const CellUse& use : netlist.cells) {
    for (std::size_t pin = 0; pin < use.pin_count; ++pin) {
      if (library.cells[use.type].pins[pin].is_input()) continue;
      sources.push_back(&netlist.pins[use.first_pin + pin]);
    }
  }
  for (Register& stored : logic.registers) sources.push_back(&stored.q);

  Builder b("gates");
  const Bus fresh = b.input("sources", static_cast<int>(sources.size()) + 1);
  for (std::size_t i = 0; i < sources.size(); ++i) renamed[*sources[i]] = fresh[i];
  for (Net* source : sources) *source = renamed[*source];
  for (const Gate* gate : order) {
    const auto [x, y, z] = gate->in;
    const auto made = rebuild(b, gate->op, {renamed[x], renamed[y], renamed[z]});
    for (int i = 0; i < output_count(gate->op); ++i) renamed[gate->out[i]] = made[i];
  }
  Bus sinks{kZero};
  const auto rename = [&](Net& net) { sinks.push_back(net = renamed[net]); };
  for_each_sink(netlist, library, rename);
  for (Register& stored : logic.registers) for_each_input(stored, rename);
  b.output("sinks", sinks);
  const ModulePtr folded = b.finish();
  logic.gates = folded->gates;
  netlist.net_count = folded->net_count;
}

void sweep(Logic& logic, const Library& library) {
  const Net count = logic.netlist.net_count;
  std::vector<const Gate*> gate_at(count, nullptr);
  std::vector<const Register*> register_at(count, nullptr);
  for (const Gate& gate : logic.gates) {
    for (const Net net : gate.outputs()) gate_at[net] = &gate;
  }
  for (const Register& stored : logic.registers) register_at[stored.q] = &stored;
  std::vector<bool> used(count, false);
  Bus pending;
  const auto use = [&](Net net) {
    if (!used[net]) pending.push_back(net);
    used[net] = true;
  };
  for_each_sink(logic.netlist, library, use);
  while (!pending.empty()) {
    const Net net = pending.back();
    pending.pop_back();
    if (gate_at[net] != nullptr) std::ranges::for_each(gate_at[net]->inputs(), use);
    if (register_at[net] != nullptr) for_each_input(*register_at[net], use);
  }
  std::erase_if(logic.registers, [&](const Register& stored) { return !used[stored.q]; });
  std::erase_if(logic.gates, [&](const Gate& gate) {
    return std::ranges::none_of(gate.outputs(), [&](Net net) { return used[net]; });
  });
}

}  // namespace

Net Logic::add(Op op, Net a, Net b) {
  gates.push_back({op, {a, b}, {netlist.net_count}});
  return netlist.net_count++;
}

void Logic::drive(Net net, Net source, bool inverted) {
  gates.push_back({Op::xor2, {source, inverted ? kOne : kZero}, {net}});
}

Logic logic_of(const Module& module) {
  const Module flat = flatten(module);
  Logic logic{{.inputs = flat.inputs, .outputs = flat.outputs, .net_count = flat.net_count}};
  const Net clock = logic.netlist.net_count++;
  if (flat.clocked) logic.netlist.inputs.insert(logic.netlist.inputs.begin(), {"clk", {clock}});
  int state_bits = 0;
  for (const Gate& gate : flat.gates) {
    if (gate.op != Op::dff && !has_clock_input(gate.op)) {
      logic.gates.push_back(gate);
      continue;
    }
    logic.registers.push_back(
        {.q = gate.out[0],
         .data = gate.in[0],
         .clock = gate.op == Op::dff || gate.in[1] == kOne ? clock : gate.in[1],
         .latch = gate.op != Op::dff && gate.op != Op::gated_dff,
         .falling = !holds_state(gate.op),
         .origin = holds_state(gate.op) ? state_bits++ : -1,
         .gates_clock = gate.op == Op::clock_gate,
         .guards_hold = gate.op != Op::dff});
  }
  return logic;
}

Logic tidy(Logic logic, const Library& library) {
  fold(logic, library);
  sweep(logic, library);
  return logic;
}

}  // namespace scgen::estimator
