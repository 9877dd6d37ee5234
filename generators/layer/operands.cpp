#include "scgen/generators/layer/operands.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "scgen/generators/layer/scan.h"
#include "scgen/generators/layer_units.h"
#include "scgen/generators/neuron.h"
#include "scgen/generators/storage.h"
#include "scgen/support/error.h"

namespace scgen {
namespace {

ModulePtr window_selector(const PlannedLayer& at) {
  const int inputs = at.layer().fan_in();
  const int window = at.layer().pool_window.size();
  Builder b(at.module_name("window_select"), "pooling");
  const auto candidates = words_of(b.input("windows", window * inputs), inputs);
  const auto index = [&] { return b.input("select", bits_for(window - 1)); };
  b.output("x", pool_counts(b, PoolBlock::select, candidates, 1, {.index = index}));
  return b.finish();
}

/// Average pooling before the inner product: one window a cycle, for all filters.
Operands select_windows(Scope& s, const PlannedLayer& at, const Operands& all,
                        const Signal& index) {
  const ModulePtr selector = window_selector(at);
  Operands selected{s.define(all.streams.name, {})};
  for (int position = 0; position < std::ssize(all.pooled); ++position) {
    Bus candidates;
    for (const int window : all.pooled[position])
      append(candidates, gather(all.streams.nets, all.windows[window]));
    selected.pooled.push_back({position});
    std::vector<int>& taps = selected.windows.emplace_back();
    for (const Net net : s.place(selector, fmt::format("select{}", position), {candidates, &index},
                                 {.role = Site::Role::pooling, .position = position})) {
      taps.push_back(static_cast<int>(selected.streams.nets.size()));
      selected.streams.nets.push_back(net);
    }
  }
  return selected;
}

}  // namespace

Net padding_stream(Scope& s, const PlannedLayer& at, Random& seeds) {
  const Window& k = at.layer().kernel;
  if (k.pad_top + k.pad_left + k.pad_bottom + k.pad_right == 0) return kZero;
  const auto level = std::lround(std::ldexp(at.plan().padding_level(), kPixelBits));
  if (level < 0 || level > 1 << kPixelBits) {
    refuse("{} pads with zero, which is outside the range of its input; check --input-offset",
           layer_label(at.index, at.layer()));
  }
  if (level % (1 << kPixelBits) == 0) return level == 0 ? kZero : kOne;
  const SngKind kind = at.options().sng;
  const ModulePtr source =
      random_source(at.module_name("padding_source"), kind, 1, kPixelBits, seeds.next());
  Builder b(at.module_name("padding"), "SNGs");
  b.output("zero", sng(b, kind, constant(level, kPixelBits), b.input("control", kPixelBits)));
  return s.place(b.finish(), "padding", {s.place(source, "padding_source")})[0];
}

Operands add_operands(Scope& s, const PlannedLayer& at, const Signal& x,
                      const LayerSources& sources, Random& seeds) {
  const Layer& layer = at.layer();
  Operands operands{s.define("operands", s.read(x))};
  const int padding = static_cast<int>(x.nets.size());
  operands.streams.nets.push_back(padding_stream(s, at, seeds));
  std::map<int, int> window_at;
  for (int position = 0; position < layer.output().height * layer.output().width; ++position) {
    std::vector<int>& pooled = operands.pooled.emplace_back();
    for (const int convolved : layer.pooled_positions(position)) {
      const auto [entry, added] = window_at.try_emplace(convolved, operands.windows.size());
      if (added)
        std::ranges::replace(operands.windows.emplace_back(layer.taps(convolved)), -1, padding);
      pooled.push_back(entry->second);
    }
  }
  return pool_first(s, at, std::move(operands), sources);
}

Operands pool_first(Scope& s, const PlannedLayer& at, Operands operands,
                    const LayerSources& sources) {
  if (at.plan().pool != PoolBlock::select) return operands;
  if (at.options().scans_windows) return scan_windows(s, at, operands, sources.window);
  return select_windows(s, at, operands, sources.window);
}

std::vector<bool> weighed_taps(const PlannedLayer& at) {
  const bool fixed = at.options().storage == Storage::fixed;
  std::vector<bool> weighed(at.layer().fan_in(), !fixed);
  if (!fixed) return weighed;
  for (const std::vector<std::uint32_t>& fields : memory_fields(at.plan())) {
    for (std::size_t tap = 0; tap < weighed.size(); ++tap)
      weighed[tap] = weighed[tap] || fields[tap] != 0;
  }
  return weighed;
}

Bus gather(BusView bus, const std::vector<int>& indices) {
  Bus gathered;
  gathered.reserve(indices.size());
  for (const int index : indices) gathered.push_back(bus[index]);
  return gathered;
}

}  // namespace scgen
