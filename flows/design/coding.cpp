#include "scgen/flows/design/coding.h"

#include <cmath>

#include "scgen/generators/storage.h"

namespace scgen {
namespace {

bool is_negative(const LayerPlan& plan, std::uint32_t code) {
  return (code >> plan.stream_bits()) != 0;
}

double weight_of(const LayerPlan& plan, std::uint32_t code) {
  const double steps = 1 << (plan.weight_bits - 1);
  if (plan.adder != Adder::split) return code / steps - 1;
  const double size = plan.ternary ? std::min(code, 1U) : std::fmod(code, steps) / steps;
  return is_negative(plan, code) ? -size : size;
}

/// The inverse of what memory_fields does to a bias.
double bias_of(const LayerPlan& plan, std::span<const std::uint32_t> fields) {
  if (!plan.has_offset()) return 0;
  const auto weights = fields.first(plan.layer.fan_in());
  const int bits = plan.offset_fraction_bits() + offset_whole_bits(plan);
  std::int64_t fixed = 0;
  for (std::size_t i = fields.size(); i-- > weights.size();)
    fixed = fixed << plan.weight_bits | fields[i];
  fixed &= (std::int64_t{1} << bits) - 1;
  if (plan.activation != ActivationBlock::none && (fixed >> (bits - 1)) != 0)
    fixed -= std::int64_t{1} << bits;
  double bias = std::ldexp(fixed, -plan.offset_fraction_bits()) / plan.windows_summed();
  for (const std::uint32_t code : weights)
    bias += plan.adder != Adder::split || is_negative(plan, code) ? 1 : 0;
  return bias;
}

}  // namespace

LayerCoding coding_of(const LayerPlan& plan) {
  return LayerCoding(plan.layer.filters,
                     {{1 / plan.scaling.gain, plan.scaling.shift}, plan.output()});
}

LayerCoding pixel_coding(const InputScaling& input, int channels) {
  return LayerCoding(channels, {{}, pixel_encoding(input)});
}

Layer stored_layer(const LayerPlan& plan, const LayerCoding& input, const LayerCoding& own) {
  Layer layer = plan.layer;
  auto weight = layer.weights.begin();
  for (int filter = 0; const std::vector<std::uint32_t>& fields : memory_fields(plan)) {
    const Encoding& sum = own[filter].sum;
    double bias = sum.scale * bias_of(plan, fields) + sum.offset;
    for (int tap = 0; tap < layer.fan_in(); ++tap) {
      const Encoding operand = as_operand(input[tap % input.size()].stream, plan.adder);
      const double real = sum.scale * weight_of(plan, fields[tap]) / operand.scale;
      bias -= real * operand.offset;
      *weight++ = static_cast<float>(real);
    }
    layer.bias[filter++] = static_cast<float>(bias);
  }
  return layer;
}

}  // namespace scgen
