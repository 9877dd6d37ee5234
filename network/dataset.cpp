#include "scgen/network/dataset.h"

#include <algorithm>

#include "scgen/support/error.h"

namespace scgen {
namespace {

/// Whether images that were read as H x W x C can only be C x H x W.
bool holds_planes(const Shape& stored, int channels) {
  return stored.height == channels && stored.channels != channels && stored.channels != 1 &&
         stored.channels != 3;
}

Dataset interleaved(Dataset images) {
  const Shape shape{images.shape.width, images.shape.channels, images.shape.height};
  const int area = shape.height * shape.width;
  std::vector<std::uint8_t> planes;
  for (std::size_t i = 0; i < images.size(); ++i) {
    planes.assign(images.image(i).begin(), images.image(i).end());
    for (int j = 0; j < shape.size(); ++j) {
      images.pixels[i * shape.size() + j % area * shape.channels + j / area] = planes[j];
    }
  }
  images.shape = shape;
  return images;
}

}  // namespace

void Dataset::truncate(std::size_t count) {
  if (count >= size()) return;
  labels.resize(count);
  pixels.resize(count * shape.size());
}

Dataset fit_to(Dataset images, const Shape& shape) {
  const bool flat = shape == Shape{1, 1, images.shape.size()};
  if (!flat && holds_planes(images.shape, shape.channels)) images = interleaved(std::move(images));
  const Shape from = images.shape;
  if (shape == from || flat) {
    images.shape = shape;
    return images;
  }
  if (from.channels != shape.channels || from.height > shape.height || from.width > shape.width) {
    refuse("the images are {} but the network takes {}; use images of that shape", describe(from),
           describe(shape));
  }
  if (images.size() * shape.size() > kMaxDatasetBytes) {
    refuse("{} images framed to {} exceed the limit of {} MiB; use fewer", images.size(),
           describe(shape), kMaxDatasetBytes / kMiB);
  }
  const int top = (shape.height - from.height) / 2;
  const int left = (shape.width - from.width) / 2;
  const int row = from.width * from.channels;
  std::vector<std::uint8_t> framed(images.size() * shape.size());
  for (std::size_t i = 0; i < images.size(); ++i) {
    for (int y = 0; y < from.height; ++y) {
      std::copy_n(&images.image(i)[y * row], row,
                  &framed[i * shape.size() + ((top + y) * shape.width + left) * shape.channels]);
    }
  }
  return {shape, std::move(framed), std::move(images.labels)};
}

}  // namespace scgen
