#include <algorithm>
#include <bit>
#include <cstring>

#include "scgen/simulate/batch/tasks.h"
#include "scgen/support/error.h"

namespace scgen {
namespace {

constexpr std::size_t kPrefetchBytes = 16 << 10;

/// Does one cycle of a task.
class TaskCycle {
 public:
  struct Memory {
    std::byte* frame;
    std::byte* state;
    std::byte* workspace;
    std::byte* scratch;
    const std::uint8_t* shared;
  };

  TaskCycle(const Schedule::Tasks& tasks, const Task& task, const Memory& memory, int cycle)
      : tasks_(tasks),
        task_(task),
        memory_(memory),
        outputs_(memory.frame + task.outputs.first),
        recorded_(memory.shared + task.recorded.first),
        cycle_(cycle) {}

  void operator()(const Task::Inputs&) const {}

  void operator()(const Task::Spread& spread) const {
    std::byte* to = outputs_;
    for (const std::uint8_t cycles : std::span(recorded_, task_.recorded.size)) {
      const std::uint32_t mask = 0U - ((cycles >> cycle_) & 1U);
      for (std::byte* end = to + spread.slot_bytes; to < end; to += sizeof mask)
        std::memcpy(to, &mask, sizeof mask);
    }
  }

  [[gnu::noinline]] void operator()(const Task::Choose&) const {
    using Bytes [[gnu::vector_size(16)]] = std::uint64_t;
    const std::size_t count = task_.outputs.size;
    const bool two_planes = task_.recorded.size > count;
    const int scale = std::countr_zero(tasks_.layout->slot_bytes / kChoiceUnit);
    const auto bits_at = [recorded = recorded_, cycle = cycle_](std::size_t at) {
      Bytes bytes;
      std::memcpy(&bytes, recorded + at, sizeof bytes);
      return (bytes >> cycle) & 0x0101010101010101;
    };
    std::byte* to = outputs_;
    for (std::size_t at = 0; at < count; at += sizeof(Bytes)) {
      const Bytes choices = (two_planes ? bits_at(at) | bits_at(count + at) << 1 : bits_at(at))
                            << scale;
      std::memcpy(to + at, &choices, sizeof choices);
    }
  }

  void operator()(const Task::Gather& gather) const {
    tasks_.part_bytes == 8    ? copy_parts<8>(gather)
    : tasks_.part_bytes == 16 ? copy_parts<16>(gather)
                              : copy_parts<32>(gather);
  }

  void operator()(const Task::Run& run) const {
    std::byte* state = task_.state.size > 0 ? memory_.state + task_.state.first : memory_.workspace;
    std::size_t number = 0;
    for (std::size_t i = 0; i < task_.recorded.size; ++i)
      number |= ((recorded_[i] >> cycle_) & 1U) << i;
    if (!run.is_macro) prefetch_next_state();
    for (const auto& [code, arguments, count] : run.invocations.of(tasks_.invocations)) {
      code[number]->run_all({memory_.frame, state, tasks_.tables.data(),
                             &tasks_.arguments[arguments], memory_.scratch, count});
    }
  }

 private:
  /// A network's state outgrows the cache, but it lies in the order of the tasks.
  void prefetch_next_state() const {
    const std::size_t share = task_.state.size / kBlockCycles;
    const std::size_t first = task_.state.first + kPrefetchBytes + cycle_ * share;
    for (std::size_t at = first; at < std::min(first + share, tasks_.state_bytes); at += kCacheLine)
      __builtin_prefetch(memory_.state + at, 0, 2);
  }

  template <std::size_t kBytes>
  void copy_parts(const Task::Gather& gather) const {
    const std::byte* frame = memory_.frame;
    for (std::byte* to = outputs_; const std::uint32_t from : gather.parts.of(tasks_.tables)) {
      std::memcpy(to, frame + from, kBytes);
      to += kBytes;
    }
  }

  const Schedule::Tasks& tasks_;
  const Task& task_;
  const Memory& memory_;
  std::byte* outputs_;
  const std::uint8_t* recorded_;
  int cycle_;
};

/// Its state is too large to compare.
bool is_macro(const Task& task) {
  const auto* run = std::get_if<Task::Run>(&task.work);
  return run != nullptr && run->is_macro;
}

bool is_steady(std::span<const std::uint8_t> recorded) {
  return std::ranges::all_of(recorded,
                             [](std::uint8_t cycles) { return cycles == 0 || cycles == 0xff; });
}

}  // namespace

BatchSimulator::BatchSimulator(const Schedule& schedule)
    : tasks_(schedule.tasks_),
      frames_(kBlockCycles * tasks_->frame_bytes),
      state_(tasks_->state_bytes),
      workspace_(tasks_->workspace_bytes),
      scratch_(tasks_->scratch_bytes),
      paces_(tasks_->in_order.size()),
      shared_probes_(tasks_->shared_probes.size) {}

std::byte* BatchSimulator::frame(int cycle) const {
  return frames_.get() + cycle * tasks_->frame_bytes;
}

void BatchSimulator::preset(std::size_t unit, const std::vector<bool>& bits) {
  const auto& call = tasks_->layout->calls.at(unit);
  if (bits.size() != call.state_bits) {
    fail("{} holds {} bits, not {}", tasks_->layout->design.units[unit].path, call.state_bits,
         bits.size());
  }
  if (!call.shared) presets_[unit] = bits;
}

void BatchSimulator::reset() {
  std::memset(state_.get(), 0, tasks_->state_bytes);
  for (const auto& [unit, bits] : presets_) {
    for (std::size_t i = 0; i < bits.size(); ++i) {
      std::memset(state_.get() + tasks_->state_of[unit] + i * tasks_->layout->slot_bytes,
                  bits[i] ? 0xff : 0, tasks_->part_bytes);
    }
  }
  const Range inputs = tasks_->in_order[0].outputs;
  std::memset(frame(kBlockCycles - 1) + inputs.first, 0, inputs.size);
  stale_frames_ = kBlockCycles - 1;
}

void BatchSimulator::run(const SharedTrace& trace, const CycleHook& feed,
                         const CycleHook& observe) {
  if (trace.tasks_ != tasks_) fail("the shared trace is of another schedule");
  reset();
  int first = 0;
  trace.for_each_block([&](const SharedTrace::Block& shared) {
    const int cycles = std::min(kBlockCycles, trace.script_.cycles - first);
    feed_block(first, cycles, feed);
    run_block(shared);
    for (int cycle = 0; cycle < cycles; ++cycle) observe(first + (cycle_ = cycle));
    first += cycles;
  });
}

void BatchSimulator::feed_block(int first, int cycles, const CycleHook& feed) {
  const Range inputs = tasks_->in_order[0].outputs;
  paces_[0] = Pace::steady;
  for (cycle_ = 0; cycle_ < kBlockCycles; ++cycle_) {
    if (stale_frames_ > 0) {
      const std::byte* before = frame((cycle_ + kBlockCycles - 1) % kBlockCycles);
      std::memcpy(frame(cycle_) + inputs.first, before + inputs.first, inputs.size);
      --stale_frames_;
    }
    if (cycle_ < cycles) feed(first + cycle_);
  }
}

void BatchSimulator::set(Net input, std::span<const std::uint64_t> lanes) {
  const auto found = tasks_->inputs.find(input);
  if (found == tasks_->inputs.end()) fail("net {} is no input with lanes", input);
  std::memcpy(frame(cycle_) + found->second, lanes.data(),
              std::min<std::size_t>(tasks_->part_bytes, lanes.size_bytes()));
  stale_frames_ = kBlockCycles - 1;
  if (cycle_ > 0) paces_[0] = Pace::moving;
}

const std::byte* BatchSimulator::lanes_of(std::size_t probe) const {
  static constexpr std::uint64_t kOnes = ~std::uint64_t{0};
  static constexpr std::array<std::array<std::uint64_t, 8>, 2> kInEveryLane{
      {{}, {kOnes, kOnes, kOnes, kOnes, kOnes, kOnes, kOnes, kOnes}}};
  const auto [offset, shared] = tasks_->probes[probe];
  if (!shared) return frame(cycle_) + offset;
  return std::as_bytes(std::span(kInEveryLane[(shared_probes_[offset] >> cycle_) & 1])).data();
}

std::span<const std::uint64_t> BatchSimulator::get(Net net) const {
  const auto found = tasks_->probe_of.find(net);
  if (found == tasks_->probe_of.end()) fail("net {} is neither an output nor a probe", net);
  return {reinterpret_cast<const std::uint64_t*>(lanes_of(found->second)),
          tasks_->part_bytes / sizeof(std::uint64_t)};
}

void BatchSimulator::get_probes(std::size_t first, std::span<std::uint64_t> words) const {
  if (first + words.size() > tasks_->probes.size()) fail("the schedule has fewer probes");
  for (std::uint64_t& word : words) std::memcpy(&word, lanes_of(first++), sizeof word);
}

std::uint64_t BatchSimulator::get_lane(BusView nets, int lane) const {
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < nets.size(); ++i)
    value |= ((get(nets[i])[lane / 64] >> (lane % 64)) & 1) << i;
  return value;
}

void BatchSimulator::run_block(const SharedTrace::Block& shared) {
  for (std::size_t task = 1; task < paces_.size(); ++task) run_task(task, shared);
  for (const std::uint32_t task : tasks_->probed_tasks) fill_frames(task);
  std::ranges::copy(tasks_->shared_probes.of(shared), shared_probes_.begin());
}

/// A task with steady inputs whose first cycle leaves its state as it was would only repeat that
/// cycle. So a layer that waits for its turn costs one cycle a block.
void BatchSimulator::run_task(std::size_t index, const SharedTrace::Block& shared) {
  const Task& task = tasks_->in_order[index];
  const auto run_cycle = [&](int cycle) {
    const TaskCycle::Memory memory{frame(cycle), state_.get(), workspace_.get(), scratch_.get(),
                                   shared.data()};
    std::visit(TaskCycle(*tasks_, task, memory, cycle), task.work);
  };
  const auto producers = task.producers.of(tasks_->producers);
  const auto moves = [&](std::uint32_t producer) { return paces_[producer] == Pace::moving; };
  const bool may_rest = !is_macro(task) && std::ranges::none_of(producers, moves) &&
                        is_steady(task.recorded.of(shared));
  const std::span state(state_.get() + task.state.first, task.state.size);
  if (may_rest) state_before_.assign(state.begin(), state.end());
  run_cycle(0);
  if (may_rest &&
      (state.empty() || std::memcmp(state.data(), state_before_.data(), state.size()) == 0)) {
    paces_[index] = Pace::steady_in_first_frame;
    return;
  }
  for (const std::uint32_t producer : producers) fill_frames(producer);
  paces_[index] = Pace::steady;
  for (int cycle = 1; cycle < kBlockCycles; ++cycle) {
    run_cycle(cycle);
    if (paces_[index] == Pace::steady &&
        std::memcmp(frame(0) + task.outputs.first, frame(cycle) + task.outputs.first,
                    task.outputs.size) != 0) {
      paces_[index] = Pace::moving;
    }
  }
}

void BatchSimulator::fill_frames(std::size_t task) {
  if (paces_[task] != Pace::steady_in_first_frame) return;
  const Range outputs = tasks_->in_order[task].outputs;
  for (int cycle = 1; cycle < kBlockCycles; ++cycle)
    std::memcpy(frame(cycle) + outputs.first, frame(0) + outputs.first, outputs.size);
  paces_[task] = Pace::steady;
}

}  // namespace scgen
