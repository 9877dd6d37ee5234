// MNIST's file format: two zero bytes, a type, a rank, big-endian sizes, then the values.

#include <zlib.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <memory>

#include "scgen/network/dataset.h"
#include "scgen/support/error.h"

namespace scgen {
namespace fs = std::filesystem;
namespace {

constexpr std::uint8_t kUnsignedBytes = 0x08;
constexpr std::size_t kValidationShare = 12;

/// Reads the header first, so that sizes are checked before anything is allocated for them.
class IdxFile {
 public:
  explicit IdxFile(const Path& path)
      : name_(path.string()), file_(gzopen(path.c_str(), "rbe"), gzclose) {
    if (!file_) refuse("cannot read '{}': {}", name_, std::strerror(errno));
    const auto magic = header_word();
    if (magic[0] != 0 || magic[1] != 0 || magic[3] < 1 || magic[3] > 4) {
      refuse("'{}' is not an IDX file of images or labels; fetch it again", name_);
    }
    if (magic[2] != kUnsignedBytes) {
      refuse("'{}' holds IDX type {:#04x}; convert it to unsigned bytes (0x08)", name_, magic[2]);
    }
    double total = 1;
    for (int axis = 0; axis < magic[3]; ++axis) {
      std::size_t size = 0;
      for (const std::uint8_t byte : header_word()) size = size << 8 | byte;
      sizes_.push_back(size);
      total *= static_cast<double>(size);
    }
    if (total == 0) refuse("'{}' is empty: its header declares a size of 0", name_);
    if (total > kMaxDatasetBytes) {
      refuse("'{}' declares {} bytes; the limit is {} MiB", name_, total, kMaxDatasetBytes / kMiB);
    }
    total_ = static_cast<std::size_t>(total);
  }

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::vector<std::size_t>& sizes() const { return sizes_; }

  /// Grows as data arrives: a short file with a large header costs nothing.
  std::vector<std::uint8_t> values() {
    std::vector<std::uint8_t> bytes;
    while (bytes.size() < total_) {
      const std::size_t have = bytes.size();
      const std::size_t want = std::min(total_ - have, std::max(kMiB, 3 * have));
      bytes.reserve(have + want);
      bytes.resize(have + want);
      if (const std::size_t got = read(&bytes[have], want); got < want) {
        refuse("'{}' is truncated: it holds {} of the {} bytes its header declares; fetch it again",
               name_, have + got, total_);
      }
    }
    if (std::uint8_t extra = 0; read(&extra, 1) != 0) {
      refuse("'{}' is longer than the {} bytes its header declares; fetch it again", name_, total_);
    }
    return bytes;
  }

 private:
  std::size_t read(std::uint8_t* to, std::size_t count) {
    const int got = gzread(file_.get(), to, count);
    int status = Z_OK;
    gzerror(file_.get(), &status);
    if (status == Z_ERRNO) refuse("cannot read '{}': {}", name_, std::strerror(errno));
    if (status != Z_OK) refuse("'{}' is a truncated or damaged gzip file; fetch it again", name_);
    return got;
  }
  std::array<std::uint8_t, 4> header_word() {
    std::array<std::uint8_t, 4> word{};
    if (read(word.data(), word.size()) < word.size()) {
      refuse("'{}' is truncated within its header; fetch it again", name_);
    }
    return word;
  }

  std::string name_;
  std::unique_ptr<gzFile_s, int (*)(gzFile)> file_;
  std::vector<std::size_t> sizes_;
  std::size_t total_ = 0;
};

/// The file, or an empty path. Kaggle's copy wraps each file in a folder of the same name.
Path find_idx(const Path& folder, const std::string& stem, int rank) {
  const std::string dashed = fmt::format("{}-idx{}-ubyte", stem, rank);
  const std::string dotted = fmt::format("{}.idx{}-ubyte", stem, rank);
  for (const Path& place : {folder, folder / dashed, folder / dotted}) {
    for (const std::string& name : {dashed, dotted, dashed + ".gz", dotted + ".gz"}) {
      if (std::error_code ignored; fs::is_regular_file(place / name, ignored)) return place / name;
    }
  }
  return {};
}

/// Images with channels have four dimensions, and are named so or not.
Path find_images(const Path& folder, const std::string& stem) {
  Path file = find_idx(folder, stem, 3);
  return file.empty() ? find_idx(folder, stem, 4) : file;
}

/// The one place in `folder` that holds the images called `stem`.
Path find_home(const Path& folder, const std::string& stem) {
  if (std::error_code ignored; !fs::is_directory(folder, ignored)) {
    refuse("'{}' is not a folder; name the one that holds {}-idx3-ubyte", folder.string(), stem);
  }
  if (!find_images(folder, stem).empty()) return folder;
  Path home;
  for (const char* below : {"raw", "MNIST/raw", "FashionMNIST/raw"}) {
    if (find_images(folder / below, stem).empty()) continue;
    if (!home.empty()) {
      refuse("both '{}' and '{}' hold images; name one of them", home.string(),
             (folder / below).string());
    }
    home = folder / below;
  }
  if (home.empty()) {
    refuse(
        "no {0}-idx3-ubyte[.gz] or {0}-idx4-ubyte[.gz] in '{1}' or its raw, MNIST/raw or "
        "FashionMNIST/raw folder",
        stem, folder.string());
  }
  return home;
}

Shape image_shape(const IdxFile& images) {
  const auto& sizes = images.sizes();
  if (sizes.size() < 3) {
    refuse("'{}' holds no images: it has {} dimension(s), not 3 or 4", images.name(), sizes.size());
  }
  const Shape shape{static_cast<int>(sizes[1]), static_cast<int>(sizes[2]),
                    sizes.size() == 4 ? static_cast<int>(sizes[3]) : 1};
  if (shape.size() > kMaxMapSize) {
    refuse("'{}' holds images of {}; the limit is {} values", images.name(), describe(shape),
           kMaxMapSize);
  }
  return shape;
}

Dataset read_pair(IdxFile images, IdxFile labels) {
  const Shape shape = image_shape(images);
  if (labels.sizes().size() != 1) {
    refuse("'{}' holds no labels: it has {} dimensions, not 1", labels.name(),
           labels.sizes().size());
  }
  if (images.sizes()[0] != labels.sizes()[0]) {
    refuse("'{}' holds {} images but '{}' holds {} labels; use files that belong together",
           images.name(), images.sizes()[0], labels.name(), labels.sizes()[0]);
  }
  return {shape, images.values(), labels.values()};
}

Dataset last_images(const Dataset& all, std::ptrdiff_t count) {
  return {all.shape,
          {all.pixels.end() - count * all.shape.size(), all.pixels.end()},
          {all.labels.end() - count, all.labels.end()}};
}

}  // namespace

Dataset read_dataset(const Path& folder, Split split) {
  const std::string prefix = split == Split::test ? "t10k" : "train";
  const Path home = find_home(folder, prefix + "-images");
  const Path labels = find_idx(home, prefix + "-labels", 1);
  if (labels.empty()) {
    refuse("'{}' holds images but no {}-labels-idx1-ubyte[.gz]", home.string(), prefix);
  }
  IdxFile images(find_images(home, prefix + "-images"));
  Dataset all = read_pair(std::move(images), IdxFile(labels));
  const std::size_t held_out = all.size() / kValidationShare;
  if (split == Split::validation) {
    if (held_out == 0) {
      refuse("'{}' needs {} training images or more to set some aside for validation",
             home.string(), kValidationShare);
    }
    return last_images(all, static_cast<std::ptrdiff_t>(held_out));
  }
  if (split == Split::train) all.truncate(all.size() - held_out);
  return all;
}

}  // namespace scgen
