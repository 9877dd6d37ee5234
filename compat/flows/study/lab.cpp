#include "flows/study/lab.h"

#include <nlohmann/json.hpp>

#include "scgen/flows/accuracy/accuracy.h"
#include "scgen/flows/cost/cost.h"
#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

using nlohmann::json;

constexpr const char* kNotRun = "not run";

StudyPoint point_of(const std::string& name, const DesignSpec& spec,
                    const std::function<Figures()>& job) {
  return {name, spec, Work::estimates, [job] { return record_of(job()); }};
}

}  // namespace

Figures figures_in(const Record& record) {
  return {record.values, record.notes, record.error, record.warnings};
}

Record record_of(const Figures& figures) {
  return {figures.values, figures.notes, figures.error, figures.warnings};
}

double Figures::operator[](const std::string& key) const { return number_named(values, key); }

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

Figures cached(const std::string& name, const DesignSpec& spec, const Settings& settings,
               const std::function<Figures()>& job) {
  return figures_in(Measurer(settings).measure(point_of(name, spec, job)));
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

const Figures& Lab::accuracy(const DesignSpec& spec, const Values& changes) {
  return measure("simulate " + spec.arguments() + as_arguments(changes), spec,
                 [spec, settings = point_settings(settings_, changes)] {
                   return Figures::of(accuracy_report(make_design(spec), settings));
                 });
}

const Figures& Lab::cost(const DesignSpec& spec, const Values& changes) {
  return measure("estimate " + spec.arguments() + as_arguments(changes), spec,
                 [spec, settings = point_settings(settings_, changes)] {
                   return Figures::of(cost_report(make_design(spec), settings));
                 });
}

void Lab::run(const Shard& shard) {
  StudyPoints points;
  for (const Job& job : jobs_)
    points.push_back(std::make_shared<StudyPoint>(point_of(job.name, job.spec, job.run)));
  Measurer(settings_).measure(points, shard);
  for (const auto& point : points) {
    if (const std::optional<Record>& record = point->record)
      results_[point->name] = figures_in(*record);
  }
  has_results_ = true;
}

std::string Lab::save() const {
  json saved = json::object();
  for (const auto& [name, figures] : results_) {
    if (figures.error != kNotRun) saved[name] = record_of(figures);
  }
  return json_text(saved);
}

void Lab::load(const std::string& saved) {
  for (const auto& [name, record] : json::parse(saved).get<std::map<std::string, Record>>())
    results_[name] = figures_in(record);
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
  for (const Job& job : jobs_) scgen::annotate(report, job.name, record_of(results_.at(job.name)));
}

bool Lab::any_failed() const {
  return std::ranges::any_of(results_,
                             [](const auto& result) { return !result.second.error.empty(); });
}

}  // namespace scgen
