#include "scgen/generators/layer/feature_map.h"

#include <fmt/core.h>

#include "scgen/generators/layer_units.h"
#include "scgen/generators/storage.h"

namespace scgen {
namespace {

using Role = Site::Role;

Bus add_neurons(const FilterWeights& weights, const Operands& operands) {
  Bus y;
  for (int position = 0; position < std::ssize(operands.pooled); ++position) {
    append(y, weights.add_neuron(fmt::format("neuron{}", position), operands.pooled[position][0],
                                 {.role = Role::activation, .position = position}));
  }
  return y;
}

}  // namespace

FeatureMaps::FeatureMaps(const PlannedLayer& at, int max_count, const ControlSignals& control,
                         const LayerSources& sources)
    : plan_(at.plan()), control_(control), sources_(sources) {
  const CircuitOptions& options = at.options();
  if (plan_.has_offset() && !plan_.ternary)
    offset_ = offset_unit(at.module_name("offset"), plan_, options.sng);
  if (plan_.pool != PoolBlock::none && plan_.pool != PoolBlock::select) {
    pooling_ = pooling_unit(at.module_name("pooling"), plan_,
                            plan_.pool == PoolBlock::mux_after ? 1 : max_count, options.segment);
  }
  max_count *= plan_.windows_summed();
  if (plan_.activation != ActivationBlock::none) {
    activation_ = activation_unit(at.module_name("activation"), plan_, max_count, options);
    max_count = 1;
  }
  if (plan_.is_last) score_ = score_unit(at.module_name("score"), plan_, max_count, options.length);
}

Bus FeatureMaps::add(Scope& map, const FilterWeights& weights, const Operands& operands) const {
  if (weights.add_neuron && activation_ && !pooling_ && !score_)
    return add_neurons(weights, operands);
  Bus offset = plan_.ternary ? resized(weights.offset, offset_whole_bits(plan_)) : Bus();
  if (offset_) {
    const Bus value = resized(weights.offset, plan_.weight_bits + offset_whole_bits(plan_));
    offset = map.place(offset_, "bias", {value, &sources_.offset});
  }
  const bool activates_first = plan_.pool == PoolBlock::mux_after;
  // Its port comes before those of the inner products.
  if (plan_.pool == PoolBlock::mux || activates_first) map.read(sources_.window);

  std::vector<Bus> of_window(operands.windows.size());
  Bus y;
  for (int position = 0; position < std::ssize(operands.pooled); ++position) {
    Bus value;
    for (const int window : operands.pooled[position]) {
      Bus& count = of_window[window];
      if (count.empty()) {
        count = weights.add_inner_product(fmt::format("product{}", window), window);
        if (activates_first) count = add_activation(map, count, offset, window, -1);
      }
      append(value, count);
    }
    if (pooling_) value = add_pooling(map, value, position);
    if (activation_ && !activates_first)
      value = add_activation(map, value, offset, position, position);
    if (score_) value = add_score(map, value, activation_ ? Bus() : offset, position);
    append(y, value);
  }
  return y;
}

Bus FeatureMaps::add_pooling(Scope& map, const Bus& counts, int position) const {
  std::vector<Scope::Feed> inputs{counts};
  if (plan_.pool == PoolBlock::max) inputs.emplace_back(&control_.segment_end);
  if (plan_.pool == PoolBlock::mux || plan_.pool == PoolBlock::mux_after)
    inputs.emplace_back(&sources_.window);
  return map.place(pooling_, fmt::format("pooling{}", position), inputs,
                   {.role = Role::pooling, .position = position});
}

Bus FeatureMaps::add_activation(Scope& map, const Bus& count, const Bus& offset, int number,
                                int position) const {
  std::vector<Scope::Feed> inputs{count};
  if (!offset.empty()) inputs.emplace_back(offset);
  return map.place(activation_, fmt::format("activation{}", number), inputs,
                   {.role = Role::activation, .position = position});
}

Bus FeatureMaps::add_score(Scope& map, const Bus& count, const Bus& offset, int position) const {
  std::vector<Scope::Feed> inputs{&control_.restart, &control_.enable, count};
  if (!offset.empty()) inputs.emplace_back(offset);
  return map.place(score_, fmt::format("score{}", position), inputs,
                   {.role = Role::score, .position = position});
}

}  // namespace scgen
