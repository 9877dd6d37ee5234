#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "scgen/network/dataset.h"
#include "scgen/network/network.h"

namespace scgen {

/// Sees one image's values in one layer: the layer's input, and what enters its activation (after
/// pooling if that comes first). It may alter `output`, which the next layer then takes.
/// Calls come from one thread: for each batch of 16 images, layer by layer, image by image.
using LayerObserver =
    std::function<void(std::size_t layer, std::span<const float> input,
                       std::span<const float> pre_activation, std::span<float> output)>;

/// The floating-point reference: the last layer's outputs, image after image. The images must have
/// the network's shape (see fit_to). Every processor and thread count gives the same bits.
[[nodiscard]] std::vector<float> evaluate(const Network& network, const InputScaling& input,
                                          const Dataset& images,
                                          const LayerObserver& observer = {});

/// The same for consecutive layers of a checked network, from the first one's inputs, image after
/// image.
[[nodiscard]] std::vector<float> evaluate_layers(std::span<const Layer> layers,
                                                 std::span<const float> inputs);

/// The share of images whose largest output, the first on a tie, is not their label's.
[[nodiscard]] double float_error_percent(const Network& network, const InputScaling& input,
                                         const Dataset& images, const LayerObserver& observer = {});

}  // namespace scgen
