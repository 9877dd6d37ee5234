#pragma once

// All that decides a point's result besides the words of its command, by content.

#include <functional>
#include <map>
#include <string>

#include "scgen/flows/design/design.h"
#include "scgen/support/files.h"

namespace scgen {

/// Hashes, by the name of the input: "build", "abc", "library", "data", "options", or an option
/// that names a file. Where a file is kept makes no difference.
using Digests = std::map<std::string, std::string>;

/// Whether a point needs the cell library and ABC.
enum class Work { simulates, estimates };

/// Reads each input once. One that cannot be read fails the points that need it, not this.
class Inputs {
 public:
  /// `settings` holds the conditions.
  explicit Inputs(Settings settings) : settings_(std::move(settings)) {}

  [[nodiscard]] Digests of(const DesignSpec& spec, Work work);

 private:
  void add_design(const DesignSpec& spec, Digests& digests);
  [[nodiscard]] std::string data_digest(const Values& options);
  const std::string& once(const std::string& name, const std::function<std::string()>& digest);

  Settings settings_;
  std::map<std::string, std::string> known_;
};

/// For a message, in the plural: "cell libraries" for "library".
[[nodiscard]] std::string describe_input(const std::string& name);

}  // namespace scgen
