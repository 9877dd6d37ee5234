#pragma once

#include <string>
#include <vector>

#include "scgen/estimate/liberty/liberty_file.h"
#include "scgen/estimate/liberty/tree.h"

namespace scgen::estimator {

/// Writes one library's statements as Debian's OpenSTA needs them to get its figures right.
class Respeller {
 public:
  explicit Respeller(Path path) : path_(std::move(path)) {}

  /// Refuses through the `scanner` that gave the statement.
  void add(LibertyStatement statement, const LibertyScanner& scanner);
  /// How many groups are open.
  [[nodiscard]] int depth() const { return static_cast<int>(open_.size()) - 1; }
  /// About how many bytes it holds.
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] LibertyFile finish() &&;

 private:
  Path path_;
  std::vector<LibertyNode> open_{1};  // the file, and then each group within the one before
  std::size_t size_ = 0;
};

}  // namespace scgen::estimator
