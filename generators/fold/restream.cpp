#include "scgen/generators/fold/restream.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "scgen/generators/arithmetic.h"
#include "scgen/generators/fold/buffer.h"
#include "scgen/generators/fold/rows.h"
#include "scgen/generators/layer_units.h"
#include "scgen/generators/pixels.h"
#include "scgen/support/error.h"

namespace scgen {
namespace {

constexpr int kMostPhases = 16;

/// One channel of one slot.
struct Value {
  int slot;
  int channel;
};

/// Those that some weight multiplies.
std::vector<Value> values_read(const PlannedLayer& at, const Patch& patch) {
  const int channels = at.layer().input.channels;
  const std::vector<bool> weighed = weighed_taps(at);
  std::vector<bool> is_read(patch.slots.size() * channels);
  for (const std::vector<int>& window : patch.windows) {
    for (std::size_t tap = 0; tap < weighed.size(); ++tap) {
      const int slot = window[tap / channels];
      if (weighed[tap] && slot >= 0)
        is_read[std::size_t{1} * slot * channels + tap % channels] = true;
    }
  }
  std::vector<Value> values;
  for (int i = 0; i < std::ssize(is_read); ++i) {
    if (is_read[i]) values.push_back({i / channels, i % channels});
  }
  return values;
}

/// From a map that stands in registers. Padding gives 0.
Bus select_values(Scope& s, const PlannedLayer& at, const Sequence& sequence, const Patch& patch,
                  const std::vector<Value>& values, const Bus& map) {
  const std::size_t bits = map.size() / at.layer().input.size();
  const int passes = sequence.folding.position_passes;
  if (const std::size_t inputs = values.size() * bits * passes;
      passes > 1 && inputs > kMaxProducts) {
    refuse(
        "{} would select its inputs from {} bits; the limit is {}. With --storage macro, fold it "
        "and the layer before over all their positions",
        layer_label(at.index, at.layer()), inputs, kMaxProducts);
  }
  std::vector<Bus> by_pass(passes);
  for (int pass = 0; pass < passes; ++pass) {
    for (const auto [slot, channel] : values) {
      const int source = patch.slots[slot].sources[pass];
      const std::size_t element = std::size_t{1} * source * at.layer().input.channels + channel;
      append(by_pass[pass], source < 0 ? Bus(bits, kZero) : slice(map, element * bits, bits));
    }
  }
  return add_selector({s, at, "input_select", "selectors"}, sequence.position_lines, by_pass);
}

/// Comparator controls that take every level once in `length` cycles, so a count comes back as
/// exactly that many ones. A step of about the golden section spreads those evenly, also over
/// every fourth cycle, which is all that scanned pooling sees.
ModulePtr level_source(const PlannedLayer& at, int phases) {
  const int length = at.options().length;
  const int bits = bits_for(length);
  int step = static_cast<int>(0.382 * length);
  while (std::gcd(step, length) != 1) ++step;
  Builder b(at.module_name("level_source"), "SNGs");
  b.reset();
  Bus controls;
  for (int phase = 0; phase < phases; ++phase) {
    const int width = bits_for(length - 1);
    const Bus level = b.state(width);
    const Bus moved = BitHeap(b, width).add(level).add_constant(step).sum();
    const Bus wrapped = BitHeap(b, width).add(level).add_constant(step - length).sum();
    b.drive(level, b.mux(at_least(b, level, length - step), moved, wrapped),
            std::int64_t{phase} * length / phases);
    append(controls, length == 1 ? Bus{kOne} : b.inv(resized(level, bits)));
  }
  b.output("control", controls, fmt::format("{} bits for each phase", bits));
  return b.finish();
}

Bus count_streams(Scope& s, const PlannedLayer& at, const Bus& counts, Random& seeds) {
  const int bits = bits_for(at.options().length);
  const int phases = std::min(at.options().length, kMostPhases);
  const auto levels = words_of(s.place(level_source(at, phases), "level_source"), bits);
  const auto count = static_cast<int>(counts.size() / bits);
  Bus controls;
  for (int i = 0; i < count; ++i) append(controls, levels[seeds.below(phases)]);
  return SngBank(at.module_name("count_sngs"), SngKind::comparator, count, bits)
      .instantiate(s, counts, controls);
}

Bus pixel_streams(Scope& s, const PlannedLayer& at, const Patch& patch,
                  const std::vector<Value>& values, const Bus& pixels) {
  if (at.options().pixel_bits == 1) return pixels;
  std::vector<int> taps;
  taps.reserve(values.size());
  for (const auto [slot, channel] : values)
    taps.push_back(patch.slots[slot].kernel_place * at.layer().input.channels + channel);
  return s.place(pixel_streams_at(at.network, taps), "image", {pixels});
}

/// Puts `padding` on the streams of the slots that are outside the map in the present pass.
void pad(Scope& s, const PlannedLayer& at, const Sequence& sequence, const Patch& patch,
         const std::vector<Value>& values, Net padding, Bus& streams) {
  std::vector<Bus> by_pass(sequence.folding.position_passes);
  for (std::size_t pass = 0; pass < by_pass.size(); ++pass) {
    for (const Patch::Slot& slot : patch.slots)
      by_pass[pass].push_back(slot.sources[pass] == Patch::kPadding ? kOne : kZero);
  }
  const Bus outside =
      add_selector({s, at, "padding_select", "selectors"}, sequence.position_lines, by_pass);
  for (std::size_t first = 0, end = 0; first < values.size(); first = end) {
    const int slot = values[first].slot;
    while (end < values.size() && values[end].slot == slot) ++end;
    if (outside[slot] == kZero) continue;
    const auto count = static_cast<int>(end - first);
    Builder b(at.module_name(fmt::format("pad_x{}", count)), "selectors");
    const Net is_outside = b.input_bit("outside");
    const Bus zeros(count, b.input_bit("padding"));
    b.output("y", b.mux(is_outside, b.input("x", count), zeros));
    std::ranges::copy(s.place(b.finish(), fmt::format("pad{}", slot),
                              {Bus{outside[slot]}, Bus{padding}, slice(streams, first, count)}),
                      streams.begin() + static_cast<std::ptrdiff_t>(first));
  }
}

}  // namespace

Operands add_pass_operands(Scope& s, const PlannedLayer& at, const Sequence& sequence,
                           const Folding* writer, const Bus& x, Random& seeds) {
  const Patch patch = patch_of(at.layer(), sequence.folding.positions);
  const std::vector<Value> values = values_read(at, patch);
  const bool fetches = sequence.folding.input_reads > 0;
  Bus held;
  if (fetches) {
    for (const Bus& slot : fetch_counts(s, at, sequence, patch, *writer, x)) append(held, slot);
  } else {
    held = select_values(s, at, sequence, patch, values, x);
  }
  Bus streams = held.empty()        ? held
                : writer == nullptr ? pixel_streams(s, at, patch, values, held)
                                    : count_streams(s, at, held, seeds);
  const Net padding = padding_stream(s, at, seeds);
  if (fetches || padding != kZero) pad(s, at, sequence, patch, values, padding, streams);

  const int channels = at.layer().input.channels;
  Operands operands{
      s.define("operands", Bus(patch.slots.size() * channels, kZero)), {}, patch.pooled};
  Bus& all = operands.streams.nets;
  for (std::size_t i = 0; i < values.size(); ++i)
    all[std::size_t{1} * values[i].slot * channels + values[i].channel] = streams[i];
  all.push_back(padding);
  for (const std::vector<int>& window : patch.windows) {
    std::vector<int>& taps = operands.windows.emplace_back();
    for (const int slot : window) {
      for (int channel = 0; channel < channels; ++channel)
        taps.push_back(slot < 0 ? static_cast<int>(all.size()) - 1 : slot * channels + channel);
    }
  }
  return operands;
}

}  // namespace scgen
