#pragma once

// Turns tensor operations into layers.
//
// The graph's current tensor is kept as a list of elements, each an affine function of one value
// of the last layer's map. Reshapes, transposes, padding and arithmetic with constants only edit
// that list; the next weighted layer absorbs it. Where that would not be exact, and where a layer
// would need a second activation or pooling, a relay is added: a 1 x 1 layer with diagonal weights.

#include <functional>
#include <optional>
#include <vector>

#include "scgen/network/network.h"
#include "scgen/network/onnx/tensors.h"

namespace scgen::onnx_io {

struct Range {
  double low = 0;
  double high = 0;

  [[nodiscard]] Range scaled(double scale, double offset) const;
};

class Chain {
 public:
  using KernelWeight = std::function<double(int filter, int y, int x, int channel)>;
  using DenseWeight = std::function<double(int neuron, int element)>;

  /// `dims` is one image, with a batch size of 1. Unless `channel_first` is set, the first layer
  /// or else the sizes tell where the channels are.
  Chain(const Dims& dims, bool channel_first);
  /// `inputs` bounds the values that the graph is given; it is 0 to 1 otherwise.
  Chain(const Dims& dims, bool channel_first, const Range& inputs);

  [[nodiscard]] const Dims& dims() const { return dims_; }
  /// The tensor as an NCHW map; refuses any other rank.
  [[nodiscard]] Shape nchw() const;
  /// The values and weights touched so far.
  [[nodiscard]] std::int64_t work() const { return work_; }

  void reshape(const Dims& dims);
  void transpose(const Dims& permutation);
  void select(const Selection& selection);
  /// `pads` holds every axis's leading size, then every trailing one.
  void pad(const Dims& pads, double value);
  /// x * scale + offset, both broadcast.
  void transform(const Tensor& scale, const Tensor& offset);

  void convolve(int filters, const Window& kernel, const KernelWeight& weight);
  /// Takes every element and gives [1, neurons].
  void connect(int neurons, const DenseWeight& weight);
  /// Max pooling ignores the window's padding; average pooling counts it as zeros.
  void pool(Pool kind, Window window);
  void tanh();
  /// Either bound may be infinite.
  void clip(double low, double high);
  /// Clips as a quantiser does, unless that can move no value by more than its `step`.
  void saturate(double low, double high, double step);

  [[nodiscard]] Network finish() &&;

 private:
  /// scale * map[source] + offset; in padding, source is -1 and scale is 0.
  struct Element {
    int source;
    double scale = 1;
    double offset = 0;
    bool operator==(const Element&) const = default;
  };
  struct Affine {
    double scale = 1;
    double offset = 0;
    bool operator==(const Affine&) const = default;
  };
  using ChannelAffines = std::vector<Affine>;

  /// The tensor seen as the map within a frame of padding.
  struct View {
    ChannelAffines affines;
    Window frame;  // only its padding is used
    bool zero_frame = true;
    bool shifted_frame = true;  // the frame holds each channel's offset
  };

  [[nodiscard]] Shape map() const;
  [[nodiscard]] bool ends_in_relu() const;
  [[nodiscard]] std::optional<ChannelAffines> channel_affines() const;
  [[nodiscard]] ChannelAffines require_channel_affines() const;
  [[nodiscard]] bool untransformed() const;
  [[nodiscard]] Window find_frame() const;
  [[nodiscard]] View view();
  [[nodiscard]] bool shows_map();

  void bind_input(const Shape& shape, bool channel_first);
  void guess_input();
  Layer& add_layer(const char* kind, int filters, const Window& kernel);
  void add_convolution(const char* kind, int filters, Window kernel, const KernelWeight& weight);
  void add_relay(const ChannelAffines& affines);
  void fold_backwards();
  void forget_affines();
  void activate(Activation activation, double ceiling);
  void show_map(const ChannelAffines& affines);
  void order_filters();
  static void rescale_filter(Layer& layer, int filter, const Affine& affine);

  [[nodiscard]] Range reach();
  [[nodiscard]] bool can_gather(const Range& bounds) const;
  void gather(const Range& bounds, bool rectifies);
  void drop_limits_hidden_by_tanh();
  void apply_limits();

  Network network_;
  Dims input_dims_;
  bool channel_first_;
  std::optional<Shape> input_;  // until it is known, sources index the input as it is stored
  Dims dims_;
  std::vector<Element> elements_;
  std::int64_t work_ = 0;
  std::vector<Range> limits_;  // to which each channel of the map is still to be clipped, or none
  bool rectified_ = false;     // the limits hold an activation, not only two-sided ranges
  std::vector<Range> ranges_;  // of each channel after `ranged_layers_` layers, or one for all
  std::size_t ranged_layers_ = 0;
};

}  // namespace scgen::onnx_io
