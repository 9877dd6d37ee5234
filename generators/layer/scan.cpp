#include "scgen/generators/layer/scan.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "scgen/generators/adders.h"
#include "scgen/generators/arithmetic.h"

namespace scgen {
namespace {

constexpr std::size_t kSelectorsPerUnit = 64;

/// After how many cycles the scans of the layers before this one repeat, up to a stream's length.
int earlier_period(const PlannedLayer& at) {
  if (at.network.is_folded()) return 1;  // streams made from counts follow no scan
  std::int64_t period = 1;
  for (const LayerPlan& plan : std::span(at.network.layers).first(at.index)) {
    if (plan.pool == PoolBlock::select)
      period = std::min<std::int64_t>(period * plan.layer.pool_window.size(), at.options().length);
  }
  return static_cast<int>(period);
}

ModulePtr selector_unit(const PlannedLayer& at, std::size_t count) {
  const int windows = at.layer().pool_window.size();
  Builder b(at.module_name(fmt::format("window_select_x{}", count)), "pooling");
  const Bus candidates = b.input("candidates", static_cast<int>(count) * windows);
  const Bus lines = b.input("window", windows);
  Bus x;
  for (const Bus& streams : words_of(candidates, windows)) x.push_back(or_add(b, streams, lines));
  b.output("x", x);
  return b.finish();
}

}  // namespace

/// A stream's ones follow the scans that made it. So each time those repeat, this one skips a
/// window, and none is always seen in the same phase of theirs.
ModulePtr window_scanner(const PlannedLayer& at) {
  Builder b(at.module_name("window_scanner"), "control");
  const int period = earlier_period(at);
  const Net skips =
      period == 1 ? kZero : at_least(b, cycle_counter(b, period, b.reset()), period - 1);
  const auto turned = [](Bus ring) {
    std::rotate(ring.begin(), ring.end() - 1, ring.end());
    return ring;
  };
  const Bus lines = b.state(at.layer().pool_window.size());
  b.drive(lines, b.mux(skips, turned(lines), turned(turned(lines))), 1);
  b.output("window", lines);
  return b.finish();
}

Operands scan_windows(Scope& s, const PlannedLayer& at, const Operands& all, const Signal& lines) {
  const std::vector<bool> weighed = weighed_taps(at);
  Operands scanned{s.define(all.streams.name, {kZero})};  // for taps that have no weight
  std::map<Bus, int> stream_of;
  Bus candidates;
  for (int position = 0; position < std::ssize(all.pooled); ++position) {
    scanned.pooled.push_back({position});
    std::vector<int>& taps = scanned.windows.emplace_back(weighed.size(), 0);
    for (std::size_t tap = 0; tap < taps.size(); ++tap) {
      if (!weighed[tap]) continue;
      Bus streams;
      for (const int window : all.pooled[position])
        streams.push_back(all.streams.nets[all.windows[window][tap]]);
      const auto [entry, added] = stream_of.try_emplace(streams, stream_of.size() + 1);
      if (added) append(candidates, streams);
      taps[tap] = entry->second;
    }
  }
  const std::size_t windows = at.layer().pool_window.size();
  ModulePtr unit;
  for (std::size_t first = 0; first < stream_of.size(); first += kSelectorsPerUnit) {
    const std::size_t count = std::min(kSelectorsPerUnit, stream_of.size() - first);
    if (!unit || count < kSelectorsPerUnit) unit = selector_unit(at, count);
    append(scanned.streams.nets,
           s.place(unit, fmt::format("select{}", first / kSelectorsPerUnit),
                   {slice(candidates, first * windows, count * windows), &lines},
                   {Site::Role::pooling}));
  }
  return scanned;
}

}  // namespace scgen
