#pragma once

// Studies with figures by name; scgen/flows/study/agenda.h has typed ones. Here a study is a
// function that asks a Lab for measurements and builds a report from them.
// It runs twice: once to learn what it asks for, and once, when all that is measured, for real.

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "scgen/flows/study/measurer.h"

namespace scgen {

/// The numbers that one job gave, or why it failed.
struct Figures {
  std::map<std::string, double> values;
  std::vector<std::string> notes;
  std::string error;
  std::vector<std::string> warnings;

  /// NaN if there is no such figure.
  [[nodiscard]] double operator[](const std::string& key) const;
  /// A report's numeric fields, its breakdown by kind as "<kind>.area_um2" and "<kind>.power_uw",
  /// its warnings, and its notes and conditions as notes.
  [[nodiscard]] static Figures of(const Report& report);
};

[[nodiscard]] Figures figures_in(const Record& record);
[[nodiscard]] Record record_of(const Figures& figures);

class Lab {
 public:
  /// `settings` holds the conditions, and how much to simulate.
  explicit Lab(Settings settings);

  [[nodiscard]] const Settings& settings() const { return settings_; }
  /// False during the first run of a study, when every figure is NaN.
  [[nodiscard]] bool has_results() const { return has_results_; }

  /// `name` must say all that the job depends on, besides the settings and `spec`'s files.
  const Figures& measure(const std::string& name, const DesignSpec& spec,
                         std::function<Figures()> job);
  const Figures& accuracy(const DesignSpec& spec, const Values& changes = {});
  const Figures& cost(const DesignSpec& spec, const Values& changes = {});

  /// Runs a shard of the jobs on all cores. Each result is cached as it arrives.
  void run(const Shard& shard);
  /// The results at hand as JSON, and back.
  [[nodiscard]] std::string save() const;
  void load(const std::string& saved);
  /// The names of the jobs with no result.
  [[nodiscard]] std::vector<std::string> missing() const;
  /// Adds a warning for each job that failed, and the jobs' distinct warnings and notes.
  void annotate(Report& report) const;
  [[nodiscard]] bool any_failed() const;

 private:
  struct Job {
    std::string name;
    DesignSpec spec;
    std::function<Figures()> run;
  };

  Settings settings_;
  bool has_results_ = false;
  std::vector<Job> jobs_;
  std::map<std::string, Figures> results_;
};

/// `job`'s figures from the cache, or computed and stored.
[[nodiscard]] Figures cached(const std::string& name, const DesignSpec& spec,
                             const Settings& settings, const std::function<Figures()>& job);

}  // namespace scgen
