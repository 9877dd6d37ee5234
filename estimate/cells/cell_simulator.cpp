#include "scgen/estimate/cells/cell_simulator.h"

#include <algorithm>

#include "scgen/support/error.h"

namespace scgen::estimator {
namespace {

constexpr std::uint64_t kAll = ~std::uint64_t{0};

std::uint64_t choose(std::uint64_t mask, std::uint64_t when1, std::uint64_t when0) {
  return (mask & when1) | (~mask & when0);
}

}  // namespace

CellSimulator::CellSimulator(const CellNetlist& netlist, const Library& library)
    : netlist_(&netlist),
      inputs_(netlist.data_inputs()),
      values_(netlist.net_count, 0),
      counter_(netlist.net_count) {
  values_[kOne] = kAll;
  for (const CellOutput& output : evaluation_order(netlist, library)) {
    const CellUse& use = netlist.cells[output.cell];
    const BusView nets = netlist.nets_of(use);
    outputs_.push_back({&library.cells[use.type].pins[output.pin], nets.data(), nets[output.pin]});
  }
  for (const CellUse& use : netlist.cells) {
    const std::optional<Memory>& memory = library.cells[use.type].memory;
    if (!memory) continue;
    stores_.push_back({&*memory, &use, netlist.nets_of(use).data()});
    write(stores_.back(), use.flipped ? kAll : 0);
  }
  phased_ = needs_phases(library);
}

/// False if the clock reaches only the clock pins of plain rising-edge flip-flops.
bool CellSimulator::needs_phases(const Library& library) const {
  const auto plain = [&](const Store& store) {
    const Memory& memory = *store.memory;
    const std::optional<Literal> clock = memory.clock.literal();
    return !memory.latch && memory.clear.is_zero() && memory.preset.is_zero() && clock &&
           !clock->inverted && netlist_->is_clock(store.nets[clock->pin]);
  };
  std::size_t clock_pins = 0;
  for_each_sink(*netlist_, library, [&](Net net) { clock_pins += netlist_->is_clock(net); });
  return clock_pins != stores_.size() || !std::ranges::all_of(stores_, plain);
}

std::uint64_t CellSimulator::value(const Function& function, const Net* nets) const {
  return function.evaluate([&](int pin) { return values_[nets[pin]]; });
}

void CellSimulator::write(const Store& store, std::uint64_t state) {
  values_[store.nets[store.memory->state]] = state;
  if (store.memory->inverse >= 0) values_[store.nets[store.memory->inverse]] = ~state;
}

void CellSimulator::set_state(const std::vector<bool>& bits, std::uint64_t lanes) {
  for (const Store& store : stores_) {
    if (store.use->origin < 0) continue;
    const std::uint64_t state = bits.at(store.use->origin) != store.use->flipped ? kAll : 0;
    write(store, choose(lanes, state, values_[store.nets[store.memory->state]]));
  }
}

void CellSimulator::settle() {
  for (const Output& output : outputs_) {
    // A bus that nothing drives keeps its charge.
    values_[output.net] = choose(value(output.pin->floats, output.nets), values_[output.net],
                                 value(output.pin->function, output.nets));
  }
}

void CellSimulator::sample(std::uint64_t times) {
  for (Store& store : stores_) store.next = value(store.memory->data, store.nets);
  counter_.sample(values_, times);
  if (observer_) observer_();
}

bool CellSimulator::update_stores() {
  bool changed = false;
  for (Store& store : stores_) {
    const Memory& memory = *store.memory;
    const std::uint64_t before = values_[store.nets[memory.state]];
    const std::uint64_t clock = value(memory.clock, store.nets);
    std::uint64_t state = memory.latch ? choose(clock, value(memory.data, store.nets), before)
                                       : choose(clock & ~store.clock, store.next, before);
    const std::uint64_t clear = value(memory.clear, store.nets);
    const std::uint64_t preset = value(memory.preset, store.nets);
    state = memory.clear_wins ? (state | preset) & ~clear : (state & ~clear) | preset;
    store.clock = clock;
    write(store, state);
    changed = changed || state != before;
  }
  return changed;
}

void CellSimulator::run_phase(std::uint64_t clock, std::uint64_t times) {
  for (const Net net : netlist_->clocks) values_[net] = clock;
  // A change may ripple through every store in turn; open latches in a ring never come to rest.
  const std::size_t most_rounds = std::min<std::size_t>(stores_.size() + 1, 64);
  settle();
  for (std::size_t round = 0; round < most_rounds && update_stores(); ++round) {
    kept_state_ = false;
    settle();
  }
  sample(times);
}

void CellSimulator::step(std::span<const std::uint64_t> inputs) {
  if (inputs.size() != inputs_.size()) {
    fail("the workload gives {} input bits where the design has {}", inputs.size(), inputs_.size());
  }
  for (std::size_t i = 0; i < inputs.size(); ++i) values_[inputs_[i]] = inputs[i];
  run_cycle(1);
}

void CellSimulator::repeat(std::uint64_t times) {
  if (times > 0) run_cycle(times);
}

void CellSimulator::run_cycle(std::uint64_t times) {
  kept_state_ = started_;
  if (phased_) {
    run_phase(kAll, times);
    run_phase(0, times);
  } else {
    for (const Store& store : stores_) {
      if (!started_) break;
      kept_state_ = kept_state_ && values_[store.nets[store.memory->state]] == store.next;
      write(store, store.next);
    }
    settle();
    sample(times);
  }
  started_ = true;
}

std::vector<Activity> CellSimulator::activity() const {
  std::vector<Activity> nets = counter_.activity(steps_in_cycle());
  for (const Net net : netlist_->clocks) nets[net] = kClockActivity;
  return nets;
}

}  // namespace scgen::estimator
