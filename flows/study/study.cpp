#include "scgen/flows/study/study.h"

#include <nlohmann/json.hpp>

#include "scgen/flows/accuracy/accuracy.h"
#include "scgen/flows/cost/cost.h"
#include "scgen/support/error.h"

namespace scgen {
namespace {

using nlohmann::json;

constexpr std::size_t kMaxShardFile = 256 * kMiB;

Report ask(const StudyRequest& request, Lab& lab) {
  if (request.command == "sweep") return sweep(request.design, lab);
  return request.command == "explore" ? explore(request.design, lab) : reproduce(lab);
}

/// A lab that knows what the study will ask for.
Lab prepared_lab(const StudyRequest& request) {
  Lab lab(Settings(study_parameters(request.command), request.values));
  (void)ask(request, lab);
  return lab;
}

StudyResult conclude(const StudyRequest& request, Lab& lab) {
  Report report = ask(request, lab);
  lab.annotate(report);
  report.command = "scgen " + request.command +
                   (request.design.name.empty() ? "" : ' ' + request.design.arguments()) +
                   as_arguments(request.values);
  return {report, !lab.any_failed()};
}

json to_json(const StudyRequest& request) {
  return {{"command", request.command},
          {"design", request.design.name},
          {"design_options", request.design.values},
          {"options", request.values}};
}

json read_shard(const Path& file) {
  // Shard files are shallow, and copying deep JSON would overflow the stack.
  const auto shallow = [&](int depth, json::parse_event_t, json&) {
    if (depth > 8) refuse("'{}' is not a shard file", file.string());
    return true;
  };
  json shard = json::parse(read_text(file, "the shard file", kMaxShardFile), shallow);
  if (shard.at("shard_version") != kShardFileVersion) {
    refuse("'{}' has version {}, and this scgen reads version {}", file.string(),
           shard["shard_version"].dump(), kShardFileVersion);
  }
  return shard;
}

}  // namespace

Parameters study_parameters(const std::string& command) {
  if (command != "reproduce" && command != "sweep" && command != "explore")
    refuse("'{}' is not sweep, explore or reproduce", command);
  if (command == "reproduce") {
    return Parameters{integer("table", 1, 7, "", "only these tables of the paper").list(),
                      choice("figure", figure_names(), "", "only these figures").list(),
                      flag("quick", "fewer trials, images and sizes, for a first look")} +
           condition_parameters();
  }
  const Parameters common = accuracy_parameters("validation") + condition_parameters();
  if (command == "sweep") {
    return Parameters{choice("measure", {"both", "accuracy", "cost"}, "both",
                             "what to measure at each point"),
                      text("clocks", "", "clock periods to sweep, in ns, instead of one --clock")} +
           common;
  }
  Parameters own{
      real("budget", 0, 100, "1.5", "the error allowed above the float model's, in points"),
      integer("min-length", 1, INT32_MAX, "16", "stop halving here"),
      text("out", "pareto", "the folder for the front's design files")};
  own = own + common;
  std::erase_if(own, [](const Parameter& parameter) {
    return parameter.name == "split" || parameter.name == "trials";
  });
  return own;
}

StudyResult run_study(const StudyRequest& request) {
  Lab lab = prepared_lab(request);
  lab.run({});
  return conclude(request, lab);
}

std::string run_shard(const StudyRequest& request, const Shard& shard) {
  Lab lab = prepared_lab(request);
  lab.run(shard);
  const json file{{"shard_version", kShardFileVersion},
                  {"request", to_json(request)},
                  {"results", json::parse(lab.save())}};
  return file.dump(1, ' ', false, json::error_handler_t::replace) + '\n';
}

StudyResult merge_shards(const std::vector<Path>& files) {
  if (files.empty()) refuse("name the shard files to merge");
  Path reading = files[0];
  try {
    const json first = read_shard(reading).at("request");
    const StudyRequest request{
        first.at("command"), {first.at("design"), first.at("design_options")}, first.at("options")};
    Lab lab = prepared_lab(request);
    for (const Path& file : files) {
      const json shard = read_shard(reading = file);
      if (shard.at("request") != first)
        refuse("'{}' and '{}' come from different commands", files[0].string(), file.string());
      lab.load(shard.at("results").dump());
    }
    if (const auto missing = lab.missing(); !missing.empty()) {
      refuse("{} points are in none of these files, such as '{}'; a shard is missing",
             missing.size(), missing[0]);
    }
    return conclude(request, lab);
  } catch (const json::exception&) {
    refuse("'{}' is not a whole shard file; run that shard again", reading.string());
  }
}

}  // namespace scgen
