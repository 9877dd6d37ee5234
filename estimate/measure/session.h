#pragma once

#include <functional>
#include <string>
#include <vector>

#include "scgen/estimate/estimate.h"
#include "scgen/estimate/tools/opensta.h"

namespace scgen::estimator {

/// What a job in a worker process works with.
struct Context {
  const Conditions& conditions;
  const Library& library;
  std::string library_key;  // equal for equal files and do-not-use lists
};

/// The library's text before OpenSTA has read it, which is all that a cached result needs.
class Session {
 public:
  /// Refuses a bad clock period and a missing or truncated file.
  explicit Session(const Conditions& conditions);

  [[nodiscard]] const std::vector<LibertyFile>& files() const { return files_; }
  /// For the cache: of the library and every other condition.
  [[nodiscard]] std::string key() const;
  /// Runs `job` in a worker process that has read the library. Its temporary files go with it.
  [[nodiscard]] std::string run(const std::function<std::string(const Context&)>& job) const;

 private:
  const Conditions& conditions_;
  std::vector<LibertyFile> files_;
  std::string library_key_;
};

[[nodiscard]] std::string encode(const Estimate& estimate);
[[nodiscard]] Estimate decode_estimate(const std::string& text);

}  // namespace scgen::estimator
