#include "scgen/network/dataset.h"

#include <stb/stb_image_write.h>
#include <zlib.h>

#include <algorithm>

#include "tests/testing.h"

namespace scgen {
namespace {

using namespace std::string_literals;
using testing::ElementsAre;

std::string idx(const std::vector<std::uint32_t>& sizes, const std::string& values) {
  std::string bytes = "\0\0\x08"s + static_cast<char>(sizes.size());
  for (const std::uint32_t size : sizes) {
    for (const int shift : {24, 16, 8, 0}) bytes += static_cast<char>(size >> shift);
  }
  return bytes + values;
}

void save(const Path& file, const std::string& bytes) {
  create_directories(file.parent_path());
  if (file.extension() != ".gz") return write_file(file, bytes);
  gzFile out = gzopen(file.c_str(), "wb");
  gzwrite(out, bytes.data(), bytes.size());
  gzclose(out);
}

std::string two_images() { return idx({2, 1, 3}, "abcdef"); }
std::string two_labels() { return idx({2}, "\7\1"); }

Dataset read_files(const std::string& images, const std::string& labels) {
  const TempDir folder;
  save(folder / "t10k-images-idx3-ubyte", images);
  save(folder / "t10k-labels-idx1-ubyte", labels);
  return read_dataset(folder.path(), Split::test);
}

TEST(Idx, FilesAreFoundUnderTheirUsualNames) {
  for (const auto& [images, labels] :
       {std::pair{"t10k-images-idx3-ubyte", "t10k-labels-idx1-ubyte.gz"},
        {"raw/t10k-images.idx3-ubyte", "raw/t10k-labels.idx1-ubyte"},
        {"MNIST/raw/t10k-images-idx3-ubyte.gz", "MNIST/raw/t10k-labels-idx1-ubyte.gz"},
        {"FashionMNIST/raw/t10k-images.idx3-ubyte.gz", "FashionMNIST/raw/t10k-labels-idx1-ubyte"},
        {"t10k-images-idx3-ubyte/t10k-images-idx3-ubyte",
         "t10k-labels-idx1-ubyte/t10k-labels.idx1-ubyte"}}) {
    const TempDir folder;
    save(folder / images, two_images());
    save(folder / labels, two_labels());
    const Dataset data = read_dataset(folder.path(), Split::test);
    EXPECT_EQ(data.shape, (Shape{1, 3, 1})) << images;
    EXPECT_THAT(data.image(1), ElementsAre('d', 'e', 'f'));
    EXPECT_THAT(data.labels, ElementsAre(7, 1));
  }
}

TEST(Idx, ColourImagesMayHoldPixelsOrPlanes) {
  const auto fitted = [](const std::string& images, const Shape& shape) {
    const TempDir folder;
    save(folder / "raw/t10k-images-idx4-ubyte.gz", images);
    save(folder / "raw/t10k-labels-idx1-ubyte", idx({1}, "\1"));
    const Dataset data = fit_to(read_dataset(folder.path(), Split::test), shape);
    return std::string(data.pixels.begin(), data.pixels.end());
  };
  EXPECT_EQ(fitted(idx({1, 2, 2, 3}, "aAwbBxcCydDz"), {2, 2, 3}), "aAwbBxcCydDz");
  EXPECT_EQ(fitted(idx({1, 3, 2, 2}, "abcdABCDwxyz"), {2, 2, 3}), "aAwbBxcCydDz");
  EXPECT_EQ(fitted(idx({1, 3, 2, 2}, "abcdABCDwxyz"), {1, 1, 12}), "abcdABCDwxyz");
  EXPECT_EQ(fitted(idx({1, 1, 2, 2}, "abcd"), {2, 2, 1}), "abcd");
  EXPECT_REFUSED(fitted(idx({1, 3, 2, 2}, "abcdABCDwxyz"), {2, 2, 1}), "but the network takes");
}

TEST(Idx, MissingAndAmbiguousFilesAreRefused) {
  const TempDir folder;
  EXPECT_REFUSED(read_dataset(folder / "absent", Split::test), "is not a folder");
  EXPECT_REFUSED(read_dataset(folder.path(), Split::train), "no train-images-idx3-ubyte");
  save(folder / "MNIST/raw/t10k-images-idx3-ubyte", two_images());
  EXPECT_REFUSED(read_dataset(folder.path(), Split::test), "no t10k-labels-idx1-ubyte");
  save(folder / "FashionMNIST/raw/t10k-images-idx3-ubyte", two_images());
  EXPECT_REFUSED(read_dataset(folder.path(), Split::test), "name one of them");
}

TEST(Idx, DamagedAndMismatchedFilesAreRefusedWithTheCause) {
  const std::string labels = two_labels();
  EXPECT_REFUSED(read_files(idx({2, 1, 3}, "abcd"), labels),
                 "truncated: it holds 4 of the 6 bytes");
  EXPECT_REFUSED(read_files(two_images(), idx({2}, "\7")), "labels-idx1-ubyte' is truncated");
  EXPECT_REFUSED(read_files(two_images().substr(0, 9), labels), "truncated within its header");
  EXPECT_REFUSED(read_files(two_images() + "g", labels), "longer than the 6 bytes");
  EXPECT_REFUSED(read_files(two_images(), idx({3}, "123")), "holds 2 images but");
  EXPECT_REFUSED(read_files(labels, two_images()), "holds no images");
  EXPECT_REFUSED(read_files(two_images(), two_images()), "holds no labels");
  EXPECT_REFUSED(read_files("<html>Not found", labels), "not an IDX file");
  EXPECT_REFUSED(read_files("\0\0\x0d\3"s, labels), "type 0x0d");
  EXPECT_REFUSED(read_files(idx({0, 28, 28}, ""), labels), "is empty");
  EXPECT_REFUSED(read_files(idx({~0U, ~0U, ~0U}, ""), labels), "the limit is 256 MiB");
}

TEST(Idx, AGzipFileCutAnywhereIsRefused) {
  const TempDir folder;
  const Path file = folder / "t10k-images-idx3-ubyte.gz";
  save(folder / "t10k-labels-idx1-ubyte", two_labels());
  save(file, two_images());
  for (std::uintmax_t size = file_size(file); size-- > 0;) {
    resize_file(file, size);
    EXPECT_REFUSED(read_dataset(folder.path(), Split::test), "truncated") << size;
  }
}

TEST(Idx, ValidationTakesTheLastTwelfth) {
  const TempDir folder;
  save(folder / "train-images-idx3-ubyte", idx({13, 1, 1, 2}, "abcdefghijklmnopqrstuvwxyz"));
  save(folder / "train-labels-idx1-ubyte", idx({13}, "ABCDEFGHIJKLM"));
  EXPECT_EQ(read_dataset(folder.path(), Split::train).pixels.size(), 24);
  const Dataset validation = read_dataset(folder.path(), Split::validation);
  EXPECT_EQ(validation.shape, (Shape{1, 1, 2}));
  EXPECT_THAT(validation.pixels, ElementsAre('y', 'z'));
  EXPECT_THAT(validation.labels, ElementsAre('M'));
}

TEST(Idx, FashionMnistHasAThousandTestImagesOfEachClass) {
  const Path folder = "/usr/share/datasets/fashion-mnist";
  REQUIRE_FILE(folder);
  const Dataset data = read_dataset(folder, Split::test);
  EXPECT_EQ(data.shape, (Shape{28, 28, 1}));
  for (int label = 0; label < 10; ++label) EXPECT_EQ(std::ranges::count(data.labels, label), 1000);
}

TEST(FitTo, ImagesAreFramedOrFlattenedAndNeverCropped) {
  const Dataset images{{1, 2, 1}, {1, 2, 3, 4}, {0, 0}};
  EXPECT_THAT(fit_to(images, {3, 4, 1}).image(1), ElementsAre(0, 0, 0, 0, 0, 3, 4, 0, 0, 0, 0, 0));
  EXPECT_EQ(fit_to(images, {1, 1, 2}).shape, (Shape{1, 1, 2}));
  EXPECT_REFUSED(fit_to(images, {2, 1, 1}), "1x2x1 but the network takes 2x1x1");
  EXPECT_REFUSED(fit_to(images, {1, 2, 3}), "takes 1x2x3");
}

TEST(Image, EachFormatGivesItsPixels) {
  const TempDir folder;
  const std::vector<std::uint8_t> rgb{10, 20, 30, 200, 200, 200};
  stbi_write_png((folder / "a.png").c_str(), 2, 1, 3, rgb.data(), 0);
  stbi_write_bmp((folder / "a.bmp").c_str(), 2, 1, 3, rgb.data());
  write_file(folder / "a.ppm", "P6\n# note\n2 1\n255\n" + std::string(rgb.begin(), rgb.end()));
  for (const char* name : {"a.png", "a.bmp", "a.ppm"}) {
    EXPECT_EQ(read_image(folder / name, 3).shape, (Shape{1, 2, 3})) << name;
    EXPECT_EQ(read_image(folder / name, 3).pixels, rgb) << name;
    EXPECT_EQ(read_image(folder / name, 1).pixels.at(1), 200) << name;
    resize_file(folder / name, file_size(folder / name) - (name == "a.png"s ? 20 : 3));
    EXPECT_REFUSED(read_image(folder / name, 3), "truncated") << name;
  }
  const std::vector<std::uint8_t> grey(64, 77);
  stbi_write_jpg((folder / "a.jpg").c_str(), 8, 8, 1, grey.data(), 100);
  EXPECT_EQ(read_image(folder / "a.jpg", 1).pixels, grey);
  std::string jpeg = read_file(folder / "a.jpg", "the image", kMiB);
  jpeg.insert(2, "\xff\xe1\x00\x06\xff\xda\xff\xd9"s);  // as a thumbnail ends
  write_file(folder / "a.jpg", jpeg + "trailer");
  EXPECT_EQ(read_image(folder / "a.jpg", 1).pixels, grey);
  write_file(folder / "a.jpg", jpeg.substr(0, jpeg.size() - 4));
  EXPECT_REFUSED(read_image(folder / "a.jpg", 1), "truncated");
}

TEST(Image, TransparencyShowsBlack) {
  const TempDir folder;
  const std::vector<std::uint8_t> grey_and_alpha{200, 255, 200, 0};
  stbi_write_png((folder / "a.png").c_str(), 2, 1, 2, grey_and_alpha.data(), 0);
  EXPECT_THAT(read_image(folder / "a.png", 1).pixels, ElementsAre(200, 0));
}

TEST(Image, UnusableFilesAreRefused) {
  const auto read = [](const std::string& bytes) {
    const TempDir folder;
    write_file(folder / "image", bytes);
    return read_image(folder / "image", 1);
  };
  EXPECT_REFUSED(read("hello"), "is not a PNG");
  EXPECT_REFUSED(read("P5 30000 30000 255 "), "the limit is");
  EXPECT_REFUSED(read("P5 1 1 15 x"), "maximum value of 255");
}

}  // namespace
}  // namespace scgen
