#pragma once

// What a network is, with no hardware in it.
//
// A network is a chain of layers. Every layer is a convolution, with optional pooling and
// activation; a fully connected layer is one whose kernel covers its whole input. Maps and
// kernels are stored channel-last: element (y, x, c) is at (y * width + x) * channels + c.

#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <vector>

namespace scgen {

inline constexpr int kMaxLayers = 64;
inline constexpr int kMaxFanIn = 1 << 16;                 // inputs of one neuron
inline constexpr int kMaxMapSize = 1 << 20;               // values in one map
inline constexpr std::int64_t kMaxWeights = 4'000'000;    // in the whole network
inline constexpr std::int64_t kMaxProducts = 30'000'000;  // multiplications an image

struct Shape {
  int height = 1;
  int width = 1;
  int channels = 1;

  [[nodiscard]] int size() const { return height * width * channels; }
  bool operator==(const Shape&) const = default;
};

/// A sliding window over a map.
struct Window {
  int height = 1;
  int width = 1;
  int stride_y = 1;
  int stride_x = 1;
  int pad_top = 0;
  int pad_left = 0;
  int pad_bottom = 0;
  int pad_right = 0;

  [[nodiscard]] int size() const { return height * width; }
  /// The positions the window takes on `map`, with `channels` values at each.
  [[nodiscard]] Shape slide(const Shape& map, int channels) const {
    return {(map.height + pad_top + pad_bottom - height) / stride_y + 1,
            (map.width + pad_left + pad_right - width) / stride_x + 1, channels};
  }
  bool operator==(const Window&) const = default;
};

enum class Activation { none, tanh, relu };
enum class Pool { none, max, average };

/// How a layer's real numbers map to its circuit, whose adder sees
/// gain * (pre-activation - shift). Files trained for a circuit carry it.
struct Scaling {
  double gain = 1;
  double shift = 0;
  int states = 0;               // K of the activation block; 0 leaves the choice to the design
  bool sign_magnitude = false;  // made for sign-magnitude weights, not bipolar ones
  // For sign-magnitude weights only.
  int state_fraction_bits = 0;  // K is `states` over 2 to this power, so it can be below 1
  bool paced = false;           // fully connected: see paced_source in generators/layer_units.h
};

inline constexpr int kMaxStateFractionBits = 4;

struct Layer {
  std::string name;
  Shape input;
  int filters = 0;
  Window kernel;               // padding is zero in the layer's real input
  std::vector<float> weights;  // [filter][kernel y][kernel x][input channel]
  std::vector<float> bias;     // one per filter
  Activation activation = Activation::none;
  float ceiling = std::numeric_limits<float>::infinity();  // ReLU clips here
  Pool pool = Pool::none;
  Window pool_window;                  // only max pooling may be padded
  bool pool_after_activation = false;  // only average pooling: max commutes with the activation
  std::optional<Scaling> scaling;

  [[nodiscard]] int fan_in() const { return kernel.size() * input.channels; }
  [[nodiscard]] Shape convolved() const { return kernel.slide(input, filters); }
  [[nodiscard]] Shape output() const { return pool_window.slide(convolved(), filters); }

  /// The input element under each kernel tap at convolution position `position`; -1 is padding.
  [[nodiscard]] std::vector<int> taps(int position) const;
  /// The convolution positions pooled into output position `position`. A tap in the padding
  /// repeats the nearest one inside, which leaves a maximum unchanged.
  [[nodiscard]] std::vector<int> pooled_positions(int position) const;
};

/// The network expects scale * pixel + offset, for a pixel from 0 to 255.
struct InputScaling {
  double scale = 1.0 / 255;
  double offset = 0;
};

struct Network {
  std::vector<Layer> layers;
  std::optional<InputScaling> input;  // if the file says
  std::string trained_by;             // the command that made the weights, if the file says

  [[nodiscard]] const Shape& input_shape() const { return layers.front().input; }
  [[nodiscard]] int classes() const { return layers.back().output().size(); }
};

/// "28x28x1"
[[nodiscard]] std::string describe(const Shape& shape);

/// What check() checks short of the weights' values and number, so that it can precede allocating
/// them. The last layer need not be the final one.
void check_sizes(const Network& network);

/// Refuses shapes that do not chain, sizes beyond the limits, and weights that are not finite.
void check(const Network& network);

/// A network with seeded random weights in [-1, 1] and no biases, from a description such as
/// "28x28,c20k5p2,c50k5p2,f500,f10": the input (HxW or HxWxC), then cFkK[pP] for F filters of
/// K x K with P x P pooling and fN for N fully connected neurons. The last layer has no activation.
[[nodiscard]] Network random_network(const std::string& topology, Pool pool, Activation activation,
                                     std::uint64_t seed);

}  // namespace scgen
