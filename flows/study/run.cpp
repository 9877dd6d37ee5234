#include "scgen/flows/study/run.h"

#include <nlohmann/json.hpp>

#include "scgen/flows/accuracy/accuracy.h"
#include "scgen/flows/cost/cost.h"
#include "scgen/flows/paper/reproduce.h"
#include "scgen/flows/study/studies.h"
#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

using nlohmann::json;

constexpr std::size_t kMaxShardFile = 256 * kMiB;

Writer prepare(const StudyRequest& request, Agenda& agenda) {
  if (request.command == "sweep") return prepare_sweep(request.design, agenda);
  if (agenda.settings().has("max-area") || agenda.settings().has("min-throughput"))
    return prepare_fold_search(request.design, agenda);
  if (request.command == "explore") return prepare_exploration(request.design, agenda);
  return prepare_reproduction(agenda);
}

Agenda empty_agenda(const StudyRequest& request) {
  return Agenda(Settings(study_parameters(request.command), request.values));
}

StudyResult conclude(const StudyRequest& request, const Agenda& agenda, const Writer& write) {
  StudyResult result;
  write(result.report);
  for (const auto& point : agenda.points()) {
    const Record record = point->record.value_or(Record{.error = "not measured"});
    annotate(result.report, point->name, record);
    if (!record.error.empty()) result.complete = false;
  }
  result.report.command = "scgen " + request.command +
                          (request.design.name.empty() ? "" : ' ' + request.design.arguments()) +
                          as_arguments(request.values);
  return result;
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

/// Shards of the first release name no inputs, and so come from another build than any that do.
void check_same_inputs(const json& one, const Path& one_file, const json& other,
                       const Path& other_file) {
  const Digests ours = one.value("inputs", Digests());
  const Digests theirs = other.value("inputs", Digests());
  if (ours == theirs) return;
  std::vector<std::string> different;
  for (const auto& [name, digest] : ours) {
    if (theirs.contains(name) && theirs.at(name) != digest)
      different.push_back(describe_input(name));
  }
  if (different.empty()) different.push_back(describe_input("build"));
  refuse("'{}' and '{}' were measured with different {}; run one of them again as the other ran",
         one_file.string(), other_file.string(), join(different, " and different "));
}

/// The first release's `reproduce` gave APC blocks an option that they ignore.
std::string present_name(const StudyRequest& request, const std::string& point) {
  if (request.command != "reproduce") return point;
  return replace_all(point, "feb --adder apc --external-select", "feb --adder apc");
}

void give_records(const Agenda& agenda, const std::map<std::string, Record>& records) {
  std::vector<std::string> missing;
  for (const auto& point : agenda.points()) {
    if (const auto found = records.find(point->name); found != records.end()) {
      point->record = found->second;
    } else {
      missing.push_back(point->name);
    }
  }
  if (!missing.empty()) {
    refuse("{} points are in none of these files, such as '{}'; a shard is missing", missing.size(),
           missing[0]);
  }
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
    return Parameters{
               choice("measure", {"both", "accuracy", "cost"}, "both",
                      "what to measure at each point"),
               text("clocks", "", "clock periods to sweep, in ns, instead of one --clock").list()} +
           common;
  }
  Parameters own{
      real("budget", 0, 100, "1.5", "the error allowed above the float model's, in points"),
      integer("min-length", 1, INT32_MAX, "16", "stop halving here"),
      real("max-area", 1e-4, 1e6, "", "in mm²; with this or --min-throughput, it searches --fold"),
      real("min-throughput", 1e-3, 1e12, "", "in images a second"),
      text("out", "pareto", "the folder for the front's design files")};
  own = own + common;
  std::erase_if(own, [](const Parameter& parameter) {
    return parameter.name == "split" || parameter.name == "trials";
  });
  return own;
}

StudyResult run_study(const StudyRequest& request) {
  Agenda agenda = empty_agenda(request);
  const Writer write = prepare(request, agenda);
  Measurer(agenda.settings()).measure(agenda.points());
  return conclude(request, agenda, write);
}

std::string run_shard(const StudyRequest& request, const Shard& shard) {
  Agenda agenda = empty_agenda(request);
  (void)prepare(request, agenda);
  Measurer measurer(agenda.settings());
  json file{{"shard_version", kShardFileVersion},
            {"request", to_json(request)},
            {"inputs", measurer.digests(agenda.points())},
            {"results", json::object()}};
  measurer.measure(agenda.points(), shard);
  for (const auto& point : agenda.points()) {
    if (const std::optional<Record>& record = point->record) file["results"][point->name] = *record;
  }
  return json_text(file, 1) + '\n';
}

StudyResult merge_shards(const std::vector<Path>& files) {
  if (files.empty()) refuse("name the shard files to merge");
  Path reading = files[0];
  try {
    const json first = read_shard(reading);
    const json& asked = first.at("request");
    const StudyRequest request{
        asked.at("command"), {asked.at("design"), asked.at("design_options")}, asked.at("options")};
    std::map<std::string, Record> records;
    for (const Path& file : files) {
      const json shard = file == files[0] ? first : read_shard(reading = file);
      if (shard.at("request") != asked)
        refuse("'{}' and '{}' come from different commands", files[0].string(), file.string());
      check_same_inputs(first, files[0], shard, file);
      for (const auto& [name, record] : shard.at("results").get<decltype(records)>())
        records[present_name(request, name)] = record;
    }
    Agenda agenda = empty_agenda(request);
    const Writer write = prepare(request, agenda);
    give_records(agenda, records);
    return conclude(request, agenda, write);
  } catch (const json::exception&) {
    refuse("'{}' is not a whole shard file; run that shard again", reading.string());
  }
}

}  // namespace scgen
