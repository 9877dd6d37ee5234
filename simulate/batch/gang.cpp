#include "scgen/simulate/batch/gang.h"

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

namespace scgen {
namespace {

constexpr std::size_t kStageBytes = 32 << 10;

/// A net in each case of the shared bits that it depends on.
struct Variants {
  Choosers choosers{kNever, kNever};
  std::array<Net, 4> nets{};  // by the first chooser + 2 * the second

  [[nodiscard]] int count() const { return 4 >> std::ranges::count(choosers, kNever); }
  /// The variant for a case of `others`, which include our choosers.
  [[nodiscard]] Net in_case(const Choosers& others, int number) const {
    int own = 0;
    for (int i = 0; i < 2 && choosers[i] != kNever; ++i)
      own |= ((number >> (others[0] == choosers[i] ? 0 : 1)) & 1) << i;
    return nets[own];
  }
};

/// Divides a module into the logic that has variants, and the rest.
class Division {
 public:
  Division(const Module& flat, const std::vector<bool>& shared_ports)
      : common_{.net_count = flat.net_count},
        own_{.inputs = {{"picks"}}, .outputs = flat.outputs, .net_count = flat.net_count},
        of_net_(flat.net_count),
        picked_(flat.net_count) {
    for (const Net constant : {kZero, kOne}) of_net_[constant] = Variants{.nets = {constant}};
    for (std::uint32_t port = 0, place = 0; port < flat.inputs.size(); ++port) {
      if (!shared_ports[port]) common_.inputs.push_back(flat.inputs[port]);
      for (const Net net : flat.inputs[port].nets) {
        of_net_[net] =
            shared_ports[port] ? Variants{{place, kNever}, {kZero, kOne}} : Variants{.nets = {net}};
        ++place;
      }
    }
    for (const Gate* gate : evaluation_order(flat)) add(*gate);
    for (const Net net : flat.output_nets()) pick(net);
  }

  /// Its one port has the picks.
  [[nodiscard]] const Module& own() const { return own_; }
  [[nodiscard]] const std::vector<Variants>& picks() const { return picks_; }

  /// Writes `count` slots of its state for each of these picks.
  [[nodiscard]] Kernel variants_kernel(const std::vector<std::uint32_t>& picks, std::uint32_t count,
                                       bool three_inputs) {
    common_.outputs = {{"variants"}};
    std::vector<std::uint32_t> slots;
    for (std::uint32_t row = 0; row < picks.size(); ++row) {
      const Variants& variants = picks_[picks[row]];
      for (int i = 0; i < variants.count(); ++i) {
        common_.outputs[0].nets.push_back(variants.nets[i]);
        slots.push_back(row * count + i);
      }
    }
    Kernel kernel = make_kernel(common_, three_inputs);
    for (Step& step : kernel.steps) {
      if (step.is_store) step.target = {kState, slots[step.target.index]};
    }
    kernel.state_bits = picks.size() * count;
    return kernel;
  }

 private:
  [[nodiscard]] std::optional<Choosers> choosers_of(const Gate& gate) const {
    Choosers all{kNever, kNever};
    for (const Net net : gate.inputs()) {
      const std::optional<Variants>& input = of_net_[net];
      if (!input) return std::nullopt;
      for (const std::uint32_t bit : input->choosers) {
        if (bit == kNever || std::ranges::count(all, bit) > 0) continue;
        if (all[1] != kNever) return std::nullopt;
        all[all[0] == kNever ? 0 : 1] = bit;
      }
    }
    return all;
  }

  void add(const Gate& gate) {
    const std::optional<Choosers> choosers = choosers_of(gate);
    if (!choosers) {
      own_.gates.push_back(gate);
      for (const Net net : gate.inputs()) pick(net);
      return;
    }
    std::array<Variants, 2> outputs{{{*choosers}, {*choosers}}};
    for (int number = 0; number < outputs[0].count(); ++number) {
      Gate& copy = common_.gates.emplace_back(gate);
      for (int i = 0; i < input_count(gate.op); ++i) {
        if (const auto& input = of_net_[gate.in[i]]) copy.in[i] = input->in_case(*choosers, number);
      }
      for (int i = 0; i < output_count(gate.op); ++i)
        outputs[i].nets[number] = copy.out[i] = common_.net_count++;
    }
    for (int i = 0; i < output_count(gate.op); ++i) of_net_[gate.out[i]] = outputs[i];
  }

  void pick(Net net) {
    const std::optional<Variants>& variants = of_net_[net];
    if (net <= kOne || !variants || picked_[net]) return;
    picked_[net] = true;
    own_.inputs[0].nets.push_back(net);
    picks_.push_back(*variants);
  }

  Module common_;
  Module own_;
  std::vector<std::optional<Variants>> of_net_;  // nothing if it depends on too many shared bits
  std::vector<bool> picked_;
  std::vector<Variants> picks_;
};

/// Cuts a kernel whose only port has picks into stages, which hand values on through the state.
class Cutter {
 public:
  struct Stage {
    Kernel kernel;
    std::vector<std::uint32_t> picks;  // their places in the whole kernel's port
  };

  explicit Cutter(const Kernel& whole)
      : whole_(whole), last_use_(whole.value_count), carried_in_(whole.value_count, kNever) {
    for (std::size_t at = 0; at < whole.steps.size(); ++at) {
      for (const ValueId input : whole.steps[at].lut.inputs()) last_use_[input] = at;
    }
  }

  /// A stage ends once it has met so many picks for the first time.
  std::vector<Stage> cut(std::size_t new_picks) {
    std::vector<Stage> stages;
    std::vector<bool> met(whole_.sources.size());
    std::size_t first = 0;
    for (std::size_t at = 0, count = 0; at < whole_.steps.size(); ++at) {
      const std::size_t before = count;
      for (const ValueId input : whole_.steps[at].lut.inputs()) {
        if (input >= met.size() || met[input]) continue;
        met[input] = true;
        ++count;
      }
      if (before < new_picks || count == before) continue;
      stages.push_back(stage(std::exchange(first, at), at));
      count -= before;
    }
    stages.push_back(stage(first, whole_.steps.size()));
    return stages;
  }

 private:
  Stage stage(std::size_t first, std::size_t end) {
    Stage made;
    std::map<ValueId, ValueId> renamed = add_sources(made, first, end);
    Kernel& kernel = made.kernel;
    kernel.value_count = kernel.sources.size();
    for (std::size_t at = first; at < end; ++at) {
      const Step& original = whole_.steps[at];
      Step step = original;
      for (int i = 0; i < step.lut.arity; ++i) {
        const ValueId input = std::exchange(step.lut.in[i], renamed.at(step.lut.in[i]));
        if (last_use_[input] == at && carried_in_[input] != kNever)
          unused_slots_.push_back(carried_in_[input]);
      }
      if (!step.is_store) {
        step.result = renamed[original.result] = kernel.value_count++;
        ++kernel.logic_steps;
      }
      kernel.steps.push_back(step);
      if (step.is_store || last_use_[original.result] < end) continue;
      if (unused_slots_.empty()) unused_slots_.push_back(slots_++);
      carried_in_[original.result] = unused_slots_.back();
      unused_slots_.pop_back();
      kernel.steps.push_back({{{step.result}, 1}, true, 0, {kState, carried_in_[original.result]}});
    }
    kernel.state_bits = slots_;
    return made;
  }

  /// Returns their numbers in the stage, by those in the whole.
  std::map<ValueId, ValueId> add_sources(Stage& stage, std::size_t first, std::size_t end) const {
    std::map<ValueId, ValueId> renamed;
    for (std::size_t at = first; at < end; ++at) {
      for (const ValueId input : whole_.steps[at].lut.inputs()) {
        const bool is_source = input < whole_.sources.size();
        if (!is_source && carried_in_[input] == kNever) continue;
        if (!renamed.emplace(input, renamed.size()).second) continue;
        Slot slot = is_source ? whole_.sources[input] : Slot{kState, carried_in_[input]};
        if (slot.argument == kFirstPort)
          stage.picks.push_back(std::exchange(slot.index, stage.picks.size()));
        stage.kernel.sources.push_back(slot);
      }
    }
    return renamed;
  }

  const Kernel& whole_;
  std::vector<std::size_t> last_use_;      // of each value
  std::vector<std::uint32_t> carried_in_;  // the slot of each value that outlives its stage
  std::vector<std::uint32_t> unused_slots_;
  std::uint32_t slots_ = 0;
};

}  // namespace

GangKernels make_gang_kernels(const Module& module, const std::vector<bool>& shared_ports,
                              Isa isa) {
  const bool three_inputs = isa == Isa::avx512;
  Division division(flatten(module), shared_ports);
  const std::vector<Variants>& picks = division.picks();
  GangKernels gang;
  for (const Variants& pick : picks)
    gang.variants = std::max<std::uint32_t>(gang.variants, pick.count());

  const Kernel whole = make_kernel(division.own(), three_inputs);
  const std::size_t stages = 1 + picks.size() * gang.variants * slot_bytes(isa) / (kStageBytes + 1);
  for (Cutter::Stage& cut : Cutter(whole).cut(picks.size() / stages + 1)) {
    GangStage& stage = gang.stages.emplace_back();
    stage.variants = division.variants_kernel(cut.picks, gang.variants, three_inputs);
    stage.member = std::move(cut.kernel);
    for (const std::uint32_t pick : cut.picks) stage.picks.push_back(picks[pick].choosers);
  }
  return gang;
}

}  // namespace scgen
