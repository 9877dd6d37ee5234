#include "scgen/support/cache.h"

#include <cstdlib>

#include "scgen/support/build_id.h"
#include "scgen/support/hash.h"

namespace scgen {
namespace {

constexpr std::size_t kMaxEntry = 1024 * kMiB;

}  // namespace

Path user_folder(const char* variable, const Path& fallback) {
  if (const char* set = std::getenv(variable); set != nullptr && *set != 0) {
    return Path(set) / "scgen";
  }
  const char* home = std::getenv("HOME");
  return home != nullptr ? home / fallback / "scgen" : Path();
}

Cache Cache::standard() {
  const char* folder = std::getenv("SCGEN_CACHE");
  return Cache(folder != nullptr ? Path(folder) : user_folder("XDG_CACHE_HOME", ".cache"));
}

Path Cache::entry(std::string_view key) const {
  return folder_ / Hasher().add(build_id()).add(key).hex();
}

std::optional<std::string> Cache::find(std::string_view key) const {
  if (folder_.empty()) return std::nullopt;
  try {
    const std::string stored = read_file(entry(key), "the cache entry", kMaxEntry);
    const std::size_t end = stored.find('\n');
    std::string value = stored.substr(end + 1);
    if (Hasher().add(key).add(value).hex() == stored.substr(0, end)) return value;
  } catch (const std::exception&) {
    return std::nullopt;
  }
  return std::nullopt;
}

void Cache::store(std::string_view key, std::string_view value) const {
  if (folder_.empty()) return;
  try {
    std::filesystem::create_directories(folder_);
    write_file(entry(key), Hasher().add(key).add(value).hex().append("\n").append(value));
  } catch (const std::exception&) {
    return;  // a read-only or full cache costs time, not the result
  }
}

std::string Cache::get(std::string_view key, const std::function<std::string()>& compute) const {
  if (auto found = find(key)) return *std::move(found);
  std::string value = compute();
  store(key, value);
  return value;
}

}  // namespace scgen
