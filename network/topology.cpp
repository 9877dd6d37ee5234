// Networks from one-line descriptions.

#include <charconv>
#include <string_view>

#include "scgen/network/network.h"
#include "scgen/support/error.h"
#include "scgen/support/random.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

constexpr std::size_t kMaxTopologyLength = 4096;

/// One comma-separated part, read from left to right.
class Part {
 public:
  Part(std::string_view text, const char* form) : text_(text), rest_(text), form_(form) {}

  bool take(char letter) {
    if (!rest_.starts_with(letter)) return false;
    rest_.remove_prefix(1);
    return true;
  }
  int number() {
    int value = 0;
    const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), value);
    if (error != std::errc() || value < 1 || value > kMaxMapSize) reject();
    rest_.remove_prefix(end - rest_.data());
    return value;
  }
  int number_after(char letter) {
    if (!take(letter)) reject();
    return number();
  }
  void finish() const {
    if (!rest_.empty()) reject();
  }

 private:
  [[noreturn]] void reject() const {
    refuse("'{}' in the topology is not {}, with numbers from 1 to the limit of {}",
           one_line(text_), form_, kMaxMapSize);
  }

  std::string_view text_;
  std::string_view rest_;
  const char* form_;
};

Shape parse_input(std::string_view text) {
  Part part(text, "an input such as 28x28 or 32x32x3");
  const Shape shape{part.number(), part.number_after('x'), part.take('x') ? part.number() : 1};
  part.finish();
  return shape;
}

Layer parse_layer(std::string_view text, std::size_t number, const Shape& input, Pool pool) {
  Part part(text, "a layer such as c20k5, c20k5p2 or f10");
  Layer layer{.input = input};
  if (part.take('f')) {
    layer.name = fmt::format("fc{}", number);
    layer.filters = part.number();
    layer.kernel = {input.height, input.width};
  } else {
    layer.name = fmt::format("conv{}", number);
    layer.filters = part.number_after('c');
    layer.kernel.height = layer.kernel.width = part.number_after('k');
    if (const int side = part.take('p') ? part.number() : 1; side > 1) {
      if (pool == Pool::none) refuse("'{}' pools; choose max or average pooling", one_line(text));
      layer.pool = pool;
      layer.pool_window = {side, side, side, side};
    }
  }
  part.finish();
  return layer;
}

}  // namespace

Network random_network(const std::string& topology, Pool pool, Activation activation,
                       std::uint64_t seed) {
  if (topology.size() > kMaxTopologyLength) {
    refuse("the topology is longer than the limit of {} characters", kMaxTopologyLength);
  }
  const std::vector<std::string> parts = split(lower_case(topology), ',');
  if (parts.size() < 2) {
    refuse("the topology '{}' needs an input and a layer, as in 28x28,f10", one_line(topology));
  }
  Network network;
  Shape map = parse_input(parts[0]);
  for (std::size_t i = 1; i < parts.size(); ++i) {
    network.layers.push_back(parse_layer(parts[i], i, map, pool));
    if (i + 1 < parts.size()) network.layers.back().activation = activation;
    check_sizes(network);
    map = network.layers.back().output();
  }
  Random random(seed);
  for (Layer& layer : network.layers) {
    layer.weights.resize(layer.filters * layer.fan_in());
    for (float& weight : layer.weights) weight = static_cast<float>(random.uniform(-1, 1));
    layer.bias.assign(layer.filters, 0);
  }
  return network;
}

}  // namespace scgen
