#include "scgen/simulate/kernel.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "scgen/netlist/builder.h"
#include "scgen/simulate/adder_chains.h"

namespace scgen {
namespace {

constexpr std::uint8_t kIdentity = 0xaa;

Lut identity(ValueId value) { return {{value}, 1, kIdentity}; }

Lut inverted(Lut lut) {
  lut.table = ~lut.table;
  return lut;
}

/// table(inner...), or nothing if that reads more than three values.
std::optional<Lut> compose(std::uint8_t table, const std::array<Lut, 3>& inner) {
  Lut whole;
  std::array<std::array<int, 3>, 3> position{};
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < inner[i].arity; ++j) {
      const auto known = whole.inputs();
      const auto at = std::ranges::find(known, inner[i].in[j]) - known.begin();
      if (at == 3) return std::nullopt;
      if (at == whole.arity) whole.in[whole.arity++] = inner[i].in[j];
      position[i][j] = static_cast<int>(at);
    }
  }
  for (int row = 0; row < 8; ++row) {
    int outer_row = 0;
    for (int i = 0; i < 3; ++i) {
      int inner_row = 0;
      for (int j = 0; j < inner[i].arity; ++j) inner_row |= ((row >> position[i][j]) & 1) << j;
      outer_row |= ((inner[i].table >> inner_row) & 1) << i;
    }
    whole.table |= ((table >> outer_row) & 1) << row;
  }
  return whole;
}

/// Turns a flat module into a graph of functions, and that into an ordered kernel. A net is a
/// value or its inverse, so inverters cost nothing.
class Lowering {
 public:
  Lowering(const Module& flat, bool three_inputs, const std::vector<TiedPort>& tied)
      : three_inputs_(three_inputs), nets_(flat.net_count) {
    zero_ = source({kZeroSlot, 0});
    nets_[kOne] = inverted(nets_[kZero]);
    for (std::uint32_t port = 0; port < flat.inputs.size(); ++port) {
      std::uint32_t bit = 0;
      for (const Net net : flat.inputs[port].nets) nets_[net] = source({kFirstPort + port, bit++});
    }
    for (const auto [port, value] : tied) nets_[flat.inputs[port].nets[0]] = nets_[value];
    for (const Gate& gate : flat.gates) {
      if (holds_state(gate.op)) nets_[gate.out[0]] = source({kState, kernel_.state_bits++});
    }
    for (const Gate* gate : evaluation_order(flat)) add(*gate);
    std::uint32_t bit = 0;
    for (const Net net : flat.output_nets()) store(net, {kOutputs, bit++});
    bit = 0;
    for (const Gate& gate : flat.gates) {
      if (holds_state(gate.op)) store(next_state(gate), {kState, bit++});
    }
  }

  Kernel finish() {
    if (three_inputs_) fuse();
    schedule();
    kernel_.value_count = values_.size();
    return std::move(kernel_);
  }

 private:
  [[nodiscard]] bool is_source(ValueId value) const { return value < kernel_.sources.size(); }

  Lut source(Slot slot) {
    kernel_.sources.push_back(slot);
    return define({});
  }

  Lut define(const Lut& lut) {
    values_.push_back(lut);
    return identity(values_.size() - 1);
  }

  /// Values are 0 when all their inputs are, which leaves only the forms that AVX2 has.
  Lut apply(Op op, int output, const Lut& a, const Lut& b, const Lut& c = {}) {
    const Lut lut = compose(truth_table(op, output), {a, b, c}).value_or(Lut{});
    if (lut.table == 0 || lut.table == 0xff) return nets_[lut.table & 1];
    for (int i = 0; i < lut.arity; ++i) {
      const std::uint8_t copy = std::array<std::uint8_t, 3>{kIdentity, 0xcc, 0xf0}[i];
      if (lut.table == copy) return identity(lut.in[i]);
      if (inverted(lut).table == copy) return inverted(identity(lut.in[i]));
    }
    return (lut.table & 1) != 0 ? inverted(define(inverted(lut))) : define(lut);
  }

  void add(const Gate& gate) {
    std::array<Lut, 3> in{};
    for (int i = 0; i < input_count(gate.op); ++i) in[i] = nets_[gate.in[i]];
    const auto& [a, b, c] = in;
    const auto both = [&](const Lut& x, const Lut& y) { return apply(Op::and2, 0, x, y); };
    const auto differ = [&](const Lut& x, const Lut& y) { return apply(Op::xor2, 0, x, y); };
    if (gate.op == Op::master_latch) {
      nets_[gate.out[0]] = a;
    } else if (three_inputs_ || input_count(gate.op) < 3) {
      for (int i = 0; i < output_count(gate.op); ++i) {
        nets_[gate.out[i]] = apply(gate.op, i, a, b, c);
      }
    } else if (gate.op == Op::mux) {
      nets_[gate.out[0]] = differ(b, both(a, differ(b, c)));
    } else {
      const Lut half = differ(a, b);
      nets_[gate.out[0]] = differ(half, c);
      nets_[gate.out[1]] = differ(both(a, b), both(half, c));
    }
  }

  Net next_state(const Gate& gate) {
    if (gate.op == Op::dff) return gate.in[0];
    const auto next = static_cast<Net>(nets_.size());
    nets_.emplace_back();
    add({Op::mux, {gate.in[1], gate.out[0], gate.in[0]}, {next}});
    return next;
  }

  void store(Net net, Slot target) {
    if (nets_[net].arity == 0) nets_[net] = nets_[net].table == 0 ? zero_ : inverted(zero_);
    if (nets_[net].table != kIdentity) nets_[net] = define(nets_[net]);
    const ValueId value = nets_[net].in[0];
    if (is_source(value) && kernel_.sources[value] == target) return;  // a state that holds
    stores_.push_back({nets_[net], true, 0, target});
  }

  [[nodiscard]] std::vector<std::uint32_t> count_readers() const {
    std::vector<std::uint32_t> readers(values_.size(), 0);
    for (const Step& step : stores_) ++readers[step.lut.in[0]];
    for (auto value = static_cast<ValueId>(values_.size()); value-- > 0;) {
      if (readers[value] == 0) continue;
      for (const ValueId input : values_[value].inputs()) ++readers[input];
    }
    return readers;
  }

  /// Pulls each value into its only reader where three inputs suffice.
  void fuse() {
    std::vector<std::uint32_t> readers = count_readers();
    for (ValueId value = 0; value < values_.size(); ++value) {
      Lut& lut = values_[value];
      for (int i = 0; readers[value] > 0 && i < lut.arity; ++i) {
        const ValueId inner = lut.in[i];
        if (is_source(inner) || readers[inner] != 1) continue;
        std::array<Lut, 3> parts{};
        for (int j = 0; j < lut.arity; ++j)
          parts[j] = j == i ? values_[inner] : identity(lut.in[j]);
        const auto fused = compose(lut.table, parts);
        if (!fused) continue;
        for (const ValueId input : lut.inputs()) --readers[input];
        for (const ValueId input : values_[inner].inputs()) --readers[input];
        for (const ValueId input : fused->inputs()) ++readers[input];
        lut = *fused;
        i = -1;
      }
    }
  }

  /// Depth first from the stores, and every reader as soon as it can run: few values stay live.
  void schedule() {
    const std::vector<std::uint32_t> live = count_readers();
    readers_.resize(values_.size());
    stores_of_.resize(values_.size());
    done_.assign(values_.size(), false);
    for (ValueId value = 0; value < values_.size(); ++value) {
      done_[value] = is_source(value);
      for (const ValueId input : values_[value].inputs()) {
        if (live[value] > 0) readers_[input].push_back(value);
      }
    }
    for (const Step& step : stores_) {
      (is_source(step.lut.in[0]) ? kernel_.steps : stores_of_[step.lut.in[0]]).push_back(step);
    }
    for (const Step& step : stores_) {
      for (std::vector<ValueId> path{step.lut.in[0]}; !path.empty();) {
        if (const auto input = missing_input(path.back())) {
          path.push_back(*input);
        } else {
          emit_with_readers(path.back());
          path.pop_back();
        }
      }
    }
  }

  [[nodiscard]] std::optional<ValueId> missing_input(ValueId value) const {
    for (const ValueId input : values_[value].inputs()) {
      if (!done_[input]) return input;
    }
    return std::nullopt;
  }

  void emit_with_readers(ValueId first) {
    std::vector<ValueId> ready{first};
    for (std::size_t next = 0; next < ready.size(); ++next) {
      const ValueId value = ready[next];
      if (done_[value] || missing_input(value)) continue;
      done_[value] = true;
      ++kernel_.logic_steps;
      kernel_.steps.push_back({values_[value], false, value});
      for (const Step& step : stores_of_[value]) kernel_.steps.push_back(step);
      // The other half of an adder, which would else load the same sources again much later.
      for (const ValueId input : values_[value].inputs()) {
        if (is_source(input) && readers_[input].size() == 2) append(ready, readers_[input]);
      }
      append(ready, readers_[value]);
    }
  }

  bool three_inputs_;
  Kernel kernel_;
  Lut zero_;  // for a store; elsewhere constants fold away
  std::vector<Lut> nets_;
  std::vector<Lut> values_;
  std::vector<Step> stores_;
  std::vector<std::vector<ValueId>> readers_;
  std::vector<std::vector<Step>> stores_of_;
  std::vector<bool> done_;
};

}  // namespace

Kernel make_kernel(const Module& module, bool three_inputs) {
  return make_kernel(module, three_inputs, {});
}

Kernel make_kernel(const Module& module, bool three_inputs, const std::vector<TiedPort>& tied) {
  Module flat = flatten(module);
  chain_adders(flat);
  return Lowering(flat, three_inputs, tied).finish();
}

std::vector<std::array<std::uint32_t, 3>> next_uses(const Kernel& kernel) {
  std::vector<std::array<std::uint32_t, 3>> next(kernel.steps.size());
  std::vector<std::uint32_t> upcoming(kernel.value_count, kNever);
  for (auto at = static_cast<std::uint32_t>(kernel.steps.size()); at-- > 0;) {
    const Lut& lut = kernel.steps[at].lut;
    for (int i = 0; i < lut.arity; ++i) next[at][i] = std::exchange(upcoming[lut.in[i]], at);
  }
  return next;
}

}  // namespace scgen
