#include "scgen/network/network.h"

#include <algorithm>
#include <cmath>

#include "scgen/network/layer_name.h"
#include "scgen/support/error.h"

namespace scgen {
namespace {

/// However far it is folded. What is built at once has the tighter limit kMaxProducts.
constexpr std::int64_t kMaxProductsAnImage = 2'000'000'000;

bool within(int value, int low) { return value >= low && value <= kMaxMapSize; }

void check_map(const std::string& name, const Shape& map) {
  if (map.height < 1 || map.width < 1 || map.channels < 1) {
    refuse("{} has an empty map of {}", name, describe(map));
  }
  if (1.0 * map.height * map.width * map.channels > kMaxMapSize) {
    refuse("{} has a map of {}; the limit is {} values", name, describe(map), kMaxMapSize);
  }
}

void check_window(const std::string& name, const char* what, const Window& w, const Shape& map) {
  if (!within(w.height, 1) || !within(w.width, 1) || !within(w.stride_y, 1) ||
      !within(w.stride_x, 1) || !within(w.pad_top, 0) || !within(w.pad_left, 0) ||
      !within(w.pad_bottom, 0) || !within(w.pad_right, 0)) {
    refuse("the {} of {} has a size, stride or padding out of range", what, name);
  }
  if (w.height > map.height + w.pad_top + w.pad_bottom ||
      w.width > map.width + w.pad_left + w.pad_right) {
    refuse("the {}x{} {} of {} is larger than its {} map", w.height, w.width, what, name,
           describe(map));
  }
}

void check_pooling(const std::string& name, const Layer& layer) {
  const Window& w = layer.pool_window;
  check_window(name, "pooling window", w, layer.convolved());
  if (layer.pool == Pool::none && w != Window{}) {
    refuse("{} has a pooling window but no pooling", name);
  }
  const int pad_y = std::max(w.pad_top, w.pad_bottom);
  const int pad_x = std::max(w.pad_left, w.pad_right);
  if (layer.pool == Pool::average && pad_y + pad_x > 0) {
    refuse("{} pads its average pooling; only max pooling may be padded", name);
  }
  if (pad_y >= w.height || pad_x >= w.width) {
    refuse("{} has pooling windows that hold nothing but padding", name);
  }
  check_map(name, layer.output());
  if (1.0 * w.height * w.width * layer.output().size() > kMaxProducts) {
    refuse("{} pools more than the limit of {} values an image", name, kMaxProducts);
  }
}

void check_geometry(const std::string& name, const Layer& layer) {
  check_map(name, layer.input);
  check_window(name, "kernel", layer.kernel, layer.input);
  const double fan_in = 1.0 * layer.kernel.height * layer.kernel.width * layer.input.channels;
  if (fan_in > kMaxFanIn) {
    refuse("the neurons of {} have {} inputs; the limit is {}", name, fan_in, kMaxFanIn);
  }
  check_map(name, layer.convolved());
  check_pooling(name, layer);
}

void check_values(const std::string& name, const char* what, const std::vector<float>& values,
                  std::size_t expected) {
  if (values.size() != expected) {
    refuse("{} has {} {} where its shape needs {}", name, values.size(), what, expected);
  }
  if (!std::ranges::all_of(values, [](float value) { return std::isfinite(value); })) {
    refuse("the {} of {} hold NaN or infinity; train the model again", what, name);
  }
}

void check_scaling(const std::string& name, const Scaling& scaling) {
  if (!std::isfinite(scaling.gain) || scaling.gain <= 0 || !std::isfinite(scaling.shift) ||
      scaling.states < 0) {
    refuse("{} needs a positive gain, a finite shift and 0 or more states, not {}, {}, {}", name,
           scaling.gain, scaling.shift, scaling.states);
  }
  const int most = scaling.sign_magnitude ? kMaxStateFractionBits : 0;
  if (scaling.state_fraction_bits < 0 || scaling.state_fraction_bits > most)
    refuse("the K of {} may have 0 to {} fraction bits, not {}", name, most,
           scaling.state_fraction_bits);
}

}  // namespace

std::vector<int> Layer::taps(int position) const {
  const int columns = convolved().width;
  const int top = position / columns * kernel.stride_y - kernel.pad_top;
  const int left = position % columns * kernel.stride_x - kernel.pad_left;
  std::vector<int> elements;
  elements.reserve(fan_in());
  for (int y = top; y < top + kernel.height; ++y) {
    for (int x = left; x < left + kernel.width; ++x) {
      const bool inside = y >= 0 && y < input.height && x >= 0 && x < input.width;
      for (int c = 0; c < input.channels; ++c) {
        elements.push_back(inside ? (y * input.width + x) * input.channels + c : -1);
      }
    }
  }
  return elements;
}

std::vector<int> Layer::pooled_positions(int position) const {
  const Shape map = convolved();
  const int columns = output().width;
  const int top = position / columns * pool_window.stride_y - pool_window.pad_top;
  const int left = position % columns * pool_window.stride_x - pool_window.pad_left;
  std::vector<int> positions;
  positions.reserve(pool_window.size());
  for (int y = top; y < top + pool_window.height; ++y) {
    for (int x = left; x < left + pool_window.width; ++x) {
      positions.push_back(std::clamp(y, 0, map.height - 1) * map.width +
                          std::clamp(x, 0, map.width - 1));
    }
  }
  return positions;
}

std::string describe(const Shape& shape) {
  return fmt::format("{}x{}x{}", shape.height, shape.width, shape.channels);
}

void check_sizes(const Network& network) {
  if (network.layers.empty()) refuse("the network has no layer");
  if (network.layers.size() > kMaxLayers) {
    refuse("the network has more than the limit of {} layers", kMaxLayers);
  }
  std::int64_t weights = 0;
  std::int64_t products = 0;
  Shape map = network.input_shape();
  for (std::size_t index = 0; const Layer& layer : network.layers) {
    const std::string name = layer_label(index++, layer);
    if (layer.input != map) {
      refuse("{} takes {} but the layer before it gives {}", name, describe(layer.input),
             describe(map));
    }
    check_geometry(name, layer);
    weights += std::int64_t{layer.fan_in()} * layer.filters;
    products += std::int64_t{layer.fan_in()} * layer.convolved().size();
    if (weights > kMaxWeights) {
      refuse("the network has {} weights by {}; the limit is {}", weights, name, kMaxWeights);
    }
    if (products > kMaxProductsAnImage) {
      refuse("the network has {} multiplications by {}; the limit is {}", products, name,
             kMaxProductsAnImage);
    }
    map = layer.output();
  }
}

void check(const Network& network) {
  check_sizes(network);
  for (std::size_t index = 0; const Layer& layer : network.layers) {
    const std::string name = layer_label(index++, layer);
    check_values(name, "weights", layer.weights, layer.filters * layer.fan_in());
    check_values(name, "biases", layer.bias, layer.filters);
    if (!(layer.ceiling > 0)) refuse("the ReLU of {} must clip above 0", name);
    if (layer.scaling) check_scaling(name, *layer.scaling);
  }
  if (const auto& input = network.input;
      input && !(std::isfinite(input->scale) && std::isfinite(input->offset))) {
    refuse("the network's input scale and offset must be finite");
  }
}

}  // namespace scgen
