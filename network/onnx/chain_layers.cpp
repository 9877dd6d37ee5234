// The part of Chain that adds and amends layers.

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "scgen/network/onnx/chain.h"
#include "scgen/support/error.h"

namespace scgen::onnx_io {
namespace {

constexpr double kMaxClipOrigin = 256;  // adding more to a float would round its value away

bool is_padded(const Window& w) { return w.pad_top + w.pad_left + w.pad_bottom + w.pad_right > 0; }

Window with_padding_of(Window window, const Window& other) {
  window.pad_top += other.pad_top;
  window.pad_left += other.pad_left;
  window.pad_bottom += other.pad_bottom;
  window.pad_right += other.pad_right;
  return window;
}

bool always_touches_map(const Window& w) {
  return std::max(w.pad_top, w.pad_bottom) < w.height &&
         std::max(w.pad_left, w.pad_right) < w.width;
}

double diagonal(int filter, int /*y*/, int /*x*/, int channel) { return filter == channel ? 1 : 0; }

[[noreturn]] void refuse_frame() { refuse("its input is padded with a value other than zero"); }

}  // namespace

Layer& Chain::add_layer(const char* kind, int filters, const Window& kernel) {
  network_.layers.push_back({.name = fmt::format("{}{}", kind, network_.layers.size() + 1),
                             .input = map(),
                             .filters = filters,
                             .kernel = kernel});
  check_sizes(network_);
  Layer& layer = network_.layers.back();
  layer.weights.resize(filters * layer.fan_in());
  layer.bias.resize(filters);
  return layer;
}

void Chain::add_relay(const ChannelAffines& affines) {
  Layer& layer = add_layer("relay", map().channels, {});
  for (int c = 0; c < layer.filters; ++c) {
    layer.weights[c * layer.filters + c] = static_cast<float>(affines[c].scale);
    layer.bias[c] = static_cast<float>(affines[c].offset);
  }
  forget_affines();
}

void Chain::convolve(int filters, const Window& kernel, const KernelWeight& weight) {
  apply_limits();
  const Shape in = nchw();
  if (kernel.slide(in, 1) != Shape{} || shows_map()) {
    return add_convolution("conv", filters, kernel, weight);
  }
  // A kernel with one position is a fully connected layer, which takes values in any order.
  if (kernel.height > in.height + kernel.pad_top + kernel.pad_bottom ||
      kernel.width > in.width + kernel.pad_left + kernel.pad_right) {
    refuse("its kernel is larger than its input {}", show(dims_));
  }
  connect(filters, [&](int filter, int i) {
    const int y = i / in.width % in.height + kernel.pad_top;
    const int x = i % in.width + kernel.pad_left;
    if (y >= kernel.height || x >= kernel.width) return 0.0;
    return weight(filter, y, x, i / in.width / in.height);
  });
  dims_ = {1, filters, 1, 1};
}

void Chain::add_convolution(const char* kind, int filters, Window kernel,
                            const KernelWeight& weight) {
  View seen = view();
  // An offset can move into the bias only if every tap sees it, those in the padding too.
  const bool shifted = std::ranges::any_of(seen.affines, &Affine::offset);
  if (!seen.shifted_frame || (shifted && is_padded(kernel))) {
    if (!seen.zero_frame) refuse_frame();
    add_relay(seen.affines);
    std::ranges::fill(seen.affines, Affine{});
  }
  kernel = with_padding_of(kernel, seen.frame);
  Layer& layer = add_layer(kind, filters, kernel);
  auto next = layer.weights.begin();
  for (int f = 0; f < filters; ++f) {
    double bias = 0;
    for (int tap = 0; tap < kernel.size(); ++tap) {
      for (int c = 0; c < layer.input.channels; ++c) {
        const double value = weight(f, tap / kernel.width, tap % kernel.width, c);
        *next++ = static_cast<float>(value * seen.affines[c].scale);
        bias += value * seen.affines[c].offset;
      }
    }
    layer.bias[f] = static_cast<float>(bias);
  }
  show_map(ChannelAffines(filters));
}

void Chain::connect(int neurons, const DenseWeight& weight) {
  guess_input();
  apply_limits();
  Layer& layer = add_layer("fc", neurons, {map().height, map().width});
  const int inputs = static_cast<int>(count({neurons, std::ssize(elements_)}) / neurons);
  for (int n = 0; n < neurons; ++n) {
    double bias = 0;
    for (int i = 0; i < inputs; ++i) {
      const Element& element = elements_[i];
      const double value = weight(n, i);
      bias += value * element.offset;
      if (element.source < 0) continue;
      layer.weights[n * layer.fan_in() + element.source] +=
          static_cast<float>(value * element.scale);
    }
    layer.bias[n] = static_cast<float>(bias);
  }
  show_map(ChannelAffines(neurons));
  dims_ = {1, neurons};
}

void Chain::rescale_filter(Layer& layer, int filter, const Affine& affine) {
  for (float& weight : std::span(layer.weights).subspan(filter * layer.fan_in(), layer.fan_in())) {
    weight = static_cast<float>(weight * affine.scale);
  }
  layer.bias[filter] = static_cast<float>(layer.bias[filter] * affine.scale + affine.offset);
}

/// Moves the elements' scales and offsets into the last layer, if nothing non-linear is between.
void Chain::fold_backwards() {
  if (network_.layers.empty() || network_.layers.back().activation != Activation::none) return;
  Layer& layer = network_.layers.back();
  const std::optional<ChannelAffines> affines = channel_affines();
  if (!affines || untransformed()) return;
  if (layer.pool == Pool::max && std::ranges::min(*affines, {}, &Affine::scale).scale < 0) return;
  for (int f = 0; f < layer.filters; ++f) {
    const Affine& affine = (*affines)[f];
    rescale_filter(layer, f, affine);
    if (!limits_.empty()) limits_[f] = limits_[f].scaled(affine.scale, affine.offset);
  }
  work_ += std::ssize(layer.weights) / 4;
  forget_affines();
}

bool Chain::ends_in_relu() const {
  return !network_.layers.empty() && network_.layers.back().activation == Activation::relu &&
         untransformed();
}

void Chain::pool(Pool kind, Window window) {
  if (window == Window{}) return;
  // Limits commute with a maximum, so they may wait if the pooling joins their layer.
  if (!limits_.empty() && (kind != Pool::max || network_.layers.back().pool != Pool::none ||
                           !untransformed() || is_padded(find_frame()))) {
    apply_limits();
  }
  View seen = view();
  if (!seen.zero_frame) refuse_frame();
  // Zeros never beat a ReLU's output, so max pooling may ignore them.
  if (const Window wider = with_padding_of(window, seen.frame);
      kind == Pool::max && ends_in_relu() && always_touches_map(wider)) {
    window = wider;
    seen.frame = {};
    show_map(seen.affines);
  }
  Window zeros;
  if (kind == Pool::average) {
    zeros = with_padding_of(zeros, window);
    window = {window.height, window.width, window.stride_y, window.stride_x};
  }
  const bool flipped =
      kind == Pool::max && std::ranges::min(seen.affines, {}, &Affine::scale).scale < 0;
  if (network_.layers.empty() || network_.layers.back().pool != Pool::none || flipped ||
      is_padded(seen.frame) || is_padded(zeros)) {
    add_convolution("relay", map().channels, zeros, diagonal);
    std::ranges::fill(seen.affines, Affine{});
  }
  Layer& layer = network_.layers.back();
  layer.pool = kind;
  layer.pool_window = window;
  layer.pool_after_activation = kind == Pool::average && layer.activation != Activation::none;
  check_sizes(network_);
  show_map(seen.affines);
}

void Chain::activate(Activation activation, double ceiling) {
  guess_input();
  apply_limits();
  work_ += std::ssize(elements_);
  if (std::ranges::any_of(elements_,
                          [](const Element& e) { return e.source < 0 && e.offset != 0; })) {
    refuse_frame();
  }
  const bool tightens = activation == Activation::relu && ends_in_relu() &&
                        !network_.layers.back().pool_after_activation;
  if (!tightens && (network_.layers.empty() || !untransformed() ||
                    network_.layers.back().activation != Activation::none)) {
    add_relay(require_channel_affines());
  }
  Layer& layer = network_.layers.back();
  layer.activation = activation;
  layer.ceiling = std::min(layer.ceiling, static_cast<float>(ceiling));
}

void Chain::tanh() {
  drop_limits_hidden_by_tanh();
  activate(Activation::tanh, INFINITY);
}

void Chain::clip(double low, double high) {
  if (!(low < high)) refuse("its lower bound {} is not below its upper bound {}", low, high);
  if (std::isinf(low) && std::isinf(high)) return;
  if (!limits_.empty() && can_gather({low, high})) return gather({low, high}, true);
  if (low == 0 || (low < 0 && high > 0 && ends_in_relu())) return activate(Activation::relu, high);
  // low + relu(x - low), or with no lower bound, high - relu(high - x)
  const double sign = std::isinf(low) ? -1 : 1;
  const double origin = std::isinf(low) ? high : low;
  if (std::abs(origin) > kMaxClipOrigin) {
    refuse("its bound {} is beyond the limit of {}; remove the bound", origin, kMaxClipOrigin);
  }
  transform({{}, {sign}}, {{}, {-sign * origin}});
  activate(Activation::relu, high - low);
  transform({{}, {sign}}, {{}, {origin}});
}

/// Gives the last layer a filter for each element, if that can make them its outputs.
void Chain::order_filters() {
  Layer& layer = network_.layers.back();
  const bool linear = layer.activation == Activation::none && layer.pool != Pool::max;
  if (map().size() != layer.filters || !(linear || untransformed()) ||
      std::ranges::min(elements_, {}, &Element::source).source < 0) {
    return;
  }
  const Layer old = layer;
  layer.filters = static_cast<int>(elements_.size());
  check_sizes(network_);
  layer.weights.resize(layer.filters * layer.fan_in());
  layer.bias.resize(layer.filters);
  for (int f = 0; f < layer.filters; ++f) {
    const auto [source, scale, offset] = std::exchange(elements_[f], {f});
    std::copy_n(&old.weights[source * old.fan_in()], old.fan_in(),
                &layer.weights[f * old.fan_in()]);
    layer.bias[f] = old.bias[source];
    if (scale != 1 || offset != 0) rescale_filter(layer, f, {scale, offset});
  }
}

Network Chain::finish() && {
  if (network_.layers.empty()) refuse("it has no Conv, Gemm or MatMul");
  if (!rectified_) limits_.clear();  // the range of the scores would only turn a lead into a tie
  apply_limits();
  order_filters();
  bool in_order = std::ssize(elements_) == map().size();
  for (int i = 0; i < std::ssize(elements_); ++i) in_order &= elements_[i] == Element{i};
  if (!in_order) {  // the outputs are numbered or scaled otherwise than the last map
    connect(static_cast<int>(elements_.size()), [](int n, int i) { return n == i ? 1.0 : 0.0; });
    network_.layers.back().name = fmt::format("relay{}", network_.layers.size());
  }
  return std::move(network_);
}

}  // namespace scgen::onnx_io
