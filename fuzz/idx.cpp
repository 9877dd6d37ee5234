// The IDX reader. The first byte is the length of the label file; the image file follows that.

#include <zlib.h>

#include <algorithm>

#include "fuzz/harness.h"
#include "scgen/network/dataset.h"
#include "scgen/support/error.h"

namespace scgen::fuzz {
namespace {

using namespace std::string_literals;

std::string gzipped(std::string bytes) {
  constexpr int kGzipWindow = 15 + 16;
  std::string packed(bytes.size() + 64, '\0');
  z_stream stream{.next_in = reinterpret_cast<Bytef*>(bytes.data()),
                  .avail_in = static_cast<uInt>(bytes.size()),
                  .next_out = reinterpret_cast<Bytef*>(packed.data()),
                  .avail_out = static_cast<uInt>(packed.size())};
  deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, kGzipWindow, 8, Z_DEFAULT_STRATEGY);
  deflate(&stream, Z_FINISH);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

}  // namespace

std::vector<std::string> seeds() {
  const std::string labels = "\x14\0\0\x08\1\0\0\0\x0c"s + std::string(12, '\3');
  const std::string pixels(48, 'x');
  const std::string grey = "\0\0\x08\3\0\0\0\x0c\0\0\0\2\0\0\0\2"s + pixels;
  const std::string coloured = "\0\0\x08\4\0\0\0\x0c\0\0\0\1\0\0\0\2\0\0\0\2"s + pixels;
  const std::string planes =
      "\0\0\x08\4\0\0\0\x0c\0\0\0\3\0\0\0\2\0\0\0\2"s + pixels + pixels + pixels;
  return {labels + grey, labels + coloured, labels + planes, labels + gzipped(grey)};
}

void consume(std::string_view bytes) {
  if (bytes.empty()) return;
  const std::size_t cut =
      std::min<std::size_t>(static_cast<std::uint8_t>(bytes[0]), bytes.size() - 1);
  for (const auto& old : std::filesystem::directory_iterator(scratch().path())) {
    remove(old.path());  // replacing a file would wait for the disk
  }
  write_file(scratch() / "train-labels-idx1-ubyte", bytes.substr(1, cut));
  write_file(scratch() / fmt::format("train-images-idx{}-ubyte", 3 + bytes.size() % 2),
             bytes.substr(1 + cut));
  for (const Split split : {Split::train, Split::validation}) {
    const Dataset data = read_dataset(scratch().path(), split);
    if (data.pixels.size() != data.size() * data.shape.size()) fail("pixels and labels disagree");
    const bool planes = data.shape.height == 3 && data.shape.channels == 2;
    (void)fit_to(data, {4, 4, planes ? 3 : data.shape.channels});
  }
}

}  // namespace scgen::fuzz
