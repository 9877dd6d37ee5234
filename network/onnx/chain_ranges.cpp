// The part of Chain that keeps the ranges of quantised values.
//
// A quantiser saturates after nearly every node, and a layer has one activation. So a range that
// no value can leave is dropped, and the others are gathered in `limits_` until the layer is
// complete; then they become its ReLU.

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "scgen/network/onnx/chain.h"

namespace scgen::onnx_io {
namespace {

constexpr double kFlatTanh = 2.78;  // beyond it, tanh is within an 8-bit step (1/128) of its limit

Range clamped(const Range& range, const Range& bounds) {
  return {std::clamp(range.low, bounds.low, bounds.high),
          std::clamp(range.high, bounds.low, bounds.high)};
}

Range joined(const Range& a, const Range& b) {
  return {std::min(a.low, b.low), std::max(a.high, b.high)};
}

/// The range of each channel of the layer's output, from that of each channel of its input.
std::vector<Range> propagate(const Layer& layer, std::vector<Range> inputs) {
  const Window& k = layer.kernel;
  if (k.pad_top + k.pad_left + k.pad_bottom + k.pad_right > 0) {
    for (Range& input : inputs) input = joined(input, {});
  }
  std::vector<Range> outputs;
  for (int f = 0; f < layer.filters; ++f) {
    Range sum{layer.bias[f], layer.bias[f]};
    for (int i = 0; i < layer.fan_in(); ++i) {
      const Range product =
          inputs[i % inputs.size()].scaled(layer.weights[f * layer.fan_in() + i], 0);
      sum = {sum.low + product.low, sum.high + product.high};
    }
    if (layer.activation == Activation::tanh) sum = {std::tanh(sum.low), std::tanh(sum.high)};
    if (layer.activation == Activation::relu) sum = clamped(sum, {0, layer.ceiling});
    outputs.push_back(sum);
  }
  return outputs;
}

}  // namespace

Range Range::scaled(double scale, double offset) const {
  const double a = low * scale + offset;
  const double b = high * scale + offset;
  return {std::min(a, b), std::max(a, b)};
}

/// Bounds on the tensor's values for any image.
Range Chain::reach() {
  // Only the last layer can still change.
  for (; ranged_layers_ + 1 < network_.layers.size(); ++ranged_layers_) {
    ranges_ = propagate(network_.layers[ranged_layers_], ranges_);
  }
  std::vector<Range> channels = ranges_;
  if (!network_.layers.empty()) {
    channels = propagate(network_.layers.back(), ranges_);
    work_ += std::ssize(network_.layers.back().weights) / 4;
  }
  for (std::size_t c = 0; c < limits_.size(); ++c) channels[c] = clamped(channels[c], limits_[c]);
  Range all{INFINITY, -INFINITY};
  for (const auto& [source, scale, offset] : elements_) {
    all = joined(all, channels[std::max(source, 0) % channels.size()].scaled(scale, offset));
  }
  work_ += std::ssize(elements_);
  return all;
}

bool Chain::can_gather(const Range& bounds) const {
  const bool padded = std::ranges::min(elements_, {}, &Element::source).source < 0;
  return !network_.layers.empty() && network_.layers.back().activation == Activation::none &&
         untransformed() && !(padded && (bounds.low > 0 || bounds.high < 0)) &&
         (!limits_.empty() || std::isfinite(bounds.high - bounds.low));
}

void Chain::gather(const Range& bounds, bool rectifies) {
  rectified_ = rectifies || (rectified_ && !limits_.empty());
  limits_.resize(map().channels, bounds);
  for (Range& limit : limits_) limit = clamped(limit, bounds);
}

void Chain::saturate(double low, double high, double step) {
  const Range values = reach();
  const double slack = 1.001 * step;  // tanh is usually given the range -1 to 127/128
  if (values.low >= low - slack && values.high <= high + slack) return;
  if (low < high && can_gather({low, high})) return gather({low, high}, low == 0);
  clip(low < 0 && values.low >= 0 && high > 0 ? 0 : low, high);
}

void Chain::drop_limits_hidden_by_tanh() {
  const auto hidden = [](const Range& r) { return r.low <= -kFlatTanh && r.high >= kFlatTanh; };
  if (untransformed() && std::ranges::all_of(limits_, hidden)) limits_.clear();
}

/// clamp(x, low, high) = low + relu(gain * (x - low)) / gain, where each channel's gain gives it
/// the layer's one ceiling.
void Chain::apply_limits() {
  if (limits_.empty()) return;
  const std::vector<Range> limits = std::exchange(limits_, {});
  const auto width = [](const Range& range) { return range.high - range.low; };
  const double widest = width(std::ranges::max(limits, {}, width));
  const auto gain = [&](const Range& range) {
    return width(range) > 0 ? widest / width(range) : 0;
  };
  Layer& layer = network_.layers.back();
  for (int f = 0; f < layer.filters; ++f) {
    rescale_filter(layer, f, {gain(limits[f]), -limits[f].low * gain(limits[f])});
  }
  layer.activation = Activation::relu;
  if (widest > 0) layer.ceiling = static_cast<float>(widest);
  for (Element& element : elements_) {
    if (element.source < 0) continue;
    const Range& limit = limits[element.source % limits.size()];
    element.offset += element.scale * limit.low;
    if (gain(limit) > 0) element.scale /= gain(limit);
  }
}

}  // namespace scgen::onnx_io
