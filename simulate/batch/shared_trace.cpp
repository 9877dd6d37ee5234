// The shared logic has no use for lanes, so the 32 bits of its slots hold 32 cycles: a span.

#include <algorithm>
#include <bit>
#include <optional>
#include <utility>

#include "scgen/netlist/builder.h"
#include "scgen/simulate/batch/tasks.h"

namespace scgen {

class SharedSpans {
 public:
  using Span [[gnu::may_alias]] = std::uint32_t;
  static constexpr int kCycles = 32;

  explicit SharedSpans(const SharedScript& script)
      : script_(script),
        simulator_(script.start()),
        layout_(*simulator_.layout_),
        resting_on_(layout_.calls.size()) {
    for (const Port& port : layout_.design.inputs) {
      if (layout_.shared[port.nets[0]]) append(inputs_, port.nets);
    }
  }

  void run(int first_cycle) {
    std::vector<std::uint32_t> values(inputs_.size());
    for (int i = 0; i < kCycles; ++i) {
      if (first_cycle + i < script_.cycles) script_.set_inputs(simulator_, first_cycle + i);
      for (std::size_t n = 0; n < inputs_.size(); ++n) values[n] |= of_net(inputs_[n]) & (1U << i);
    }
    for (std::size_t n = 0; n < inputs_.size(); ++n) of_net(inputs_[n]) = values[n];
    for (std::size_t unit = 0; unit < layout_.calls.size(); ++unit) {
      if (layout_.calls[unit].shared) run_unit(unit);
    }
  }

  /// Leaves the inputs as the script last set them.
  void end_span() {
    for (const Net net : inputs_) of_net(net) = held(of_net(net), kCycles - 1);
  }

  [[nodiscard]] Span& at(std::uint32_t offset) const {
    return *reinterpret_cast<Span*>(simulator_.arena_.get() + offset);
  }

 private:
  static std::uint32_t held(std::uint32_t span, int cycle) { return 0 - ((span >> cycle) & 1); }

  [[nodiscard]] Span& of_net(Net net) const { return at(layout_.offset[net]); }

  void call(std::size_t unit) const {
    std::byte* arena = simulator_.arena_.get();
    const auto& call = layout_.calls[unit];
    call.code->run_all({arena, arena, layout_.tables.data(), &layout_.arguments[call.arguments],
                        arena + layout_.scratch, 1, kCycles});
  }

  /// Memories are most of a network's flip-flops. They rest for as long as their inputs repeat.
  void run_unit(std::size_t unit) {
    const Unit& own = layout_.design.units[unit];
    if (layout_.calls[unit].state_bits == 0 || own.module->macro) return call(unit);
    std::optional<std::vector<std::uint32_t>>& resting_on = resting_on_[unit];
    unit_inputs_.clear();
    for (const Net net : own.inputs) unit_inputs_.push_back(of_net(net));
    if (resting_on == unit_inputs_) return;
    resting_on = run_with_state(unit) ? std::nullopt : std::optional(unit_inputs_);
  }

  /// Guesses that the state holds through the span, and corrects the guess from the first cycle in
  /// which it does not. Returns whether it changed at all.
  bool run_with_state(std::size_t unit) {
    const auto& own = layout_.calls[unit];
    Span* state = &at(layout_.arguments[own.arguments + kState]);
    guess_.assign(state, state + own.state_bits);
    for (bool changed = false;; changed = true) {
      call(unit);  // bit c of the state is now that of cycle c + 1
      std::uint32_t wrong = 0;
      for (std::size_t i = 0; i < guess_.size(); ++i) wrong |= (state[i] << 1) ^ guess_[i];
      const int right = std::countr_zero(wrong & ~1U);  // so many cycles of the guess
      if (right == kCycles) {
        for (std::size_t i = 0; i < guess_.size(); ++i) {
          state[i] = held(state[i], kCycles - 1);
          changed |= state[i] != guess_[i];
        }
        return changed;
      }
      const std::uint32_t later = ~0U << right;
      for (std::size_t i = 0; i < guess_.size(); ++i)
        state[i] = guess_[i] = (guess_[i] & ~later) | (held(state[i], right - 1) & later);
    }
  }

  const SharedScript& script_;
  Simulator simulator_;
  const Program::Layout& layout_;
  Bus inputs_;
  /// For each unit whose state stood still in its last span, the inputs of that span.
  std::vector<std::optional<std::vector<std::uint32_t>>> resting_on_;
  std::vector<std::uint32_t> unit_inputs_;
  std::vector<std::uint32_t> guess_;
};

SharedTrace::SharedTrace(const Schedule& schedule, SharedScript script, std::size_t most_bytes)
    : tasks_(schedule.tasks_), script_(std::move(script)) {
  const std::size_t blocks = (script_.cycles + kBlockCycles - 1) / kBlockCycles;
  if (blocks * (tasks_->recorded.size() + sizeof(Block)) > most_bytes) return;
  std::vector<Block> recording;
  for_each_block([&](const Block& block) { recording.push_back(block); });
  recording_ = std::move(recording);
}

void SharedTrace::for_each_block(const std::function<void(const Block&)>& use) const {
  if (!recording_.empty()) {
    for (const Block& block : recording_) use(block);
    return;
  }
  constexpr int kBlocks = SharedSpans::kCycles / kBlockCycles;
  const std::vector<std::uint32_t>& recorded = tasks_->recorded;
  SharedSpans spans(script_);
  std::vector<Block> blocks(kBlocks, Block(recorded.size()));
  std::array<std::uint8_t*, kBlocks> bytes{};
  for (int block = 0; block < kBlocks; ++block) bytes[block] = blocks[block].data();
  for (int first = 0; first < script_.cycles; first += SharedSpans::kCycles) {
    spans.run(first);
    for (std::size_t i = 0; const std::uint32_t offset : recorded) {
      const std::uint32_t span = spans.at(offset);
#pragma GCC unroll 4
      for (int block = 0; block < kBlocks; ++block)
        bytes[block][i] = span >> (block * kBlockCycles);
      ++i;
    }
    spans.end_span();
    for (int block = 0; block < kBlocks && first + block * kBlockCycles < script_.cycles; ++block)
      use(blocks[block]);
  }
}

}  // namespace scgen
