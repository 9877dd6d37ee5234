#include "scgen/flows/study/record.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

namespace scgen {
namespace {

template <class Result>
void put(Numbers& numbers, const Result& result, const std::vector<Figure<Result>>& figures,
         const std::string& prefix = "") {
  for (const Figure<Result>& figure : figures) {
    if (std::isfinite(result.*figure.member)) numbers[prefix + figure.key] = result.*figure.member;
  }
}

template <class Result>
void get(const Numbers& numbers, Result& result, const std::vector<Figure<Result>>& figures,
         const std::string& prefix = "") {
  for (const Figure<Result>& figure : figures)
    result.*figure.member = number_named(numbers, prefix + figure.key);
}

}  // namespace

void to_json(nlohmann::json& json, const Record& record) {
  json = {{"values", record.values},
          {"notes", record.notes},
          {"error", record.error},
          {"warnings", record.warnings}};
}

/// Only `warnings` may be missing from a shard file.
void from_json(const nlohmann::json& json, Record& record) {
  json.at("values").get_to(record.values);
  json.at("notes").get_to(record.notes);
  json.at("error").get_to(record.error);
  record.warnings = json.value("warnings", std::vector<std::string>());
}

std::string json_text(const nlohmann::json& json, int indent) {
  return json.dump(indent, ' ', false, nlohmann::json::error_handler_t::replace);
}

double number_named(const Numbers& numbers, const std::string& key) {
  const auto found = numbers.find(key);
  return found != numbers.end() ? found->second : kNoFigure;
}

Numbers numbers_of(const CostFigures& figures) {
  Numbers numbers;
  put(numbers, figures, cost_figures());
  for (const auto& [kind, cost] : figures.by_kind) put(numbers, cost, group_figures(), kind + '.');
  return numbers;
}

void read_numbers(const Numbers& numbers, CostFigures& figures) {
  get(numbers, figures, cost_figures());
  for (const auto& [key, value] : numbers) {
    const std::size_t dot = key.rfind('.');
    if (dot == std::string::npos) continue;
    get(numbers, figures.by_kind[key.substr(0, dot)], group_figures(), key.substr(0, dot + 1));
  }
}

Numbers numbers_of(const AccuracyFigures& figures) {
  Numbers numbers;
  put(numbers, figures, block_accuracy_figures());
  put(numbers, figures, network_accuracy_figures());
  return numbers;
}

void read_numbers(const Numbers& numbers, AccuracyFigures& figures) {
  get(numbers, figures, block_accuracy_figures());
  get(numbers, figures, network_accuracy_figures());
}

Numbers numbers_of(double percent) { return {{"percent", percent}}; }

void read_numbers(const Numbers& numbers, double& percent) {
  percent = number_named(numbers, "percent");
}

Record record_of(const MeasuredCost& cost) {
  Record record{numbers_of(cost.figures), cost.notes, "", cost.warnings};
  record.notes.insert(record.notes.begin(),
                      fmt::format("Cost: {}; {}; {}; {} ns clock.", cost.estimate.library,
                                  cost.estimate.corner, cost.tools, cost.figures.clock_ns));
  return record;
}

Record record_of(const MeasuredAccuracy& accuracy) {
  return {numbers_of(accuracy.figures), accuracy.notes, "", accuracy.warnings};
}

void annotate(Report& report, const std::string& point, const Record& record) {
  if (!record.error.empty())
    report.warnings.push_back(fmt::format("'{}' failed: {}", point, record.error));
  append_new(report.warnings, record.warnings);
  append_new(report.notes, record.notes);
}

}  // namespace scgen
