#include "scgen/support/files.h"

#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <memory>

#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen {
namespace fs = std::filesystem;
namespace {

constexpr std::size_t kSampleBytes = 8 * kMiB;

void write_in_place(const Path& target, const Path& shown,
                    const std::function<void(std::ostream&)>& write) {
  std::ofstream out(target, std::ios::binary);
  if (!out) refuse("cannot write '{}': {}", shown.string(), std::strerror(errno));
  write(out);
  out.close();
  if (!out) fail("cannot write '{}': {}", shown.string(), std::strerror(errno));
}

/// What the last four bytes of a gzip file say it unpacks to. They wrap at 4 GiB, cover only the
/// last of several members, and are noise in a truncated file.
std::size_t declared_size(const Path& path) {
  std::array<char, 4> trailer{};
  std::ifstream(path, std::ios::binary).seekg(-4, std::ios::end).read(trailer.data(), 4);
  std::size_t size = 0;
  for (int i = 3; i >= 0; --i) size = size << 8 | static_cast<std::uint8_t>(trailer[i]);
  return size;
}

/// Spares unpacking `limit` bytes: true if the file is beyond it at the ratio of the `unpacked`
/// bytes so far, and its trailer does not say otherwise.
bool will_exceed(const Path& path, gzFile file, std::size_t unpacked, std::size_t limit) {
  const double ratio = static_cast<double>(unpacked) / static_cast<double>(gzoffset(file));
  if (ratio * static_cast<double>(fs::file_size(path)) <= static_cast<double>(limit)) return false;
  const std::size_t declared = declared_size(path);
  return declared < unpacked || declared > limit;
}

}  // namespace

std::string read_file(const Path& path, std::string_view what, std::size_t limit) {
  const auto too_large = [&] {
    refuse("{} '{}' is larger than the limit of {} MiB", what, path.string(), limit / kMiB);
  };
  std::error_code ignored;
  if (fs::is_directory(path, ignored)) {
    refuse("{} '{}' is a folder, not a file", what, path.string());
  }
  const bool regular = fs::is_regular_file(path, ignored);
  if (regular && fs::file_size(path) > limit) too_large();
  const std::unique_ptr<gzFile_s, int (*)(gzFile)> file(gzopen(path.c_str(), "rbe"), gzclose);
  if (!file) refuse("cannot read {} '{}': {}", what, path.string(), std::strerror(errno));

  std::string bytes;
  std::array<char, 1 << 16> chunk{};
  for (int got = 0; (got = gzread(file.get(), chunk.data(), chunk.size())) > 0;) {
    if (bytes.size() + got > limit) too_large();
    bytes.append(chunk.data(), got);
    if (regular && bytes.size() == kSampleBytes &&
        will_exceed(path, file.get(), bytes.size(), limit))
      too_large();
  }
  int status = Z_OK;
  gzerror(file.get(), &status);
  if (status == Z_ERRNO) {
    refuse("cannot read {} '{}': {}", what, path.string(), std::strerror(errno));
  }
  if (status != Z_OK) refuse("{} '{}' is a truncated or damaged gzip file", what, path.string());
  return bytes;
}

std::string read_text(const Path& path, std::string_view what, std::size_t limit) {
  std::string text = decode_text(read_file(path, what, limit));
  if (text.find('\0') != std::string::npos) {
    refuse("{} '{}' is not text; save it as UTF-8", what, path.string());
  }
  return text;
}

void write_file(const Path& path, const std::function<void(std::ostream&)>& write) {
  std::error_code error;
  const fs::file_status old = fs::status(path, error);
  if (fs::exists(old) && !fs::is_regular_file(old)) {  // a device or a pipe cannot be replaced
    write_in_place(path, path, write);
    return;
  }
  const Path target = fs::exists(old) ? fs::canonical(path) : path;  // keeps symbolic links
  const Path partial = target.parent_path() / fmt::format(".scgen-{}.part", getpid());
  try {
    write_in_place(partial, path, write);
    if (fs::exists(old)) fs::permissions(partial, old.permissions(), error);
    fs::rename(partial, target, error);
    if (error) refuse("cannot write '{}': {}", path.string(), error.message());
  } catch (...) {
    fs::remove(partial, error);
    throw;
  }
}

void write_file(const Path& path, std::string_view bytes) {
  write_file(path, [&](std::ostream& out) { out << bytes; });
}

void check_writable(const Path& path) {
  std::error_code ignored;
  if (fs::is_directory(path, ignored)) refuse("cannot write '{}': it is a folder", path.string());
  const Path tested = fs::exists(path, ignored) ? path : fs::absolute(path).parent_path() / ".";
  if (access(tested.c_str(), W_OK) != 0)
    refuse("cannot write '{}': {}", path.string(), std::strerror(errno));
}

TempDir::TempDir(const Path& parent) {
  std::string name = (parent / "scgen-XXXXXX").string();
  if (mkdtemp(name.data()) == nullptr) {
    fail("cannot create a folder in '{}': {}", parent.string(), std::strerror(errno));
  }
  path_ = name;
}

TempDir::~TempDir() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

void publish_files(const TempDir& staged, const Path& folder) {
  fs::create_directories(folder);
  for (const auto& entry : fs::directory_iterator(staged.path())) {
    fs::rename(entry.path(), folder / entry.path().filename());
  }
}

Path staging_place(const Path& folder) {
  if (folder.empty()) refuse("the output folder's name is empty");
  Path place = fs::absolute(folder);
  while (!fs::exists(place)) place = place.parent_path();
  if (!fs::is_directory(place)) refuse("'{}' is a file, not a folder", place.string());
  if (access(place.c_str(), W_OK) != 0) {
    refuse("cannot write in '{}': {}", place.string(), std::strerror(errno));
  }
  return place;
}

}  // namespace scgen
