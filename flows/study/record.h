#pragma once

// A point's result as the cache and shard files hold it. A type of result is stored through two
// functions, numbers_of and read_numbers.

#include <map>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "scgen/flows/accuracy/measured_accuracy.h"
#include "scgen/flows/cost/measured_cost.h"

namespace scgen {

using Numbers = std::map<std::string, double>;

struct Record {
  Numbers values;
  std::vector<std::string> notes;
  std::string error;  // why there are no values
  std::vector<std::string> warnings;
};

void to_json(nlohmann::json& json, const Record& record);
void from_json(const nlohmann::json& json, Record& record);
/// Bytes that are not UTF-8, as a file's name may have, are replaced.
[[nodiscard]] std::string json_text(const nlohmann::json& json, int indent = -1);

[[nodiscard]] Numbers numbers_of(const CostFigures& figures);
void read_numbers(const Numbers& numbers, CostFigures& figures);
[[nodiscard]] Numbers numbers_of(const AccuracyFigures& figures);
void read_numbers(const Numbers& numbers, AccuracyFigures& figures);
[[nodiscard]] Numbers numbers_of(double percent);
void read_numbers(const Numbers& numbers, double& percent);

/// kNoFigure if there is none.
[[nodiscard]] double number_named(const Numbers& numbers, const std::string& key);

/// What a study keeps of a measurement. That of a cost has its conditions as the first note.
[[nodiscard]] Record record_of(const MeasuredCost& cost);
[[nodiscard]] Record record_of(const MeasuredAccuracy& accuracy);

/// Adds a point's failure, and the notes and warnings that the report does not have yet.
void annotate(Report& report, const std::string& point, const Record& record);

}  // namespace scgen
