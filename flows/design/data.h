#pragma once

// Other people's data, which set-up keeps in the user's data folder.

#include <optional>
#include <string>

#include "scgen/network/dataset.h"
#include "scgen/support/parameters.h"

namespace scgen {

/// `relative` under $SCGEN_DATA or the user's data folder, if it is in either.
[[nodiscard]] std::optional<Path> find_data(const Path& relative);

/// A split of the folder that the setting `data` names, or else of MNIST, fitted to `shape`.
[[nodiscard]] Dataset load_images(const Settings& settings, Split split, const Shape& shape);

/// Refuses a label that the network has no output for.
void check_labels(const Dataset& images, int classes);

struct SampleImages {
  Dataset images;
  std::string description;
  bool stand_in = false;  // not the images that the settings ask for
};

/// Validation images for calibration and power; never test images. MNIST's stand in for a
/// folder without any, and seeded random strokes where there are none of this shape.
[[nodiscard]] SampleImages sample_images(const Settings& settings, const Shape& shape,
                                         std::size_t count);

}  // namespace scgen
