#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "scgen/network/network.h"
#include "scgen/support/files.h"

namespace scgen {

inline constexpr std::size_t kMaxDatasetBytes = 256 * kMiB;  // one IDX file, unpacked

/// Labelled 8-bit images, channel-last.
struct Dataset {
  Shape shape;
  std::vector<std::uint8_t> pixels;
  std::vector<std::uint8_t> labels;

  [[nodiscard]] std::size_t size() const { return labels.size(); }
  [[nodiscard]] std::span<const std::uint8_t> image(std::size_t index) const {
    return std::span(pixels).subspan(index * shape.size(), shape.size());
  }
  /// Keeps the first `count` images.
  void truncate(std::size_t count);
};

/// `validation` is the last twelfth of the training files (5,000 of MNIST's 60,000 images), and
/// `train` is the rest.
enum class Split { train, validation, test };

/// Reads the IDX files of a split from `folder` or its usual sub-folders, gzipped or not.
[[nodiscard]] Dataset read_dataset(const Path& folder, Split split);

/// One PNG, JPEG, BMP or PGM/PPM image with `channels` channels (1 or 3), labelled 0.
[[nodiscard]] Dataset read_image(const Path& file, int channels);

/// Centres smaller images in a black frame of `shape`, as 32 x 32 LeNets expect of MNIST, and
/// flattens images for a 1 x 1 x N `shape` of their size. Images that were stored as C x H x W
/// are reordered. Refuses any other mismatch.
[[nodiscard]] Dataset fit_to(Dataset images, const Shape& shape);

}  // namespace scgen
