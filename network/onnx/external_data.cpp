#include "scgen/network/onnx/external_data.h"

#include <charconv>
#include <fstream>

#include "scgen/support/error.h"

namespace scgen::onnx_io {
namespace fs = std::filesystem;
namespace {

constexpr const char* kRemedy =
    "save the model as one file, as onnx.save(onnx.load(old), new) does";

std::size_t size_entry(const std::string& text, std::size_t otherwise) {
  if (text.empty()) return otherwise;
  std::size_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) {
    refuse("its external data has {} as an offset or length", in_quotes(text));
  }
  return value;
}

bool climbs(const Path& relative) { return relative.empty() || *relative.begin() == ".."; }

/// Links are followed first, so that one cannot lead out of the folder. Where the model is itself
/// a link, as in download caches, its data may also lie next to its target.
Path locate(const Path& model, const std::string& location) {
  if (model.empty()) refuse("it has external data; {}", kRemedy);
  const Path relative = Path(location).lexically_normal();
  if (location.find('\0') != std::string::npos || relative.is_absolute() || climbs(relative)) {
    refuse("its external data {} is not in its folder; {}", in_quotes(location), kRemedy);
  }
  std::error_code error;
  const Path folder = fs::canonical(fs::absolute(model, error).parent_path(), error);
  Path file = fs::canonical(folder / relative, error);
  if (!fs::is_regular_file(file, error)) {
    refuse("its external data {} is missing; put that file beside it", in_quotes(location));
  }
  if (climbs(file.lexically_relative(folder)) &&
      file.parent_path() != fs::canonical(model, error).parent_path()) {
    refuse("its external data {} is a link to another folder; {}", in_quotes(location), kRemedy);
  }
  return file;
}

}  // namespace

std::string read_external_data(const Path& model, Metadata entries, std::size_t limit) {
  const std::string& location = entries["location"];
  const Path file = locate(model, location);
  const std::size_t size = fs::file_size(file);
  const std::size_t offset = size_entry(entries["offset"], 0);
  const std::size_t length = size_entry(entries["length"], size - offset);
  if (offset > size || length > size - offset) {
    refuse("its external data {} is truncated", in_quotes(location));
  }
  if (length > limit) {
    refuse("a tensor in its external data {} is longer than its shape", in_quotes(location));
  }
  std::string bytes(length, '\0');
  std::ifstream in(file, std::ios::binary);
  in.seekg(static_cast<std::streamoff>(offset)).read(bytes.data(), std::ssize(bytes));
  if (!in) refuse("its external data {} cannot be read", in_quotes(location));
  return bytes;
}

}  // namespace scgen::onnx_io
