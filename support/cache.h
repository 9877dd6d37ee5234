#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "scgen/support/files.h"

namespace scgen {

/// Results on disk, found by the content that made them and by the build of this program.
/// Concurrent runs are safe, a damaged entry counts as missing, and a failed store is ignored.
class Cache {
 public:
  /// Keeps nothing.
  Cache() = default;
  explicit Cache(Path folder) : folder_(std::move(folder)) {}
  /// In $SCGEN_CACHE, else in the user's cache folder.
  [[nodiscard]] static Cache standard();

  [[nodiscard]] std::optional<std::string> find(std::string_view key) const;
  void store(std::string_view key, std::string_view value) const;
  [[nodiscard]] std::string get(std::string_view key,
                                const std::function<std::string()>& compute) const;

 private:
  [[nodiscard]] Path entry(std::string_view key) const;

  Path folder_;
};

/// $variable/scgen, or $HOME/fallback/scgen as the XDG specification has it; empty with neither.
[[nodiscard]] Path user_folder(const char* variable, const Path& fallback);

}  // namespace scgen
