#include "scgen/estimate/cells/states.h"

#include "scgen/support/error.h"

namespace scgen::estimator {
namespace {

constexpr std::size_t kMostFreePins = 16;

PinSet with(PinSet values, int pin, bool high) {
  return (values & ~(PinSet{1} << pin)) | PinSet{high} << pin;
}

/// An open latch, a clear and a preset overrule the bit that was held.
PinSet with_stored_bit(PinSet values, const Memory& memory) {
  bool bit = (values >> memory.state & 1) != 0;
  if (memory.inverse >= 0) values = with(values, memory.inverse, !bit);
  if (memory.latch && memory.clock.holds(values)) bit = memory.data.holds(values);
  const bool clear = memory.clear.holds(values);
  const bool preset = memory.preset.holds(values);
  if (clear || preset) bit = preset && !(clear && memory.clear_wins);
  values = with(values, memory.state, bit);
  return memory.inverse >= 0 ? with(values, memory.inverse, !bit) : values;
}

}  // namespace

CellStates::CellStates(const Cell& cell) : free_(cell.inputs) {
  if (cell.memory) free_.push_back(cell.memory->state);
  if (free_.size() > kMostFreePins) {
    refuse("the cell {} has more than {} inputs; replace it by smaller ones", cell.name,
           kMostFreePins);
  }
  for (std::size_t state = 0; state < std::size_t{1} << free_.size(); ++state) {
    PinSet values = 0;
    for (std::size_t i = 0; i < free_.size(); ++i) values |= (state >> i & 1) << free_[i];
    if (cell.memory) values = with_stored_bit(values, *cell.memory);
    // One output's function may name another's.
    for (std::size_t pass = 0; pass < cell.outputs.size(); ++pass) {
      for (const int pin : cell.outputs)
        values = with(values, pin, cell.pins[pin].function.holds(values));
    }
    values_.push_back(values);
  }
}

}  // namespace scgen::estimator
