#include "scgen/flows/study/agenda.h"

#include "scgen/flows/accuracy/accuracy.h"
#include "scgen/flows/cost/cost.h"

namespace scgen {

Settings point_settings(const Settings& study, const Values& changes) {
  const Parameters known = condition_parameters() + accuracy_parameters("test");
  Values values = changes;
  for (const Parameter& parameter : known) {
    if (study.has(parameter.name)) values.emplace(parameter.name, study.text(parameter.name));
  }
  return {known, values};
}

Pending<AccuracyFigures> Agenda::accuracy(const DesignSpec& spec, const Values& changes) {
  return add<AccuracyFigures>({"simulate " + spec.arguments() + as_arguments(changes), spec,
                               Work::simulates,
                               [spec, settings = point_settings(settings_, changes)] {
                                 return record_of(measure_accuracy(make_design(spec), settings));
                               }});
}

Pending<CostFigures> Agenda::cost(const DesignSpec& spec, const Values& changes) {
  return add<CostFigures>({"estimate " + spec.arguments() + as_arguments(changes), spec,
                           Work::estimates, [spec, settings = point_settings(settings_, changes)] {
                             return record_of(measure_cost(make_design(spec), settings));
                           }});
}

std::shared_ptr<StudyPoint> Agenda::entry(StudyPoint point) {
  std::shared_ptr<StudyPoint>& known = by_name_[point.name];
  if (!known) known = points_.emplace_back(std::make_shared<StudyPoint>(std::move(point)));
  return known;
}

}  // namespace scgen
