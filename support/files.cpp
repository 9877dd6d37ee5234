#include "scgen/support/files.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <memory>
#include <random>

#include "scgen/support/cleanup.h"
#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen {
namespace fs = std::filesystem;
namespace {

constexpr std::size_t kSampleBytes = 8 * kMiB;
/// The most that is kept of a file whose size is not known yet. A growing string needs half as
/// much again, so an endless file is refused within 400 MiB.
constexpr std::size_t kMaxUnmeasuredBytes = 256 * kMiB;

void write_in_place(const Path& target, const Path& shown,
                    const std::function<void(std::ostream&)>& write) {
  std::ofstream out(target, std::ios::binary);
  if (!out) refuse("cannot write '{}': {}", shown.string(), std::strerror(errno));
  write(out);
  out.close();
  if (!out) fail("cannot write '{}': {}", shown.string(), std::strerror(errno));
}

/// A file that appears at `target` whole or not at all. Where the file system allows, it has no
/// name until then, so that not even SIGKILL leaves it behind.
class PartialFile {
 public:
  PartialFile(Path target, Path shown) : target_(std::move(target)), shown_(std::move(shown)) {
    std::random_device random;  // process ids repeat among machines that share a folder
    const Path folder = target_.parent_path() / ".";
    name_ = folder / fmt::format(".scgen-{:08x}{:08x}{:08x}.part", random(), random(), random());
    remove_on_signal(name_);
    nameless_ = open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
    path_ = fmt::format("/proc/self/fd/{}", nameless_);
    if (access(path_.c_str(), W_OK) != 0) path_ = name_;
  }
  ~PartialFile() {
    if (nameless_ >= 0) close(nameless_);
    remove_temporary(name_);
  }
  PartialFile(const PartialFile&) = delete;
  PartialFile& operator=(const PartialFile&) = delete;

  [[nodiscard]] const Path& path() const { return path_; }

  void publish() const {
    const bool named = path_ == name_ || linkat(AT_FDCWD, path_.c_str(), AT_FDCWD, name_.c_str(),
                                                AT_SYMLINK_FOLLOW) == 0;
    std::error_code error;
    if (!named) fs::copy_file(path_, name_, error);
    if (!error) fs::rename(name_, target_, error);
    if (error) refuse("cannot write '{}': {}", shown_.string(), error.message());
  }

 private:
  Path target_;
  Path shown_;
  Path name_;
  Path path_;
  int nameless_ = -1;
};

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

/// Reads a file through, unpacking it, and refuses it as soon as it is beyond its limit.
class LimitedReader {
 public:
  LimitedReader(const Path& path, std::string_view what, std::size_t limit)
      : path_(path), name_(fmt::format("{} '{}'", what, path.string())), limit_(limit) {
    std::error_code ignored;
    if (fs::is_directory(path, ignored)) refuse("{} is a folder, not a file", name_);
    regular_ = fs::is_regular_file(path, ignored);
    if (regular_ && fs::file_size(path) > limit) refuse_size();
    file_.reset(gzopen(path.c_str(), "rbe"));
    if (!file_) refuse("cannot read {}: {}", name_, std::strerror(errno));
  }

  /// Appends to `bytes` while that holds at most `keep`. Returns the size of the whole.
  std::size_t read(std::string& bytes, std::size_t keep) {
    std::size_t size = 0;
    std::array<char, 1 << 16> chunk{};
    for (int got = 0; (got = gzread(file_.get(), chunk.data(), chunk.size())) > 0;) {
      size += got;
      if (size > limit_) refuse_size();
      if (regular_ && size == kSampleBytes && will_exceed(path_, file_.get(), size, limit_))
        refuse_size();
      if (size <= keep) {
        bytes.append(chunk.data(), got);
      } else if (!regular_) {
        refuse("{} is larger than the limit of {} MiB for a pipe or a device; save it as a file",
               name_, keep / kMiB);
      }
    }
    int status = Z_OK;
    gzerror(file_.get(), &status);
    if (status == Z_ERRNO) refuse("cannot read {}: {}", name_, std::strerror(errno));
    if (status != Z_OK) refuse("{} is a truncated or damaged gzip file", name_);
    return size;
  }

 private:
  [[noreturn]] void refuse_size() const {
    refuse("{} is larger than the limit of {} MiB", name_, limit_ / kMiB);
  }

  const Path& path_;
  std::string name_;
  std::size_t limit_;
  bool regular_ = false;
  std::unique_ptr<gzFile_s, int (*)(gzFile)> file_{nullptr, gzclose};
};

}  // namespace

std::string read_file(const Path& path, std::string_view what, std::size_t limit) {
  std::string bytes;
  const std::size_t size = LimitedReader(path, what, limit).read(bytes, kMaxUnmeasuredBytes);
  if (size == bytes.size()) return bytes;
  std::string().swap(bytes);
  bytes.reserve(size);
  LimitedReader(path, what, limit).read(bytes, limit);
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
  const PartialFile partial(fs::exists(old) ? fs::canonical(path) : path, path);  // keeps links
  write_in_place(partial.path(), path, write);
  if (fs::exists(old)) fs::permissions(partial.path(), old.permissions(), error);
  partial.publish();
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
  const Uninterrupted scope;
  if (mkdtemp(name.data()) == nullptr) {
    fail("cannot create a folder in '{}': {}", parent.string(), std::strerror(errno));
  }
  path_ = name;
  remove_on_signal(path_);
}

TempDir::~TempDir() { remove_temporary(path_); }

void publish_files(const TempDir& staged, const Path& folder) {
  const Uninterrupted scope;  // half of the files would not fit the older half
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
