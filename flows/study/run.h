#pragma once

#include <string>
#include <vector>

#include "scgen/flows/study/measurer.h"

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
/// The text of a shard file: the request, the digests of its inputs, and the results of that
/// share of its points.
[[nodiscard]] std::string run_shard(const StudyRequest& request, const Shard& shard);
/// What run_study gives, from the files of all its shards. Refuses shards whose inputs differ.
[[nodiscard]] StudyResult merge_shards(const std::vector<Path>& files);

}  // namespace scgen
