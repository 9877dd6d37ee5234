#pragma once

// A network in the circuit's terms: which block does what, and weights in [-1, 1].

#include <cstdint>
#include <vector>

#include "scgen/generators/adders.h"
#include "scgen/generators/sng.h"
#include "scgen/network/network.h"

namespace scgen {

inline constexpr int kPixelBits = 8;
inline constexpr int kMaxWordBits = 32;

enum class Storage { sram, cells, fixed, latches, macro };

struct LayerOptions {
  Adder adder = Adder::apc;
  int weight_bits = 7;
  int states = 0;        // 0: as the layer's Scaling says, or else the paper
  bool ternary = false;  // a split layer of 2-bit weights that are -1, 0 or 1, so need no SNGs
  int fold = 1;          // an image uses the layer's hardware up to so many times
};

struct CircuitOptions {
  std::vector<LayerOptions> layers;
  int length = 1024;
  int segment = 16;             // of max pooling
  bool select_windows = false;  // average pooling by choosing one window a cycle
  SngKind sng = SngKind::comparator;
  Storage storage = Storage::sram;
  std::uint64_t seed = 1;
  int packing = 1;              // weights in a memory word
  bool gates_clocks = false;    // of Storage::cells
  bool scans_windows = false;   // select_windows takes them in turn, not at random
  int relu_depth = 0;           // a ReLU's range in multiples of K; 0: deep enough for the noise
  int pixel_bits = kPixelBits;  // the highest so many; if fewer, their largest value stands for 1
  int pixel_port = 0;           // pixels in a word of the chip's own registers; 0: it has none
};

/// A stream that is 1 with probability p stands for scale * p + offset.
struct Encoding {
  double scale = 1;
  double offset = 0;
};

enum class PoolBlock {
  none,
  max,        // segment-wise
  mean,       // of counts, rounded down
  sum,        // of counts; the bias and a ReLU's K are multiplied to match
  mux,        // of the MUX adders' streams
  select,     // of the input window, before the inner product
  mux_after,  // of the activations' streams
};

enum class ActivationBlock { none, stanh, stanh_fifth, btanh, relu };

struct LayerPlan {
  Layer layer;  // its weights and biases are the circuit's: see Scaling
  Scaling scaling;
  Encoding input;
  Adder adder = Adder::apc;
  int weight_bits = 7;
  PoolBlock pool = PoolBlock::none;
  ActivationBlock activation = ActivationBlock::none;
  int states = 0;  // K, in the Scaling's fixed point
  bool is_last = false;
  bool ternary = false;

  /// Split layers need one even without biases, to take the negative weights off the count.
  [[nodiscard]] bool has_offset() const;
  /// Whether its inputs pace its weights' streams, which takes a fully connected split layer.
  [[nodiscard]] bool is_paced() const;
  [[nodiscard]] double real_states() const;
  /// How many windows' counts reach the activation added up.
  [[nodiscard]] int windows_summed() const;
  /// The bits of a weight that become a stream.
  [[nodiscard]] int stream_bits() const { return weight_bits - (adder == Adder::split ? 1 : 0); }
  [[nodiscard]] int offset_fraction_bits() const { return ternary ? 0 : weight_bits; }
  [[nodiscard]] Encoding output() const;
  /// The probability of the stream that stands for zero padding.
  [[nodiscard]] double padding_level() const;
};

struct Plan {
  CircuitOptions options;
  InputScaling input;
  std::vector<LayerPlan> layers;

  /// Whether the layers take turns, with counts in buffers between them: see fold/schedule.h.
  [[nodiscard]] bool is_folded() const;
  /// Cycles before the first of the `length` that the scores count.
  [[nodiscard]] int fill_cycles() const;
  /// From `start` to `done`.
  [[nodiscard]] int cycles_per_image() const;
  /// To write an image into the pixel registers; 0 without them.
  [[nodiscard]] int pixel_cycles() const;
  /// From one `start` to the next, while the next image is written.
  [[nodiscard]] int period() const;
};

/// In a split layer, tanh is the clipped line that fits it best: it reaches +-kHardTanhHeight at
/// +-kHardTanhKnee.
inline constexpr double kHardTanhKnee = 1.25;
inline constexpr double kHardTanhHeight = 0.96;

[[nodiscard]] Encoding pixel_encoding(const InputScaling& input);
/// What an adder's input in [-1, 1], or [0, 1] for a split one, stands for.
[[nodiscard]] Encoding as_operand(const Encoding& stream, Adder adder);

/// One layer of plan_circuit; it must have a Scaling.
[[nodiscard]] LayerPlan plan_layer_of(const Network& network, std::size_t index,
                                      const Encoding& input, const CircuitOptions& options);
/// Likewise for a layer outside any network.
[[nodiscard]] LayerPlan plan_layer(const Layer& layer, const Encoding& input, bool is_last,
                                   const LayerOptions& own, const CircuitOptions& options);

/// Refuses a layer that its adder cannot compute. Every layer must have a Scaling.
[[nodiscard]] Plan plan_circuit(const Network& network, const InputScaling& input,
                                const CircuitOptions& options);

/// The inverse: the real-valued network that a plan's weights stand for.
[[nodiscard]] Network network_of(const Plan& plan);

}  // namespace scgen
