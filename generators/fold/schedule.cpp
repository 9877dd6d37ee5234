#include "scgen/generators/fold/schedule.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <utility>

#include "scgen/generators/fold/macro_bank.h"
#include "scgen/generators/fold/patch.h"
#include "scgen/generators/storage.h"
#include "scgen/support/error.h"

namespace scgen {
namespace {

// Rough areas in a 45 nm library, in µm². They only choose between tilings and between buffers.
constexpr double kFlipFlopArea = 5;
constexpr double kSelectorInputArea = 0.9;
constexpr double kSngArea = 12;
constexpr double kMacroBitArea = 0.6;

// A macro buffer's addresses are a table in the logic.
constexpr std::size_t kMostAddresses = 1 << 16;
constexpr int kMostInputReads = 256;

/// More reads make the macros deeper and narrower, and each group slower to start.
int weight_reads(const Plan& plan, const LayerPlan& own, int groups) {
  const auto words = static_cast<unsigned>(memory_size(own, plan.options.packing).words);
  const unsigned for_depth = std::bit_ceil((kFewestMacroWords + groups - 1U) / groups);
  const unsigned for_time = std::clamp(std::bit_floor(plan.options.length / 4U), 8U, 64U);
  const unsigned most = std::bit_floor(std::max(1U, 1U * kMostMacroWords / groups));
  return static_cast<int>(std::min({words, std::max(for_depth, for_time), most}));
}

struct Choice {
  Folding folding;
  double area = INFINITY;  // of what differs between choices
};

int most_input_reads(const CircuitOptions& options) {
  return std::min(options.length, kMostInputReads);
}

/// With its input buffer in macros if that is smaller, and at most doubles the time of a pass of
/// this layer or of the one before.
Choice choice_for(const Plan& plan, std::size_t index, const Tiling& tiling, bool writer_is_quick) {
  const LayerPlan& own = plan.layers[index];
  const CircuitOptions& options = plan.options;
  const bool has_macros = options.storage == Storage::macro;
  Choice choice{{tiling}};
  Folding& folding = choice.folding;
  folding.weight_reads = has_macros ? weight_reads(plan, own, tiling.groups) : 0;
  folding.fill = own.activation == ActivationBlock::none ? 0 : 1;
  folding.length = options.length;

  const std::size_t slots = patch_of(own.layer, tiling.positions).slots.size();
  const double values = static_cast<double>(slots) * own.layer.input.channels;
  const int bits = index == 0 ? options.pixel_bits : bits_for(options.length);
  const double weight_bits = 1.0 * own.layer.fan_in() * own.weight_bits;
  double buffer = kFlipFlopArea * own.layer.input.size() * bits;
  if (tiling.position_passes > 1)
    buffer += kSelectorInputArea * tiling.position_passes * values * bits;
  if (has_macros && writer_is_quick && slots > 0 &&
      std::cmp_less_equal(slots, most_input_reads(options)) &&
      slots * tiling.position_passes <= kMostAddresses &&
      positions_of(plan.layers[index - 1].layer) <= kMostMacroWords) {
    const MacroBank bank =
        bank_for(own.layer.input.height * own.layer.input.width, own.layer.input.channels, bits);
    const double addresses = static_cast<double>(slots) * tiling.position_passes + bank.shape.words;
    const double in_macros = kMacroBitArea * bank.count * bank.shape.words * bank.shape.bits +
                             kFlipFlopArea * (values * bits + addresses);
    if (2 * in_macros < buffer) {  // a small gain would not pay for the time
      buffer = in_macros;
      folding.input_reads = static_cast<int>(slots);
    }
  }
  choice.area = buffer + kSngArea * values +
                (has_macros          ? kFlipFlopArea * tiling.filters * weight_bits
                 : tiling.groups > 1 ? kSelectorInputArea * own.layer.filters * weight_bits
                                     : 0);
  return choice;
}

struct Partial {
  std::vector<Folding> schedule;
  double area = INFINITY;
};

/// A layer's tiling bears on the next only by whether it can write macros in time. So the best
/// schedule of each kind is enough to carry on.
std::vector<Folding> smallest_schedule(const Plan& plan) {
  std::array<Partial, 2> best{{{{}, 0}, {}}};  // by that
  for (std::size_t i = 0; i < plan.layers.size(); ++i) {
    std::array<Partial, 2> next;
    for (const Tiling& tiling : smallest_tilings(
             plan.layers[i].layer, plan.options.layers.at(i).fold, plan.options.storage)) {
      Partial& kept = next[tiling.positions <= most_input_reads(plan.options) ? 1 : 0];
      for (const int quick : {0, 1}) {
        if (std::isinf(best[quick].area)) continue;
        const auto [folding, area] = choice_for(plan, i, tiling, quick == 1);
        if (best[quick].area + area >= kept.area) continue;
        kept = {best[quick].schedule, best[quick].area + area};
        if (folding.input_reads > 0) kept.schedule.back().stores_in_macro = true;
        kept.schedule.push_back(folding);
      }
    }
    best = std::move(next);
  }
  return std::ranges::min(best, {}, &Partial::area).schedule;
}

}  // namespace

std::int64_t Folding::cycles() const {
  const std::int64_t later_pass =
      std::int64_t{fetch_cycles(false)} + stream_cycles() + store_cycles();
  return groups * (position_passes * later_pass + fetch_cycles(true) - fetch_cycles(false));
}

std::vector<Folding> schedule_of(const Plan& plan) {
  std::vector<Folding> schedule = smallest_schedule(plan);
  std::int64_t cycles = 1;
  for (const Folding& folding : schedule) cycles += folding.cycles();
  if (cycles > kMaxFoldedCycles) {
    refuse("an image would take {} cycles; the limit is {}. Lower --fold or --length", cycles,
           kMaxFoldedCycles);
  }
  return schedule;
}

std::vector<Pass> passes_of(const std::vector<Folding>& schedule) {
  std::vector<Pass> passes;
  int cycle = 1;
  for (int layer = 0; layer < std::ssize(schedule); ++layer) {
    const Folding& folding = schedule[layer];
    for (int pass = 0; pass < folding.passes(); ++pass) {
      const int position_pass = pass % folding.position_passes;
      cycle += folding.fetch_cycles(position_pass == 0);
      passes.push_back({layer, pass / folding.position_passes, position_pass, cycle});
      cycle += folding.stream_cycles() + folding.store_cycles();
    }
  }
  return passes;
}

}  // namespace scgen
