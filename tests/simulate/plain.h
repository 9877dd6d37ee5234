#pragma once

// What the simulators are held against, and random units to run on both.

#include <string>

#include "scgen/netlist/builder.h"
#include "scgen/support/random.h"

namespace scgen {

using Word = std::uint64_t;

/// Gate by gate on 64 lanes, with its own idea of what each gate does.
class PlainSimulator {
 public:
  explicit PlainSimulator(const Module& top)
      : flat_(flatten(top)), order_(evaluation_order(flat_)), nets_(flat_.net_count) {
    nets_[kOne] = ~Word{0};
  }

  std::vector<Word> step(const std::vector<Word>& inputs) {
    for (std::size_t i = 0; const Net net : flat_.input_nets()) nets_[net] = inputs[i++];
    for (const Gate* gate : order_) evaluate(*gate);
    std::vector<Word> outputs;
    for (const Net net : flat_.output_nets()) outputs.push_back(nets_[net]);
    const std::vector<Word> before = nets_;
    for (const Gate& gate : flat_.gates) {
      if (gate.op == Op::dff) nets_[gate.out[0]] = before[gate.in[0]];
    }
    return outputs;
  }

 private:
  void evaluate(const Gate& gate) {
    const Word a = nets_[gate.in[0]];
    const Word b = nets_[gate.in[1]];
    const Word c = nets_[gate.in[2]];
    const std::array<Word, 10> first{~a,       a & b,    a | b,    a ^ b,
                                     ~(a & b), ~(a | b), ~(a ^ b), (a & c) | (~a & b),
                                     a ^ b,    a ^ b ^ c};
    nets_[gate.out[0]] = first.at(static_cast<std::size_t>(gate.op));
    if (gate.op == Op::half_adder) nets_[gate.out[1]] = a & b;
    if (gate.op == Op::full_adder) nets_[gate.out[1]] = (a & b) | (c & (a | b));
  }

  Module flat_;
  std::vector<const Gate*> order_;
  std::vector<Word> nets_;
};

/// Unfolded gates on any earlier net, constants and repeats included.
inline ModulePtr random_unit(Random& random, int ports, int gates, int most_states = 39,
                             int width = 3) {
  Module module{"unit"};
  const auto any_net = [&] { return static_cast<Net>(random.below(module.net_count)); };
  for (int port = 0; port < ports; ++port) {
    module.inputs.push_back({"p" + std::to_string(port)});
    for (int bit = 0; bit < width; ++bit) module.inputs.back().nets.push_back(module.net_count++);
  }
  const Net first_state = module.net_count;
  const auto states = static_cast<Net>(random.below(most_states + 1));
  module.net_count += states;
  for (int i = 0; i < gates; ++i) {
    Gate gate{static_cast<Op>(random.below(static_cast<Word>(Op::dff)))};
    for (int j = 0; j < input_count(gate.op); ++j) gate.in[j] = any_net();
    for (int j = 0; j < output_count(gate.op); ++j) gate.out[j] = module.net_count++;
    module.gates.push_back(gate);
  }
  for (Net i = 0; i < states; ++i)
    module.gates.push_back({Op::dff, {any_net()}, {first_state + i}});
  module.outputs.push_back({"y"});
  for (int i = 0; i < 12; ++i) module.outputs[0].nets.push_back(any_net());
  check(module);
  return std::make_shared<Module>(module);
}

}  // namespace scgen
