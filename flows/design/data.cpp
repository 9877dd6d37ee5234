#include "scgen/flows/design/data.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "scgen/support/cache.h"
#include "scgen/support/error.h"
#include "scgen/support/random.h"

namespace scgen {
namespace {

/// A few bright wandering lines on black, about as much ink as a handwritten digit.
Dataset random_strokes(const Shape& shape, std::size_t count) {
  const int side = static_cast<int>(std::sqrt(shape.size()));
  const Shape page =
      shape.height == 1 && side * side == shape.size() ? Shape{side, side, 1} : shape;
  Dataset images{shape, std::vector<std::uint8_t>(count * shape.size()),
                 std::vector<std::uint8_t>(count)};
  Random random(1);
  for (std::size_t stroke = 0; stroke < 3 * count; ++stroke) {
    const std::span image =
        std::span(images.pixels).subspan(stroke / 3 * shape.size(), shape.size());
    double y = random.uniform(0.25, 0.75) * page.height;
    double x = random.uniform(0.25, 0.75) * page.width;
    double angle = random.uniform(0, 2 * M_PI);
    const double bend = random.uniform(-0.3, 0.3);
    for (int step = 0; step < (page.height + page.width) / 3; ++step, angle += bend) {
      y += std::sin(angle);
      x += std::cos(angle);
      for (int dot = 0; dot < 4 * page.channels; ++dot) {
        const int row = std::clamp(static_cast<int>(y) + dot % 2, 0, page.height - 1);
        const int column = std::clamp(static_cast<int>(x) + dot / 2 % 2, 0, page.width - 1);
        image[(row * page.width + column) * page.channels + dot / 4] = 255 - random.below(64);
      }
    }
  }
  return images;
}

}  // namespace

std::optional<Path> find_data(const Path& relative) {
  const char* chosen = std::getenv("SCGEN_DATA");
  for (const Path& folder :
       {Path(chosen != nullptr ? chosen : ""), user_folder("XDG_DATA_HOME", ".local/share")}) {
    std::error_code ignored;
    if (!folder.empty() && std::filesystem::exists(folder / relative, ignored))
      return folder / relative;
  }
  return std::nullopt;
}

Dataset load_images(const Settings& settings, Split split, const Shape& shape) {
  const auto folder = settings.has("data") ? Path(settings.text("data")) : find_data("mnist");
  if (!folder)
    refuse(
        "MNIST is not installed; name a folder of IDX files with --data, or run scgen-fetch-data");
  return fit_to(read_dataset(*folder, split), shape);
}

void check_labels(const Dataset& images, int classes) {
  if (const int label = std::ranges::max(images.labels); label >= classes) {
    refuse("the labels go up to {}, but the network has only {} classes", label, classes);
  }
}

SampleImages sample_images(const Settings& settings, const Shape& shape, std::size_t count) {
  const auto validation = [&](const Settings& from) -> SampleImages {
    Dataset images = load_images(from, Split::validation, shape);
    images.truncate(count);
    std::string description = fmt::format("{} validation images of {}", images.size(),
                                          from.has("data") ? from.text("data") : "MNIST");
    return {std::move(images), std::move(description)};
  };
  std::string why = "--data names no training images of this shape";
  try {
    return validation(settings);
  } catch (const InputError& error) {
    if (settings.has("data"))
      why = fmt::format("--data has no usable training images ({})", error.what());
  }
  // A folder may hold test images only. If it holds nothing usable, this says why.
  if (settings.has("data")) (void)load_images(settings, Split::test, shape);
  SampleImages samples;
  try {
    samples = validation({});
  } catch (const InputError&) {
    samples = {random_strokes(shape, count), fmt::format("{} synthetic images", count)};
  }
  return {std::move(samples.images), samples.description + ", as " + why, true};
}

}  // namespace scgen
