#pragma once

#include <string>
#include <vector>

#include "scgen/flows/study/lab.h"

namespace scgen {

inline constexpr int kShardFileVersion = 1;

/// A sweep, exploration or reproduction, as it was asked for.
struct StudyRequest {
  std::string command;  // "sweep", "explore" or "reproduce"
  DesignSpec design;    // its values may be lists and ranges
  Values values;        // of study_parameters(command)
};

[[nodiscard]] Parameters study_parameters(const std::string& command);

struct StudyResult {
  Report report;
  bool complete = true;  // no point failed
};

[[nodiscard]] StudyResult run_study(const StudyRequest& request);
/// The text of a shard file: the request, and the results of that share of its points.
[[nodiscard]] std::string run_shard(const StudyRequest& request, const Shard& shard);
/// What run_study gives, from the files of all its shards.
[[nodiscard]] StudyResult merge_shards(const std::vector<Path>& files);

/// Every combination of a design's values. A value may be a list (16,32), a range (3..8, or
/// 16..64:16 in steps, or 16..256x2 in factors) or several lines. An option that is itself a list,
/// such as --layers, takes its alternatives separated by '/'.
struct Combinations {
  std::vector<std::string> varied;  // the options with more than one value
  std::vector<DesignSpec> points;
};
[[nodiscard]] Combinations combinations_of(const DesignSpec& design);
/// Refuses a study of more points than the limit.
void check_point_count(std::size_t points);
[[nodiscard]] std::vector<std::string> alternatives(const Parameter& parameter,
                                                    const std::string& text);

[[nodiscard]] Report sweep(const DesignSpec& design, Lab& lab);
[[nodiscard]] Report explore(const DesignSpec& design, Lab& lab);
[[nodiscard]] Report reproduce(Lab& lab);
[[nodiscard]] std::vector<std::string> figure_names();

}  // namespace scgen
