// A column is a set of full adders in which each sum but one feeds only the column, and all carries
// feed only one other column. Its last sum, and how many of its carries are 1, depend on nothing
// but how many of its inputs are 1. So its adders may take those in any order.

#include "scgen/simulate/adder_chains.h"

#include <algorithm>

#include "scgen/simulate/kernel.h"

namespace scgen {
namespace {

using GateId = std::uint32_t;

/// Makes full adders of those with a constant input, which a Builder has simplified.
void restore_full_adders(Module& flat) {
  std::vector<Gate> gates;
  for (const Gate& gate : flat.gates) {
    const std::array<Net, 3> in{gate.in[0], gate.in[1], gate.op == Op::or2 ? kOne : kZero};
    if (gate.op == Op::half_adder) {
      gates.push_back({Op::full_adder, in, gate.out});
    } else if (gate.op == Op::or2 && !gates.empty() && gates.back().op == Op::xnor2 &&
               std::ranges::equal(gates.back().inputs(), gate.inputs())) {
      gates.back() = {Op::full_adder, in, {gates.back().out[0], gate.out[0]}};
    } else {
      gates.push_back(gate);
    }
  }
  flat.gates = std::move(gates);
}

/// For each net that one full adder reads once and nothing else does, that adder; else kNever.
std::vector<GateId> sole_adders(const Module& flat) {
  std::vector<GateId> adder(flat.net_count, kNever);
  std::vector<bool> read(flat.net_count);
  for (const Net net : flat.output_nets()) read[net] = true;
  for (GateId id = 0; id < flat.gates.size(); ++id) {
    for (const Net net : flat.gates[id].inputs()) {
      adder[net] = !read[net] && flat.gates[id].op == Op::full_adder ? id : kNever;
      read[net] = true;
    }
  }
  return adder;
}

/// The adders of each column, its last first. A column comes after those that take its carries.
std::vector<std::vector<GateId>> find_columns(const Module& flat) {
  const std::vector<GateId> adder = sole_adders(flat);
  std::vector<std::uint32_t> column_of(flat.gates.size(), kNever);
  const auto column_taking = [&](Net net) {
    return adder[net] == kNever ? kNever : column_of[adder[net]];
  };
  std::vector<std::vector<GateId>> columns;
  const std::vector<const Gate*> order = evaluation_order(flat);
  for (auto at = order.rbegin(); at != order.rend(); ++at) {
    if ((*at)->op != Op::full_adder) continue;
    const auto [sum, carry] = (*at)->out;
    std::uint32_t column = column_taking(sum);
    if (column == kNever || column_taking(carry) == kNever ||
        column_taking(carry) != column_taking(flat.gates[columns[column][0]].out[1])) {
      column = columns.size();
      columns.emplace_back();
    }
    const GateId id = *at - flat.gates.data();
    column_of[id] = column;
    columns[column].push_back(id);
  }
  return columns;
}

/// Those that do not come from the column itself, in the order in which they are ready.
Bus inputs_of(const Module& flat, const std::vector<GateId>& column,
              const std::vector<std::uint32_t>& time) {
  Bus sums;
  for (const GateId id : column) sums.push_back(flat.gates[id].out[0]);
  std::ranges::sort(sums);
  Bus inputs;
  for (const GateId id : column) {
    for (const Net net : flat.gates[id].inputs()) {
      if (!std::ranges::binary_search(sums, net)) inputs.push_back(net);
    }
  }
  std::ranges::sort(inputs, {}, [&](Net net) { return std::pair(time[net], net); });
  return inputs;
}

/// Each link of the chain adds two sums of three, so that not every adder waits for the one before.
void rewire(Module& flat, std::vector<GateId> column, std::vector<std::uint32_t>& time) {
  const Bus inputs = inputs_of(flat, column, time);
  const auto add = [&](Net a, Net b, Net c) {
    Gate& gate = flat.gates[column.back()];
    column.pop_back();
    gate.in = {a, b, c};
    time[gate.out[0]] = time[gate.out[1]] = std::max({time[a], time[b], time[c]});
    return gate.out[0];
  };
  Net total = inputs[0];
  for (BusView rest = BusView(inputs).subspan(1); !rest.empty();) {
    if (rest.size() >= 6) {
      const Net first = add(rest[0], rest[1], rest[2]);
      total = add(total, first, add(rest[3], rest[4], rest[5]));
      rest = rest.subspan(6);
    } else {
      total = add(total, rest[0], rest[1]);
      rest = rest.subspan(2);
    }
  }
}

}  // namespace

void chain_adders(Module& flat) {
  restore_full_adders(flat);
  // A net is ready with the last of the module's inputs that it depends on.
  std::vector<std::uint32_t> time(flat.net_count);
  for (const Port& port : flat.inputs) {
    for (std::uint32_t bit = 0; const Net net : port.nets) time[net] = bit++;
  }
  for (const Gate* gate : evaluation_order(flat)) {
    for (const Net output : gate->outputs()) {
      for (const Net input : gate->inputs()) time[output] = std::max(time[output], time[input]);
    }
  }
  const auto columns = find_columns(flat);
  for (auto column = columns.rbegin(); column != columns.rend(); ++column) {
    if (column->size() > 1) rewire(flat, *column, time);
  }
}

}  // namespace scgen
