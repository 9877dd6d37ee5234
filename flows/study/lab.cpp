#include "scgen/flows/study/lab.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <nlohmann/json.hpp>
#include <set>

#include "scgen/estimate/liberty/liberty_file.h"
#include "scgen/flows/accuracy/accuracy.h"
#include "scgen/flows/cost/cost.h"
#include "scgen/flows/design/data.h"
#include "scgen/support/error.h"
#include "scgen/support/hash.h"
#include "scgen/support/process.h"
#include "scgen/support/progress.h"
#include "scgen/support/text.h"

namespace scgen {

void to_json(nlohmann::json& json, const Figures& figures) {
  json = {{"values", figures.values},
          {"notes", figures.notes},
          {"error", figures.error},
          {"warnings", figures.warnings}};
}

/// Only `warnings` may be missing from a shard file.
void from_json(const nlohmann::json& json, Figures& figures) {
  json.at("values").get_to(figures.values);
  json.at("notes").get_to(figures.notes);
  json.at("error").get_to(figures.error);
  figures.warnings = json.value("warnings", std::vector<std::string>());
}

namespace {

using nlohmann::json;
namespace fs = std::filesystem;

constexpr std::size_t kMaxHashedFile = 1024 * kMiB;
constexpr const char* kNotRun = "not run";

Parameters lab_parameters() { return condition_parameters() + accuracy_parameters("test"); }

std::string dump(const json& value) {
  return value.dump(-1, ' ', false, json::error_handler_t::replace);
}

/// The contents of a file, or of a folder's IDX files. An unreadable one fails its job instead.
const std::string& content_hash(const Path& path) {
  static std::map<Path, std::string> known;
  if (known.contains(path)) return known[path];
  Hasher hasher;
  try {
    std::set<Path> files{path};
    if (fs::is_directory(path)) {
      files.clear();
      for (const auto& entry : fs::recursive_directory_iterator(path)) {
        if (entry.is_regular_file() &&
            entry.path().filename().string().find("ubyte") != std::string::npos)
          files.insert(entry.path());
      }
    }
    for (const Path& file : files) hasher.add(read_file(file, "the file", kMaxHashedFile));
  } catch (const std::exception& error) {
    hasher.add(error.what());
  }
  return known[path] = hasher.hex();
}

/// Of a library with the files that it includes. An unreadable one fails its job instead.
const std::string& library_hash(const Path& path) {
  static std::map<Path, std::string> known;
  if (known.contains(path)) return known[path];
  Hasher hasher;
  try {
    for (const estimator::LibertyFile& file : estimator::read_liberty_file(path))
      hasher.add(file.text);
  } catch (const std::exception& error) {
    hasher.add(error.what());
  }
  return known[path] = hasher.hex();
}

std::string cache_key(const std::string& name, const DesignSpec& spec, const Settings& settings) {
  Hasher hasher;
  hasher.add(name)
      .add(find_data("mnist").value_or("").string())
      .add(find_data("liberty").value_or("").string());
  for (const Parameter& parameter : lab_parameters())
    hasher.add(settings.has(parameter.name) ? settings.text(parameter.name) : "");
  for (const std::string& file : settings.each("liberty")) hasher.add(library_hash(file));
  try {
    const DesignSpec expanded = expand(spec);
    hasher.add(expanded.arguments());
    for (const auto& [option, value] : expanded.values) {
      if (find_parameter(parameters_of(expanded.name), option).type == Parameter::Type::path)
        hasher.add(content_hash(value));
    }
  } catch (const InputError& error) {
    hasher.add(error.what());
  }
  return hasher.hex();
}

}  // namespace

double Figures::operator[](const std::string& key) const {
  const auto found = values.find(key);
  return found != values.end() ? found->second : NAN;
}

Figures Figures::of(const Report& report) {
  Figures figures;
  std::vector<std::string> conditions;
  for (const Field& field : report.fields) {
    if (is_number(field.value) && std::isfinite(number_in(field.value)))
      figures.values[field.key] = number_in(field.value);
    if (field.key == "library" || field.key == "corner" || field.key == "tools")
      conditions.push_back(std::get<std::string>(field.value));
  }
  if (!conditions.empty())
    figures.notes.push_back(
        fmt::format("Cost: {}; {} ns clock.", join(conditions, "; "), figures["clock_ns"]));
  figures.notes.insert(figures.notes.end(), report.notes.begin(), report.notes.end());
  figures.warnings = report.warnings;
  for (const Table& table : report.tables) {
    for (std::size_t i = 1; table.key == "by_kind" && i < table.columns.size(); ++i) {
      for (const auto& row : table.rows)
        figures.values[std::get<std::string>(row[0]) + '.' + table.columns[i].key] =
            number_in(row[i]);
    }
  }
  return figures;
}

double number_in(const Value& value) {
  const auto* whole = std::get_if<std::int64_t>(&value);
  return whole != nullptr ? static_cast<double>(*whole) : std::get<double>(value);
}

Value cell(double number) { return std::isfinite(number) ? Value(number) : Value(); }

Shard Shard::parse(const std::string& text) {
  const auto parts = split(text, '/');
  std::array<std::size_t, 2> numbers{};
  bool valid = parts.size() == 2;
  for (std::size_t i = 0; valid && i < 2; ++i) {
    const char* end = parts[i].data() + parts[i].size();
    const auto parsed = std::from_chars(parts[i].data(), end, numbers[i]);
    valid = parsed.ec == std::errc() && parsed.ptr == end;
  }
  if (!valid || numbers[1] == 0 || numbers[0] > numbers[1])
    refuse("--shard takes I/N with I at most N, such as 2/8, not '{}'", text);
  return {numbers[0] % numbers[1], numbers[1]};
}

Cache cache_of(const Settings& settings) {
  return settings.flag("no-cache") ? Cache() : Cache::standard();
}

Figures cached(const std::string& name, const DesignSpec& spec, const Settings& settings,
               const std::function<Figures()>& job) {
  return json::parse(
      cache_of(settings).get(cache_key(name, spec, settings), [&] { return dump(job()); }));
}

Lab::Lab(Settings settings) : settings_(std::move(settings)) {}

const Figures& Lab::measure(const std::string& name, const DesignSpec& spec,
                            std::function<Figures()> job) {
  static const Figures nothing;
  if (has_results_) return results_.at(name);
  if (results_.try_emplace(name, Figures{{}, {}, kNotRun}).second)
    jobs_.push_back({name, spec, std::move(job)});
  return nothing;
}

Settings Lab::changed(const Values& changes) const {
  Values values = changes;
  for (const Parameter& parameter : lab_parameters()) {
    if (settings_.has(parameter.name))
      values.emplace(parameter.name, settings_.text(parameter.name));
  }
  return {lab_parameters(), values};
}

const Figures& Lab::accuracy(const DesignSpec& spec, const Values& changes) {
  return measure("simulate " + spec.arguments() + as_arguments(changes), spec,
                 [spec, settings = changed(changes)] {
                   return Figures::of(accuracy_report(make_design(spec), settings));
                 });
}

const Figures& Lab::cost(const DesignSpec& spec, const Values& changes) {
  return measure("estimate " + spec.arguments() + as_arguments(changes), spec,
                 [spec, settings = changed(changes)] {
                   return Figures::of(cost_report(make_design(spec), settings));
                 });
}

void Lab::run(const Shard& shard) {
  const Cache cache = cache_of(settings_);
  std::vector<std::pair<const Job*, std::string>> pending;
  for (std::size_t i = shard.index; i < jobs_.size(); i += shard.count) {
    std::string key = cache_key(jobs_[i].name, jobs_[i].spec, settings_);
    if (const auto found = cache.find(key)) {
      results_[jobs_[i].name] = json::parse(*found);
    } else {
      pending.emplace_back(&jobs_[i], std::move(key));
    }
  }
  Progress progress(fmt::format("measuring {} points", pending.size()), pending.size());
  run_workers(
      pending.size(), [&](std::size_t i) { return dump(pending[i].first->run()); },
      [&](std::size_t i, const Outcome& outcome) {
        const bool done = outcome.status == Outcome::Status::done;
        if (done) cache.store(pending[i].second, outcome.text);
        results_[pending[i].first->name] =
            done ? Figures(json::parse(outcome.text)) : Figures{{}, {}, outcome.text};
        progress.advance();
      });
  has_results_ = true;
}

std::string Lab::save() const {
  json saved = json::object();
  for (const auto& [name, figures] : results_) {
    if (figures.error != kNotRun) saved[name] = figures;
  }
  return dump(saved);
}

void Lab::load(const std::string& saved) {
  for (const auto& [name, figures] : json::parse(saved).get<std::map<std::string, Figures>>())
    results_[name] = figures;
  has_results_ = true;
}

std::vector<std::string> Lab::missing() const {
  std::vector<std::string> names;
  for (const Job& job : jobs_) {
    if (results_.at(job.name).error == kNotRun) names.push_back(job.name);
  }
  return names;
}

void Lab::annotate(Report& report) const {
  for (const Job& job : jobs_) {
    const Figures& figures = results_.at(job.name);
    if (!figures.error.empty())
      report.warnings.push_back(fmt::format("'{}' failed: {}", job.name, figures.error));
    append_new(report.warnings, figures.warnings);
    append_new(report.notes, figures.notes);
  }
}

bool Lab::any_failed() const {
  return std::ranges::any_of(results_,
                             [](const auto& result) { return !result.second.error.empty(); });
}

}  // namespace scgen
