// Single images: our checks of their headers, around stb_image.

#include "fuzz/harness.h"
#include "scgen/network/dataset.h"
#include "scgen/support/error.h"

namespace scgen::fuzz {

std::vector<std::string> seeds() {
  using namespace std::string_literals;
  const std::string bmp = "BM\x3a\0\0\0\0\0\0\0\x36\0\0\0\x28\0\0\0\1\0\0\0\1\0\0\0\1\0\x18\0"s;
  return {"P5 2 2 255\nabcd", "P6\n# note\n1 1\n255\nrgb", bmp + std::string(24, '\0') + "bgr "};
}

void consume(std::string_view bytes) {
  const Path file = scratch() / "image";
  remove(file);  // replacing a file would wait for the disk
  write_file(file, bytes);
  const Dataset image = read_image(file, bytes.size() % 2 == 0 ? 1 : 3);
  if (std::ssize(image.pixels) != image.shape.size()) fail("pixels and shape disagree");
}

}  // namespace scgen::fuzz
