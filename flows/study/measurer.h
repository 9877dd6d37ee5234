#pragma once

#include <string>

#include "scgen/flows/study/agenda.h"
#include "scgen/support/cache.h"

namespace scgen {

/// Every `count`th point, from `index`.
struct Shard {
  std::size_t index = 0;
  std::size_t count = 1;

  /// "I/N". N/N is the same as 0/N, so job arrays may count from 0 or from 1.
  [[nodiscard]] static Shard parse(const std::string& text);
};

/// The cache that the settings allow.
[[nodiscard]] Cache cache_of(const Settings& settings);

/// From a long point while it is measured: the share of it that is done, for the time remaining.
void report_share_done(double share);

/// Measures the points that the cache does not have.
class Measurer {
 public:
  explicit Measurer(const Settings& settings);

  /// Gives a shard of the points their records, on all cores. Each is cached as it arrives. A
  /// point that fails gets a record that says why.
  void measure(const StudyPoints& points, const Shard& shard = {});
  /// One point, in this process. Throws if it fails.
  [[nodiscard]] Record measure(const StudyPoint& point);

  /// The inputs of all these points together.
  [[nodiscard]] Digests digests(const StudyPoints& points);

 private:
  [[nodiscard]] std::string key_of(const StudyPoint& point);

  std::string settings_key_;
  Inputs inputs_;
  Cache cache_;
};

}  // namespace scgen
