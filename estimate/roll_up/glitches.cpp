#include "scgen/estimate/roll_up/glitches.h"

#include "scgen/estimate/measure/stimulus.h"
#include "scgen/estimate/timed/moments.h"
#include "scgen/estimate/timed/timed_simulator.h"

namespace scgen::estimator {
namespace {

/// A stored bit of a mapped unit.
struct Store {
  Net net = 0;
  int origin = -1;
  bool inverted = false;
};

struct GroupModel {
  TimedSimulator simulator;
  Bus inputs;
  Bus outputs;
  std::vector<Store> stores;
  std::size_t first_count = 0;
  std::size_t nets = 0;
};

std::vector<Store> stores_of(const CellNetlist& netlist, const Library& library) {
  std::vector<Store> stores;
  for (const CellUse& use : netlist.cells) {
    const std::optional<Memory>& memory = library.cells[use.type].memory;
    if (!memory) continue;
    stores.push_back({netlist.nets_of(use)[memory->state], use.origin, use.flipped});
    if (memory->inverse >= 0)
      stores.push_back({netlist.nets_of(use)[memory->inverse], use.origin, !use.flipped});
  }
  return stores;
}

/// The signals that it records are the design's inputs, and then each unit's stored bits or, for
/// an SRAM, its outputs.
class GlitchCounter {
 public:
  GlitchCounter(const MappedUnits& units, const Wiring& wiring,
                const std::vector<std::vector<NetTiming>>& timing,
                std::span<const NetTiming> top_timing, double path_ns)
      : units_(units),
        wiring_(wiring),
        inputs_(wiring.netlist.data_inputs()),
        tick_ns_(tick_ns_for(path_ns)),
        top_(wiring.netlist, units.library, top_timing, wiring.delays.to_pin, tick_ns_),
        counts_(wiring.netlist.net_count) {
    for (const Group& group : units.grouping.groups) {
      const CellNetlist& netlist = units.netlist_of(group);
      models_.push_back({{netlist, units.library, timing[models_.size()], {}, tick_ns_},
                         netlist.data_inputs(),
                         netlist.output_nets(),
                         stores_of(netlist, units.library),
                         counts_,
                         netlist.net_count});
      counts_ += netlist.net_count;
      cells_ += netlist.cells.size() * group.units.size();
    }
  }

  DesignGlitches run(const Program& program, const Workload& workload) {
    const std::vector<float> means =
        record(program, workload).mean(counts_, [&](const auto& batch, auto& counts) {
          count(batch, counts);
        });
    DesignGlitches glitches{{means.begin(), means.begin() + wiring_.netlist.net_count}};
    for (const GroupModel& model : models_) {
      const auto units =
          static_cast<float>(units_.grouping.groups[glitches.groups.size()].units.size());
      std::vector<float>& nets = glitches.groups.emplace_back();
      for (const float sum : std::span(means).subspan(model.first_count, model.nets))
        nets.push_back(sum / units);
    }
    return glitches;
  }

 private:
  Moments record(const Program& program, const Workload& workload) {
    const Elaboration& design = units_.design;
    Simulator source = start_workload(program, workload);
    std::vector<std::size_t> srams;
    std::vector<std::size_t> others;
    first_signal_ = {inputs_.size()};
    for (std::size_t unit = 0; unit < design.units.size(); ++unit) {
      const bool sram = units_.grouping.group_of[unit] < 0;
      (sram ? srams : others).push_back(unit);
      first_signal_.push_back(first_signal_.back() +
                              (sram ? design.units[unit].output_count : source.state_bits(unit)));
    }
    const int lead = std::min(workload.warm_up, 1);  // so the change into cycle 0 counts too
    Moments moments(cells_, lead + workload.cycles, first_signal_.back());
    int step = lead - workload.warm_up;
    source.watch(srams, [&](std::size_t unit) {
      for (Net bit = 0; moments.wants(step) && bit < design.units[unit].output_count; ++bit)
        moments.record(step, first_signal_[unit] + bit,
                       source.get(design.units[unit].first_output + bit));
    });
    for (; step < lead + workload.cycles; ++step) {
      const std::vector<std::uint64_t> words = inputs_in(workload, design.inputs, step - lead);
      if (moments.wants(step)) {
        for (std::size_t bit = 0; bit < words.size(); ++bit) moments.record(step, bit, words[bit]);
        for (const std::size_t unit : others) {
          for (std::size_t bit = 0, bits = source.state_bits(unit); bit < bits; ++bit)
            moments.record(step, first_signal_[unit] + bit, source.get_state(unit, bit));
        }
      }
      run_cycle(source, design, words);
    }
    return moments;
  }

  void count(const Moments::Batch& batch, Moments::Counts& counts) const {
    Waves top(wiring_.netlist.net_count);
    for (std::size_t bit = 0; bit < inputs_.size(); ++bit)
      top.set(inputs_[bit], batch.before[bit], batch.after[bit]);
    std::vector<Waves> inner;
    for (const GroupModel& model : models_) inner.emplace_back(model.nets);
    for (std::size_t unit = 0; unit < units_.design.units.size(); ++unit) {
      const Bus outputs = units_.outputs_of(unit);
      const int group = units_.grouping.group_of[unit];
      if (group < 0) {
        for (std::size_t bit = 0, signal = first_signal_[unit]; bit < outputs.size();
             ++bit, ++signal)
          top.set(outputs[bit], batch.before[signal], batch.after[signal]);
        continue;
      }
      const GroupModel& model = models_[group];
      Waves& waves = inner[group];
      start_unit(unit, batch, top, waves);
      model.simulator.run(waves);
      waves.count_glitches(std::span(counts).subspan(model.first_count, model.nets));
      for (std::size_t bit = 0; bit < outputs.size(); ++bit)
        top.copy(outputs[bit], waves, model.outputs[bit]);
    }
    for (const Net net : wiring_.netlist.output_nets()) top_.reach(top, net);
    top.count_glitches(std::span(counts).first(wiring_.netlist.net_count));
  }

  void start_unit(std::size_t unit, const Moments::Batch& batch, Waves& top, Waves& waves) const {
    const GroupModel& model = models_[units_.grouping.group_of[unit]];
    waves.clear();
    for (const Net net : model.simulator.sources())
      waves.assign(net, 0, {});  // the clock, above all
    const BusView inputs = wiring_.inputs_of(unit);
    const std::span<const float> wire_ns = wiring_.wire_ns_to(unit);
    for (std::size_t bit = 0; bit < inputs.size(); ++bit) {
      top_.reach(top, inputs[bit]);
      waves.copy(model.inputs[bit], top, inputs[bit],
                 wire_ns.empty() ? 0 : static_cast<Event>(wire_ns[bit] / tick_ns_));
    }
    for (const auto [net, origin, inverted] : model.stores) {
      if (origin < 0) continue;
      const std::uint64_t flip = inverted ? ~std::uint64_t{0} : 0;
      const std::size_t signal = first_signal_[unit] + origin;
      waves.set(net, batch.before[signal] ^ flip, batch.after[signal] ^ flip);
    }
  }

  const MappedUnits& units_;
  const Wiring& wiring_;
  Bus inputs_;
  double tick_ns_;
  TimedSimulator top_;
  std::size_t counts_;  // the wiring's nets, and then each group's
  std::size_t cells_ = 0;
  std::vector<GroupModel> models_;
  std::vector<std::size_t> first_signal_;  // by unit
};

}  // namespace

DesignGlitches count_glitches(const Program& program, const MappedUnits& units,
                              const Wiring& wiring,
                              const std::vector<std::vector<NetTiming>>& timing,
                              std::span<const NetTiming> top_timing, const Workload& workload,
                              double path_ns) {
  return GlitchCounter(units, wiring, timing, top_timing, path_ns).run(program, workload);
}

}  // namespace scgen::estimator
