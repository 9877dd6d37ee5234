// Single images, through stb_image.

#include <stb/stb_image.h>

#include <cmath>
#include <limits>
#include <memory>
#include <sstream>

#include "scgen/network/dataset.h"
#include "scgen/support/error.h"

namespace scgen {
namespace {

constexpr std::size_t kMaxImageBytes = 16 * kMiB;

/// stb_image neither rescales a PGM or PPM to its maximum nor always notices a short one.
void check_netpbm(const std::string& name, const std::string& bytes, std::size_t values) {
  std::istringstream in(bytes);
  in.ignore(2);
  int field = 0;
  for (int i = 0; i < 3; ++i) {  // width, height, maximum
    while ((in >> std::ws).peek() == '#') in.ignore(std::numeric_limits<int>::max(), '\n');
    in >> field;
  }
  if (!in || field != 255) refuse("the image '{}' must have a maximum value of 255", name);
  if (bytes.size() < static_cast<std::size_t>(in.tellg()) + 1 + values) {
    refuse("the image '{}' is truncated", name);
  }
}

/// stb_image fills a short BMP with black.
void check_bmp(const std::string& name, const std::string& bytes) {
  std::size_t declared = 0;
  for (int i = 5; i >= 2; --i) declared = declared << 8 | static_cast<std::uint8_t>(bytes.at(i));
  if (bytes.size() < declared) refuse("the image '{}' is truncated", name);
}

/// Newer versions of stb_image make up the rest of a short JPEG. The segments before the first scan
/// are skipped, as a thumbnail in one has an end mark of its own.
void check_jpeg(const std::string& name, const std::string& bytes) {
  const auto byte = [&](std::size_t at) { return static_cast<std::uint8_t>(bytes[at]); };
  constexpr std::uint8_t kMarker = 0xff;
  constexpr std::uint8_t kScan = 0xda;
  std::size_t at = 2;
  while (at + 4 <= bytes.size() && (byte(at) != kMarker || byte(at + 1) != kScan)) {
    const bool is_padding = byte(at) != kMarker || byte(at + 1) == kMarker;
    at += is_padding ? 1 : 2 + (byte(at + 2) << 8 | byte(at + 3));
  }
  if (bytes.find("\xff\xd9", at) == std::string::npos) refuse("the image '{}' is truncated", name);
}

}  // namespace

Dataset read_image(const Path& file, int channels) {
  if (channels != 1 && channels != 3) {
    refuse("an image file gives 1 or 3 channels, not the {} that the network takes", channels);
  }
  const std::string name = file.string();
  const std::string bytes = read_file(file, "the image", kMaxImageBytes);
  const auto* data = reinterpret_cast<const stbi_uc*>(bytes.data());
  const int length = static_cast<int>(bytes.size());
  const bool netpbm = bytes.starts_with("P5") || bytes.starts_with("P6");
  const bool bmp = bytes.starts_with("BM") && length > 6;
  const bool jpeg = bytes.starts_with("\xff\xd8");
  Shape shape{0, 0, channels};
  int stored = 0;
  if (!(netpbm || bmp || jpeg || bytes.starts_with("\x89PNG")) ||
      stbi_info_from_memory(data, length, &shape.width, &shape.height, &stored) == 0) {
    refuse("'{}' is not a PNG, JPEG, BMP or binary PGM or PPM image", name);
  }
  if (bmp) check_bmp(name, bytes);
  if (jpeg) check_jpeg(name, bytes);
  const double area = std::abs(1.0 * shape.height * shape.width);  // a top-down BMP's is negative
  if (area < 1 || area * channels > kMaxMapSize) {
    refuse("the image '{}' is {}; the limit is 1 to {} values", name, describe(shape), kMaxMapSize);
  }
  if (netpbm) check_netpbm(name, bytes, static_cast<std::size_t>(area) * stored);

  const int with_alpha = channels + 1;
  const std::unique_ptr<stbi_uc, void (*)(void*)> decoded(
      stbi_load_from_memory(data, length, &shape.width, &shape.height, &stored, with_alpha),
      stbi_image_free);
  if (!decoded) refuse("the image '{}' is truncated or damaged", name);
  Dataset image{shape, {}, {0}};
  for (int i = 0; i < shape.height * shape.width; ++i) {
    const stbi_uc* pixel = decoded.get() + i * with_alpha;
    for (int c = 0; c < channels; ++c) image.pixels.push_back(pixel[c] * pixel[channels] / 255);
  }
  return image;
}

}  // namespace scgen
