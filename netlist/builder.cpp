#include "scgen/netlist/builder.h"

#include <algorithm>
#include <bit>

#include "scgen/support/error.h"

namespace scgen {
namespace {

bool is_constant(Net net) { return net <= kOne; }

/// Typical of standard cells: a full adder's sum takes two XOR delays and its carry less.
float delay(Op op, int output) {
  if (op == Op::full_adder) return output == 0 ? 2.0F : 1.4F;
  if (op == Op::half_adder) return output == 0 ? 1.0F : 0.6F;
  if (op == Op::inv) return 0;  // mapping absorbs most of them
  return op == Op::xor2 || op == Op::xnor2 || op == Op::mux ? 1.0F : 0.5F;
}

}  // namespace

std::size_t Builder::KeyHash::operator()(const std::array<Net, 4>& key) const {
  std::size_t hash = 0;
  for (const Net part : key) hash = (hash + part) * 0x9e3779b97f4a7c15ULL;
  return hash;
}

Builder::Builder(std::string name, std::string kind) : module_{std::move(name), std::move(kind)} {}

Net Builder::fresh(float arrival) {
  arrival_.push_back(arrival);
  return module_.net_count++;
}

Bus Builder::input(std::string name, int width, std::string meaning) {
  Bus nets = state(width);
  module_.inputs.push_back({std::move(name), nets, std::move(meaning)});
  return nets;
}

Net Builder::input_bit(std::string name, std::string meaning) {
  return input(std::move(name), 1, std::move(meaning))[0];
}

Net Builder::reset() {
  if (!module_.has_input("rst")) {
    module_.inputs.insert(module_.inputs.begin(),
                          {"rst", {fresh()}, "synchronous reset, active high"});
  }
  return module_.port("rst").nets[0];
}

void Builder::output(std::string name, BusView nets, std::string meaning) {
  module_.outputs.push_back({std::move(name), {nets.begin(), nets.end()}, std::move(meaning)});
}

void Builder::output(std::string name, Net net, std::string meaning) {
  output(std::move(name), Bus{net}, std::move(meaning));
}

const Gate& Builder::gate(Op op, std::array<Net, 3> in) {
  float latest = 0;
  for (const Net net : in) {
    if (net >= module_.net_count) fail("module {}: net {} does not exist", module_.name, net);
    latest = std::max(latest, arrival_[net]);
  }
  const auto [entry, added] =
      existing_.try_emplace({static_cast<Net>(op), in[0], in[1], in[2]}, module_.gates.size());
  if (added) {
    Gate made{op, in};
    for (int i = 0; i < output_count(op); ++i) made.out[i] = fresh(latest + delay(op, i));
    module_.gates.push_back(made);
  }
  return module_.gates[entry->second];
}

Net Builder::inv(Net a) {
  if (is_constant(a)) return a ^ 1;
  if (const auto known = inverse_.find(a); known != inverse_.end()) return known->second;
  const Net inverted = gate(Op::inv, {a}).out[0];
  inverse_[inverted] = a;
  return inverted;
}

Net Builder::binary(Op op, Net a, Net b) {
  if (a > b) std::swap(a, b);
  if (!is_constant(a) && a != b) return gate(op, {a, b}).out[0];
  // What is left is a function of b alone.
  const auto value = [&](Net at) -> Net {
    return (truth_table(op, 0) >> ((is_constant(a) ? a : at) + 2 * at)) & 1;
  };
  if (value(0) == value(1)) return value(0);
  return value(1) == kOne ? b : inv(b);
}

Net Builder::and2(Net a, Net b) { return binary(Op::and2, a, b); }
Net Builder::or2(Net a, Net b) { return binary(Op::or2, a, b); }
Net Builder::xor2(Net a, Net b) { return binary(Op::xor2, a, b); }
Net Builder::nand2(Net a, Net b) { return binary(Op::nand2, a, b); }
Net Builder::nor2(Net a, Net b) { return binary(Op::nor2, a, b); }
Net Builder::xnor2(Net a, Net b) { return binary(Op::xnor2, a, b); }

Net Builder::mux(Net select, Net when0, Net when1) {
  if (select == kZero || when0 == when1) return when0;
  if (select == kOne) return when1;
  if (when0 == kZero) return and2(select, when1);
  if (when1 == kOne) return or2(select, when0);
  if (when0 == kOne) return or2(inv(select), when1);
  if (when1 == kZero) return and2(inv(select), when0);
  return gate(Op::mux, {select, when0, when1}).out[0];
}

SumAndCarry Builder::half_adder(Net a, Net b) {
  if (is_constant(a) || is_constant(b) || a == b) return {xor2(a, b), and2(a, b)};
  const Gate& made = gate(Op::half_adder, {a, b});
  return {made.out[0], made.out[1]};
}

SumAndCarry Builder::full_adder(Net a, Net b, Net c) {
  if (is_constant(a)) std::swap(a, c);
  if (is_constant(b)) std::swap(b, c);
  if (c == kZero) return half_adder(a, b);
  if (c == kOne) return {xnor2(a, b), or2(a, b)};
  const Gate& made = gate(Op::full_adder, {a, b, c});
  return {made.out[0], made.out[1]};
}

Bus Builder::inv(BusView a) {
  Bus inverted;
  for (const Net net : a) inverted.push_back(inv(net));
  return inverted;
}

Bus Builder::mux(Net select, BusView when0, BusView when1) {
  if (when0.size() != when1.size()) fail("module {}: a mux's widths differ", module_.name);
  Bus chosen;
  for (std::size_t i = 0; i < when0.size(); ++i) chosen.push_back(mux(select, when0[i], when1[i]));
  return chosen;
}

Bus Builder::state(int width) {
  Bus nets(width);
  for (Net& net : nets) net = fresh();
  return nets;
}

void Builder::add_state(Op op, BusView state, BusView next, Net clock) {
  if (state.size() != next.size()) fail("module {}: a register's widths differ", module_.name);
  for (std::size_t i = 0; i < state.size(); ++i) {
    module_.gates.push_back({op, {next[i], clock}, {state[i]}});
  }
}

void Builder::drive(BusView state, BusView next) { add_state(Op::dff, state, next, kZero); }

Net Builder::gate_clock(Net enable, Net clock) {
  return enable == kOne ? clock : gate(Op::clock_gate, {enable, clock}).out[0];
}

void Builder::drive_gated(BusView state, BusView next, Net clock) {
  add_state(Op::gated_dff, state, next, clock);
}

void Builder::drive_latches(BusView state, BusView next, Net clock, Net shared_clock) {
  Bus held;
  for (const Net net : next) held.push_back(gate(Op::master_latch, {net, shared_clock}).out[0]);
  add_state(Op::slave_latch, state, held, clock);
}

void Builder::drive(BusView state, BusView next, std::uint64_t initial) {
  const Bus loaded = constant(static_cast<std::int64_t>(initial), static_cast<int>(state.size()));
  drive(state, mux(reset(), next, loaded));
}

Bus Builder::instance(const ModulePtr& module, std::string name, const std::vector<Bus>& inputs) {
  return instance(module, std::move(name), inputs, {});
}

Bus Builder::instance(const ModulePtr& module, std::string name, const std::vector<Bus>& inputs,
                      const Site& site) {
  Instance made{.name = std::move(name), .module = module, .site = site};
  const bool implicit_reset = inputs.size() < module->inputs.size();
  auto next = inputs.begin();
  for (const Port& port : module->inputs) {
    if (implicit_reset && port.name == "rst") {
      made.inputs.push_back(reset());
    } else if (next != inputs.end() && next->size() == port.nets.size()) {
      append(made.inputs, *next++);
    } else {
      fail("module {}: port {} of {} needs width {}", module_.name, port.name, made.name,
           port.nets.size());
    }
  }
  if (next != inputs.end()) fail("module {}: too many inputs at {}", module_.name, made.name);
  for (const Port& port : module->outputs) {
    append(made.outputs, state(static_cast<int>(port.nets.size())));
  }
  module_.instances.push_back(std::move(made));
  return module_.instances.back().outputs;
}

void Builder::drop_unused_gates() {
  std::vector<const Gate*> driver(module_.net_count, nullptr);
  for (const Gate& made : module_.gates) {
    for (const Net net : made.outputs()) driver[net] = &made;
  }
  Bus pending = module_.output_nets();
  for (const Instance& made : module_.instances) append(pending, made.inputs);
  std::vector<bool> used(module_.net_count, false);
  while (!pending.empty()) {
    const Net net = pending.back();
    pending.pop_back();
    if (net >= module_.net_count || used[net]) continue;
    used[net] = true;
    if (driver[net] != nullptr) append(pending, driver[net]->inputs());
  }
  std::erase_if(module_.gates, [&](const Gate& made) {
    return std::ranges::none_of(made.outputs(), [&](Net net) { return used[net]; });
  });
}

ModulePtr Builder::finish(std::optional<Sram> sram) {
  drop_unused_gates();
  module_.sram = sram;
  module_.clocked =
      std::ranges::any_of(module_.gates, [](const Gate& made) { return holds_state(made.op); }) ||
      std::ranges::any_of(module_.instances, [](const Instance& i) { return i.module->clocked; });
  check(module_);
  return std::make_shared<const Module>(std::move(module_));
}

Bus constant(std::int64_t value, int width) {
  Bus bits(width);
  for (int i = 0; i < width; ++i) bits[i] = (value >> std::min(i, 63)) & 1;
  return bits;
}

Bus slice(BusView bus, std::size_t first, std::size_t width) {
  if (first + width > bus.size()) fail("a slice runs past the width of its bus");
  return {bus.begin() + first, bus.begin() + first + width};
}

Bus resized(BusView bus, std::size_t width) {
  Bus copy(bus.begin(), bus.end());
  copy.resize(width, kZero);
  return copy;
}

std::vector<Bus> words_of(BusView bus, std::size_t width) {
  std::vector<Bus> words;
  for (std::size_t at = 0; at < bus.size(); at += width) words.push_back(slice(bus, at, width));
  return words;
}

void append(Bus& bus, BusView more) { bus.insert(bus.end(), more.begin(), more.end()); }

int bits_for(std::uint64_t value) { return std::max(1, static_cast<int>(std::bit_width(value))); }

}  // namespace scgen
