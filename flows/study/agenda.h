#pragma once

// Long jobs. A study puts its points on an Agenda and returns a Writer. The points are then
// measured, here or in shards elsewhere, and only then is the Writer called.

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "scgen/flows/study/inputs.h"
#include "scgen/flows/study/record.h"

namespace scgen {

/// Adds a study's tables and plots to the report.
using Writer = std::function<void(Report&)>;

struct StudyPoint {
  std::string name;  // says all that it depends on, besides the settings and its Inputs
  DesignSpec spec;
  Work work = Work::estimates;
  std::function<Record()> measure;
  std::optional<Record> record;  // once it is measured
};

using StudyPoints = std::vector<std::shared_ptr<StudyPoint>>;

/// A result to come. Asking for it before the point is measured throws.
template <class Result>
class Pending {
 public:
  explicit Pending(std::shared_ptr<const StudyPoint> point) : point_(std::move(point)) {}

  /// Its figures are kNoFigure if the point failed.
  [[nodiscard]] Result get() const {
    Result result{};
    read_numbers(record().values, result);
    return result;
  }
  /// Empty unless the point failed.
  [[nodiscard]] const std::string& error() const { return record().error; }

 private:
  [[nodiscard]] const Record& record() const {
    if (!point_->record) throw std::logic_error("'" + point_->name + "' is not measured yet");
    return *point_->record;
  }

  std::shared_ptr<const StudyPoint> point_;
};

class Agenda {
 public:
  /// `settings` holds the conditions, and how much to simulate.
  explicit Agenda(Settings settings) : settings_(std::move(settings)) {}

  [[nodiscard]] const Settings& settings() const { return settings_; }
  /// Each name once, in the order of asking.
  [[nodiscard]] const StudyPoints& points() const { return points_; }

  /// `changes` override the settings.
  Pending<AccuracyFigures> accuracy(const DesignSpec& spec, const Values& changes = {});
  Pending<CostFigures> cost(const DesignSpec& spec, const Values& changes = {});
  /// Any other measurement. Its record holds numbers_of a Result.
  template <class Result>
  Pending<Result> add(StudyPoint point) {
    return Pending<Result>(entry(std::move(point)));
  }

 private:
  std::shared_ptr<StudyPoint> entry(StudyPoint point);

  Settings settings_;
  StudyPoints points_;
  std::map<std::string, std::shared_ptr<StudyPoint>> by_name_;
};

/// The settings that bear on a measurement, with `changes`.
[[nodiscard]] Settings point_settings(const Settings& study, const Values& changes = {});

}  // namespace scgen
