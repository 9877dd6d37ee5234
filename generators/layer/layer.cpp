#include "scgen/generators/layer/layer.h"

#include "scgen/generators/layer/feature_map.h"
#include "scgen/generators/layer/scan.h"
#include "scgen/generators/layer_units.h"
#include "scgen/generators/sources.h"

namespace scgen {
namespace {

/// From each filter's results, by position.
Bus channel_last(const std::vector<Bus>& filters, std::size_t positions) {
  const std::size_t width = filters[0].size() / positions;
  Bus y;
  for (std::size_t position = 0; position < positions; ++position) {
    for (const Bus& filter : filters) append(y, BusView(filter).subspan(position * width, width));
  }
  return y;
}

/// The layer's sources, with those that must wait for its operands.
LayerSources with_paced_sources(const WeightContext& in) {
  LayerSources sources = in.sources;
  const LayerPlan& plan = in.at.plan();
  if (!plan.is_paced()) return sources;
  const auto sng_controls = [&](const std::string& use, const Bus& steps, int bits) {
    const ModulePtr source = paced_source(in.at.module_name(use + "_source"), in.at.options().sng,
                                          static_cast<int>(steps.size()), bits, in.seeds.next());
    return in.layer.define(use + "_control", in.layer.place(source, use + "_source", {steps}));
  };
  const Bus inputs = gather(in.layer.read(in.operands.streams), in.operands.windows[0]);
  sources.weight = sng_controls("weight", inputs, plan.stream_bits());
  sources.offset = sng_controls("offset", {kOne}, plan.weight_bits);
  return sources;
}

}  // namespace

Random seeds_of(const PlannedLayer& at) {
  return Random(Random(at.options().seed).next() + at.index + 1);
}

/// Streams that meet in one adder must be uncorrelated; those in different filters need not be.
/// So each input position has one random number, which all filters share.
LayerSources add_sources(Scope& s, const PlannedLayer& at, Random& seeds) {
  const LayerPlan& plan = at.plan();
  const auto sng_controls = [&](const std::string& use, int count, int bits) {
    const ModulePtr source =
        random_source(at.module_name(use + "_source"), at.options().sng, count, bits, seeds.next());
    return s.define(use + "_control", s.place(source, use + "_source"));
  };
  LayerSources sources;
  if (!plan.ternary && !plan.is_paced()) {
    sources.weight = sng_controls("weight", plan.layer.fan_in(), plan.stream_bits());
    if (plan.has_offset()) sources.offset = sng_controls("offset", 1, plan.weight_bits);
  }
  if (plan.pool == PoolBlock::select && at.options().scans_windows) {
    sources.window = s.define("window", s.place(window_scanner(at), "window_scanner"));
  } else if (plan.pool == PoolBlock::mux || plan.pool == PoolBlock::mux_after ||
             plan.pool == PoolBlock::select) {
    Builder b(at.module_name("window_source"), "random sources");
    b.output("index", random_index(b, plan.layer.pool_window.size(), seeds.next()));
    sources.window = s.define("window", s.place(b.finish(), "window_source"));
  }
  return sources;
}

Bus add_filters(const WeightContext& context, const ControlSignals& control, int filters) {
  const PlannedLayer& at = context.at;
  const Operands& operands = context.operands;
  const LayerSources sources = with_paced_sources(context);
  const auto weights = storage_kind(at.options().storage)
                           .add({context.layer, at, context.load, sources, operands, context.seeds,
                                 context.sequence});
  const FeatureMaps maps(at, weights->max_count(), control, sources);
  Subcircuit feature_map;
  std::vector<Bus> outputs;
  for (int filter = 0; filter < filters; ++filter) {
    if (weights->is_unread(filter)) {
      outputs.emplace_back(operands.pooled.size(), kZero);
      continue;
    }
    weights->turn_to(filter);
    if (filter == 0 || !weights->filters_are_alike()) {
      Scope map(at.module_name(weights->filters_are_alike() ? "filter" : filter_name(filter)));
      map.output("y", maps.add(map, weights->add_filter(map), operands), "one for each position");
      feature_map = map.close();
    }
    outputs.push_back(context.layer.place(feature_map, filter_name(filter),
                                          {.role = Site::Role::feature_map, .filter = filter}));
  }
  return channel_last(outputs, operands.pooled.size());
}

Subcircuit parallel_layer(const PlannedLayer& at, const LayerPorts& ports) {
  Scope s(layer_name(at.index));
  Random seeds = seeds_of(at);
  const LayerSources sources = add_sources(s, at, seeds);
  const Operands operands = add_operands(s, at, ports.x, sources, seeds);
  s.output(
      "y",
      add_filters({s, at, ports.load, sources, operands, seeds}, ports.control, at.layer().filters),
      "channel-last");
  return s.close();
}

}  // namespace scgen
