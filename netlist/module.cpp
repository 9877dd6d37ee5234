#include "scgen/netlist/module.h"

#include <algorithm>
#include <map>
#include <set>

#include "scgen/netlist/macro.h"
#include "scgen/support/error.h"
#include "scgen/support/hash.h"

namespace scgen {
namespace {

constexpr Net kUnbound = ~Net{0};

Bus nets_of(const std::vector<Port>& ports) {
  Bus nets;
  for (const Port& port : ports) nets.insert(nets.end(), port.nets.begin(), port.nets.end());
  return nets;
}

/// Copies modules into one. An output may only repeat another net, which is known once its
/// instance has been copied, so nets are joined by alias and resolved at the end.
class Flattener {
 public:
  explicit Flattener(Module& flat) : flat_(flat), alias_{kZero, kOne} {}

  Net fresh() {
    alias_.push_back(alias_.size());
    return alias_.back();
  }

  Bus copy(const Module& module, const Bus& inputs) {
    Bus bound(module.net_count, kUnbound);
    bound[kZero] = kZero;
    bound[kOne] = kOne;
    const Bus own_inputs = module.input_nets();
    for (std::size_t i = 0; i < inputs.size(); ++i) bound[own_inputs[i]] = inputs[i];
    const auto bind = [&](auto nets) {
      for (Net& net : nets) net = bound[net] == kUnbound ? bound[net] = fresh() : bound[net];
      return nets;
    };
    for (const Gate& gate : module.gates) {
      flat_.gates.push_back({gate.op, bind(gate.in), bind(gate.out)});
    }
    for (const Instance& instance : module.instances) {
      const Bus actual = copy(*instance.module, bind(instance.inputs));
      const Bus formal = bind(instance.outputs);
      for (std::size_t i = 0; i < formal.size(); ++i) {
        if (resolve(actual[i]) == formal[i]) {
          fail("module {}: combinational loop through {}", module.name, instance.name);
        }
        alias_[formal[i]] = actual[i];
      }
    }
    return bind(module.output_nets());
  }

  [[nodiscard]] Net resolve(Net net) const {
    while (alias_[net] != net) net = alias_[net];
    return net;
  }
  [[nodiscard]] Net net_count() const { return alias_.size(); }

 private:
  Module& flat_;
  Bus alias_;
};

void collect(const Module& module, std::set<const Module*>& seen,
             std::vector<const Module*>& order) {
  if (!seen.insert(&module).second) return;
  for (const Instance& instance : module.instances) collect(*instance.module, seen, order);
  order.push_back(&module);
}

}  // namespace

int input_count(Op op) {
  if (op == Op::inv || op == Op::dff) return 1;
  return op == Op::mux || op == Op::full_adder ? 3 : 2;
}

int output_count(Op op) { return op == Op::half_adder || op == Op::full_adder ? 2 : 1; }

std::uint8_t truth_table(Op op, int output) {
  constexpr unsigned a = 0xaa;
  constexpr unsigned b = 0xcc;
  constexpr unsigned c = 0xf0;
  const auto table = [&]() -> unsigned {
    switch (op) {
      case Op::inv:
        return ~a;
      case Op::and2:
      case Op::clock_gate:
        return a & b;
      case Op::or2:
        return a | b;
      case Op::xor2:
        return a ^ b;
      case Op::nand2:
        return ~(a & b);
      case Op::nor2:
        return ~(a | b);
      case Op::xnor2:
        return ~(a ^ b);
      case Op::mux:
        return (~a & b) | (a & c);
      case Op::half_adder:
        return output == 0 ? a ^ b : a & b;
      case Op::full_adder:
        return output == 0 ? a ^ b ^ c : (a & b) | (a & c) | (b & c);
      case Op::dff:
      case Op::gated_dff:
      case Op::master_latch:
      case Op::slave_latch:
        break;
    }
    return a;
  };
  return static_cast<std::uint8_t>(table());
}

Bus Module::input_nets() const { return nets_of(inputs); }
Bus Module::output_nets() const { return nets_of(outputs); }

const Port& Module::port(std::string_view port_name) const {
  for (const auto* ports : {&inputs, &outputs}) {
    const auto found = std::ranges::find(*ports, port_name, &Port::name);
    if (found != ports->end()) return *found;
  }
  fail("module {} has no port {}", name, port_name);
}

bool Module::has_input(std::string_view port_name) const {
  return std::ranges::find(inputs, port_name, &Port::name) != inputs.end();
}

Module flatten(const Module& module) {
  if (module.instances.empty()) return module;
  Module flat{module.name, module.kind, module.inputs, module.outputs};
  flat.clocked = module.clocked;
  Flattener flattener(flat);
  for (Port& port : flat.inputs) {
    for (Net& net : port.nets) net = flattener.fresh();
  }
  const Bus outputs = flattener.copy(module, flat.input_nets());
  auto output = outputs.begin();
  for (Port& port : flat.outputs) {
    for (Net& net : port.nets) net = flattener.resolve(*output++);
  }
  for (Gate& gate : flat.gates) {
    for (Net& net : gate.in) net = flattener.resolve(net);
  }
  flat.net_count = flattener.net_count();
  return flat;
}

std::vector<const Module*> modules_of(const Module& top) {
  std::set<const Module*> seen;
  std::vector<const Module*> order;
  collect(top, seen, order);
  return order;
}

std::vector<const Gate*> evaluation_order(const Module& flat) {
  enum class State : std::uint8_t { known, waiting, open, looped };
  std::vector<const Gate*> driver(flat.net_count, nullptr);
  std::vector<State> state(flat.net_count, State::known);
  const auto mark = [&](const Gate& gate, State value) {
    for (const Net net : gate.outputs()) state[net] = value;
  };
  for (const Gate& gate : flat.gates) {
    if (holds_state(gate.op)) continue;
    for (const Net net : gate.outputs()) driver[net] = &gate;
    mark(gate, State::waiting);
  }
  std::vector<const Gate*> order;
  std::vector<const Gate*> stack;
  for (const Gate& root : flat.gates) {
    if (state[root.out[0]] == State::waiting) stack.push_back(&root);
    while (!stack.empty()) {
      const Gate& gate = *stack.back();
      mark(gate, State::open);
      const BusView in = gate.inputs();
      const auto next = std::ranges::find_if(in, [&](Net n) { return state[n] == State::waiting; });
      if (next != in.end()) {
        stack.push_back(driver[*next]);
        continue;
      }
      const bool ready = std::ranges::all_of(in, [&](Net n) { return state[n] == State::known; });
      mark(gate, ready ? State::known : State::looped);
      if (ready) order.push_back(&gate);
      stack.pop_back();
    }
  }
  return order;
}

std::string fingerprint(const Module& top) {
  std::map<const Module*, std::string> hashes;
  for (const Module* module : modules_of(top)) {
    Hasher hasher;
    hasher.add(module->name).add(module->kind).add(module->sram ? "sram" : "logic");
    if (module->macro) hasher.add(name_of(*module->macro));
    for (const Port& port : module->inputs) hasher.add("in").add(port.name).add(port.nets);
    for (const Port& port : module->outputs) hasher.add("out").add(port.name).add(port.nets);
    Bus gates;
    for (const Gate& g : module->gates) {
      gates.insert(gates.end(),
                   {static_cast<Net>(g.op), g.in[0], g.in[1], g.in[2], g.out[0], g.out[1]});
    }
    hasher.add(gates);
    for (const Instance& instance : module->instances) {
      hasher.add(instance.name).add(hashes[instance.module.get()]);
      hasher.add(instance.inputs).add(instance.outputs);
    }
    hashes[module] = hasher.hex();
  }
  return hashes[&top];
}

}  // namespace scgen
