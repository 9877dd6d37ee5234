#include "scgen/estimate/timed/timed_simulator.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace scgen::estimator {
namespace {

Event in_ticks(double ns, double tick_ns) {
  constexpr double kLongest = 1 << (kTickBits - 3);
  return static_cast<Event>(std::lround(std::clamp(ns / tick_ns, 0.0, kLongest)));
}

/// Of each of the shape's sets of paths, for one use of its cell.
std::vector<Event> path_ticks(const GateShape& shape, BusView nets,
                              std::span<const NetTiming> timing, double tick_ns) {
  std::vector<Event> ticks;
  for (const auto& [output, paths] : shape.paths) {
    double ns = tick_ns;
    for (const TimingPath* path : paths) {
      ns = std::max(ns, path->delay_ns(timing[nets[path->from]].slew_ns[path->cause],
                                       timing[nets[output]].load_ff));
    }
    ticks.push_back(in_ticks(ns, tick_ns));
  }
  return ticks;
}

}  // namespace

TimedSimulator::TimedSimulator(const CellNetlist& netlist, const Library& library,
                               std::span<const NetTiming> timing, std::span<const float> wire_ns,
                               double tick_ns)
    : driver_(netlist.net_count, -1) {
  std::map<int, std::vector<std::shared_ptr<const GateShape>>> shapes;  // by cell type
  for (const CellOutput output : evaluation_order(netlist, library)) {
    const CellUse& use = netlist.cells[output.cell];
    const BusView nets = netlist.nets_of(use);
    const auto [known, added] = shapes.try_emplace(use.type);
    if (added) {
      for (GateShape& shape : shapes_of(library.cells[use.type]))
        known->second.push_back(std::make_shared<GateShape>(std::move(shape)));
    }
    const auto shape = std::ranges::find_if(known->second, [&](const auto& candidate) {
      return std::ranges::count(candidate->outputs, output.pin) > 0;
    });
    if (shape == known->second.end() || driver_[nets[output.pin]] >= 0) continue;

    Gate gate{*shape, static_cast<std::uint32_t>(inputs_.size()), delays_.size()};
    for (const int pin : gate.shape->inputs) {
      const double ns = wire_ns.empty() ? 0 : wire_ns[use.first_pin + pin];
      inputs_.push_back({nets[pin], in_ticks(ns, tick_ns)});
    }
    for (std::size_t j = 0; j < gate.shape->outputs.size(); ++j) {
      gate.outputs[j] = nets[gate.shape->outputs[j]];
      driver_[gate.outputs[j]] = static_cast<int>(gates_.size());
    }
    const std::vector<Event> ticks = path_ticks(*gate.shape, nets, timing, tick_ns);
    for (const std::uint32_t paths : gate.shape->path_at) delays_.push_back(ticks[paths]);
    gates_.push_back(std::move(gate));
  }
  for (Net net = kOne + 1; net < netlist.net_count; ++net) {
    if (driver_[net] < 0) sources_.push_back(net);
  }
}

/// The loop has no branch that depends on the data, since none could be predicted.
template <int kInputs, int kOutputs>
void TimedSimulator::run_as(const Gate& gate, Waves& waves) const {
  constexpr int kRoom = kInputs > 0 ? kInputs : GateShape::kMostInputs;
  const GateShape& shape = *gate.shape;
  const int inputs = kInputs > 0 ? kInputs : static_cast<int>(shape.inputs.size());
  std::array<const Event*, kRoom> next{};
  std::array<std::uint64_t, kRoom> before{};
  std::array<Event, kRoom> wire{};
  std::array<std::uint64_t, kMaxPins> words;
  std::size_t most = 0;
  for (int i = 0; i < inputs; ++i) {
    const Input input = inputs_[gate.first_input + i];
    next[i] = waves.events(input.net).data();
    words[shape.inputs[i]] = before[i] = waves.before(input.net);
    wire[i] = input.wire_ticks;
    most += waves.events(input.net).size();
  }

  // Each output's events follow a 0, which is never pending.
  thread_local std::vector<Event> room;
  if (room.size() < kOutputs * (most + 2)) room.resize(kOutputs * (most + 2));
  std::array<Event*, kOutputs> start{};
  for (int j = 0; j < kOutputs; ++j) *(start[j] = &room[j * (most + 2)])++ = 0;
  std::array<Event*, kOutputs> end = start;

  const std::uint8_t* const values = shape.values.data();
  const Event* const delays = delays_.data() + gate.first_delay;
  for (Event last_lane = ~0U, state = 0;;) {
    std::array<Event, kRoom> heads{};
    Event now = kNoEvent;
#pragma GCC unroll 4
    for (int i = 0; i < inputs; ++i) now = std::min(now, heads[i] = *next[i] + wire[i]);
    if (now == kNoEvent) break;
    const Event lane = now >> kTickBits;
    Event changed = 0;
    Event fresh = 0;
#pragma GCC unroll 4
    for (int i = 0; i < inputs; ++i) {
      const Event due = heads[i] == now ? 1 : 0;
      next[i] += due;
      changed |= due << i;
      fresh |= static_cast<Event>(before[i] >> lane & 1) << i;
    }
    state ^= (state ^ fresh) & -static_cast<Event>(lane != last_lane);
    last_lane = lane;
    const Event flips = values[state] ^ values[state ^ changed];
    state ^= changed;
#pragma GCC unroll 2
    for (int j = 0; j < kOutputs; ++j) {
      const Event* const from = delays + (state * kOutputs + j) * inputs;
      Event delay = ~0U;
#pragma GCC unroll 4
      for (int i = 0; i < inputs; ++i) delay = std::min(delay, from[i] | ((changed >> i & 1) - 1));
      const int step = end[j][-1] > now ? -1 : 1;  // a change back takes a pending one with it
      *end[j] = now + delay;
      end[j] += step & -static_cast<int>(flips >> j & 1);
    }
  }
  for (int j = 0; j < kOutputs; ++j) {
    const Function& function = shape.cell->pins[shape.outputs[j]].function;
    waves.assign(gate.outputs[j], function.evaluate([&](int pin) { return words[pin]; }),
                 {start[j], end[j]});
  }
}

void TimedSimulator::run(const Gate& gate, Waves& waves) const {
  const std::size_t inputs = gate.shape->inputs.size();
  if (gate.shape->outputs.size() == 2) {
    return inputs == 3 ? run_as<3, 2>(gate, waves) : run_as<0, 2>(gate, waves);
  }
  switch (inputs) {
    case 1:
      return run_as<1, 1>(gate, waves);
    case 2:
      return run_as<2, 1>(gate, waves);
    case 3:
      return run_as<3, 1>(gate, waves);
    case 4:
      return run_as<4, 1>(gate, waves);
    default:
      return run_as<0, 1>(gate, waves);
  }
}

void TimedSimulator::run(Waves& waves) const {
  for (const Gate& gate : gates_) run(gate, waves);
}

void TimedSimulator::reach(Waves& waves, Net net) const {
  if (waves.has(net)) return;
  if (driver_[net] < 0) return waves.assign(net, 0, {});
  const Gate& gate = gates_[driver_[net]];
  for (std::size_t i = 0; i < gate.shape->inputs.size(); ++i)
    reach(waves, inputs_[gate.first_input + i].net);
  run(gate, waves);
}

}  // namespace scgen::estimator
