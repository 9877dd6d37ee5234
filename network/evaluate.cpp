// Sixteen images run side by side in the lanes of a vector. Each lane does the same operations in
// the same order on every instruction set, and none calls the maths library, so results agree.

#include "scgen/network/evaluate.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "scgen/support/error.h"
#include "scgen/support/process.h"

#if defined(__x86_64__) && !defined(__clang__)
#define SCGEN_FOR_EACH_ISA [[gnu::target_clones("avx512f", "avx2", "default")]]
#else
#define SCGEN_FOR_EACH_ISA
#endif

namespace scgen {
namespace {

constexpr int kLanes = 16;
using Floats = float __attribute__((vector_size(4 * kLanes)));
using Ints = std::int32_t __attribute__((vector_size(4 * kLanes)));

struct alignas(sizeof(Floats)) Lanes {
  Floats of;
};
using Map = std::vector<Lanes>;

/// The part of a kernel that lies on the map: `rows` runs of `run` adjacent elements.
struct Patch {
  int first_element;
  int first_weight;
  int rows;
  int run;
};

Patch patch_at(const Layer& layer, int row, int column) {
  const Window& kernel = layer.kernel;
  const Shape& map = layer.input;
  const int top = row * kernel.stride_y - kernel.pad_top;
  const int left = column * kernel.stride_x - kernel.pad_left;
  const int y = std::max(top, 0);
  const int x = std::max(left, 0);
  const int rows = std::min(top + kernel.height, map.height) - y;
  const int columns = std::min(left + kernel.width, map.width) - x;
  if (rows <= 0 || columns <= 0) return {};
  return {(y * map.width + x) * map.channels, ((y - top) * kernel.width + x - left) * map.channels,
          rows, columns * map.channels};
}

/// kFilters neurons at once, so that their sums stay in registers and share each load.
template <int kFilters>
[[gnu::always_inline]] inline void sum_filters(const Layer& layer, const Patch& patch, int first,
                                               const Lanes* in, Lanes* out) {
  const std::ptrdiff_t fan_in = layer.fan_in();
  Floats sums[kFilters];
#pragma GCC unroll 8
  for (int f = 0; f < kFilters; ++f) sums[f] = Floats{} + layer.bias[first + f];
  for (int row = 0; row < patch.rows; ++row) {
    const Lanes* x = in + patch.first_element + row * layer.input.width * layer.input.channels;
    const float* w = &layer.weights[first * fan_in + patch.first_weight +
                                    row * layer.kernel.width * layer.input.channels];
    for (int i = 0; i < patch.run; ++i) {
#pragma GCC unroll 8
      for (int f = 0; f < kFilters; ++f) sums[f] += x[i].of * w[f * fan_in + i];
    }
  }
#pragma GCC unroll 8
  for (int f = 0; f < kFilters; ++f) out[first + f].of = sums[f];
}

SCGEN_FOR_EACH_ISA void convolve(const Layer& layer, const Lanes* in, Lanes* out) {
  const Shape shape = layer.convolved();
  for (int row = 0; row < shape.height; ++row) {
    for (int column = 0; column < shape.width; ++column, out += layer.filters) {
      const Patch patch = patch_at(layer, row, column);
      int f = 0;
      for (; f + 5 <= layer.filters; f += 5) sum_filters<5>(layer, patch, f, in, out);
      for (; f + 2 <= layer.filters; f += 2) sum_filters<2>(layer, patch, f, in, out);
      if (f < layer.filters) sum_filters<1>(layer, patch, f, in, out);
    }
  }
}

SCGEN_FOR_EACH_ISA void pool(const Layer& layer, const Lanes* in, Lanes* out) {
  const int filters = layer.filters;
  for (int position = 0; position < layer.output().size() / filters; ++position) {
    const std::vector<int> window = layer.pooled_positions(position);
    for (int f = 0; f < filters; ++f) {
      Floats result = in[window[0] * filters + f].of;
      for (std::size_t i = 1; i < window.size(); ++i) {
        const Floats& value = in[window[i] * filters + f].of;
        if (layer.pool == Pool::max) {
          result = value > result ? value : result;
        } else {
          result += value;
        }
      }
      if (layer.pool == Pool::average) result /= static_cast<float>(window.size());
      out[position * filters + f].of = result;
    }
  }
}

/// tanh x = e / (e + 2) with e = exp(2x) - 1, and 2x = n ln 2 + r for a short series in r.
[[gnu::always_inline]] inline void take_tanh(Floats& x) {
  constexpr float kSaturated = 10;       // tanh rounds to 1 from here on
  constexpr float kRounder = 0x1.8p23F;  // adding it leaves no fraction
  constexpr float kLn2High = 0x1.62ep-1F;
  constexpr float kLn2Low = 0.6931471805599453 - kLn2High;
  x = x < kSaturated ? x : Floats{} + kSaturated;
  x = x > -kSaturated ? x : Floats{} - kSaturated;
  const Floats n = (x * (2 / kLn2High) + kRounder) - kRounder;
  const Floats r = (x + x - n * kLn2High) - n * kLn2Low;
  Floats series = r * (1.0F / 5040);
  for (const float term : {1.0F / 720, 1.0F / 120, 1.0F / 24, 1.0F / 6, 1.0F / 2, 1.0F}) {
    series = (series + term) * r;
  }
  const auto power = reinterpret_cast<Floats>((__builtin_convertvector(n, Ints) + 127) << 23);
  const Floats e = power * series + (power - 1);
  x = e / (e + 2);
}

SCGEN_FOR_EACH_ISA void activate(const Layer& layer, Map& map) {
  if (layer.activation == Activation::tanh) {
    for (Lanes& x : map) take_tanh(x.of);
  } else if (layer.activation == Activation::relu) {
    const Floats ceiling = Floats{} + layer.ceiling;
    for (Lanes& x : map) {
      x.of = x.of > 0 ? x.of : Floats{};
      x.of = x.of < ceiling ? x.of : ceiling;
    }
  }
}

/// Up to kLanes images on their way through the layers.
class Batch {
 public:
  Batch(std::span<const Layer> layers, const LayerObserver& observer)
      : layers_(layers), observer_(observer) {}

  /// `input_at` gives the inputs by their place, image after image.
  void run(const auto& input_at, std::size_t first, std::size_t images,
           std::vector<float>& scores) {
    count_ = static_cast<int>(std::min<std::size_t>(kLanes, images - first));
    const std::size_t size = layers_.front().input.size();
    in_.assign(size, Lanes{});
    for (int lane = 0; lane < count_; ++lane) {
      for (std::size_t i = 0; i < size; ++i) in_[i].of[lane] = input_at((first + lane) * size + i);
    }
    for (std::size_t index = 0; index < layers_.size(); ++index) run_layer(index);
    for (int lane = 0; lane < count_; ++lane) {
      std::ranges::copy(lane_of(in_, lane), &scores[(first + lane) * in_.size()]);
    }
  }

 private:
  static std::vector<float> lane_of(const Map& map, int lane) {
    std::vector<float> values(map.size());
    for (std::size_t i = 0; i < map.size(); ++i) values[i] = map[i].of[lane];
    return values;
  }

  void run_layer(std::size_t index) {
    const Layer& layer = layers_[index];
    const bool pool_last = layer.pool == Pool::average && layer.pool_after_activation;
    out_.resize(layer.convolved().size());
    convolve(layer, in_.data(), out_.data());
    if (layer.pool != Pool::none && !pool_last) pool_output(layer);
    if (observer_) pre_activation_ = out_;
    activate(layer, out_);
    if (pool_last) pool_output(layer);
    if (observer_) observe(index);
    in_.swap(out_);
  }

  void pool_output(const Layer& layer) {
    pooled_.resize(layer.output().size());
    pool(layer, out_.data(), pooled_.data());
    out_.swap(pooled_);
  }

  void observe(std::size_t index) {
    for (int lane = 0; lane < count_; ++lane) {
      std::vector<float> output = lane_of(out_, lane);
      observer_(index, lane_of(in_, lane), lane_of(pre_activation_, lane), output);
      for (std::size_t i = 0; i < output.size(); ++i) out_[i].of[lane] = output[i];
    }
  }

  std::span<const Layer> layers_;
  const LayerObserver& observer_;
  int count_ = 0;
  Map in_, out_, pooled_, pre_activation_;
};

std::vector<float> run_batches(std::span<const Layer> layers, const auto& input_at,
                               std::size_t images, const LayerObserver& observer) {
  std::vector<float> outputs(images * layers.back().output().size());
  const int batches = static_cast<int>((images + kLanes - 1) / kLanes);
  const int threads = observer ? 1 : std::clamp(batches, 1, core_count());
  run_threads(threads, [&](int thread) {
    Batch batch(layers, observer);
    for (int i = thread; i < batches; i += threads)
      batch.run(input_at, std::size_t{kLanes} * i, images, outputs);
  });
  return outputs;
}

}  // namespace

std::vector<float> evaluate(const Network& network, const InputScaling& input,
                            const Dataset& images, const LayerObserver& observer) {
  check(network);
  if (images.shape != network.input_shape()) {
    refuse("the images are {} but the network takes {}", describe(images.shape),
           describe(network.input_shape()));
  }
  if (images.size() * network.classes() * sizeof(float) > kMaxDatasetBytes) {
    refuse("{} outputs for each of {} images exceed the limit of {} MiB; use fewer images",
           network.classes(), images.size(), kMaxDatasetBytes / kMiB);
  }
  const auto input_at = [&](std::size_t at) {
    return static_cast<float>(input.scale * images.pixels[at] + input.offset);
  };
  return run_batches(network.layers, input_at, images.size(), observer);
}

std::vector<float> evaluate_layers(std::span<const Layer> layers, std::span<const float> inputs) {
  if (layers.empty()) return {inputs.begin(), inputs.end()};
  const auto input_at = [&](std::size_t at) { return inputs[at]; };
  return run_batches(layers, input_at, inputs.size() / layers.front().input.size(), {});
}

double float_error_percent(const Network& network, const InputScaling& input, const Dataset& images,
                           const LayerObserver& observer) {
  if (images.size() == 0) refuse("there is no image to classify");
  const std::vector<float> scores = evaluate(network, input, images, observer);
  const int classes = network.classes();
  if (const int label = std::ranges::max(images.labels); label >= classes) {
    refuse("the data has label {} but the network has only {} outputs", label, classes);
  }
  if (!std::ranges::all_of(scores, [](float score) { return std::isfinite(score); })) {
    refuse("the network's outputs overflow; check its weights and the input scaling");
  }
  std::size_t wrong = 0;
  for (std::size_t i = 0; i < images.size(); ++i) {
    const auto own = std::span(scores).subspan(i * classes, classes);
    if (std::ranges::max_element(own) - own.begin() != images.labels[i]) ++wrong;
  }
  return 100.0 * static_cast<double>(wrong) / static_cast<double>(images.size());
}

}  // namespace scgen
