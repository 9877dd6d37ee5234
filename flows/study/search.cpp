#include "scgen/flows/study/search.h"

#include <fmt/core.h>

#include <charconv>

#include "scgen/flows/design/design_file.h"
#include "scgen/flows/study/screening.h"
#include "scgen/support/text.h"

namespace scgen {

void read_numbers(const Numbers& numbers, Steps& steps) {
  for (const auto& [key, value] : numbers) {
    int number = 0;
    std::from_chars(key.data(), key.data() + key.size(), number);
    steps.numbers[number][key.substr(key.find('.') + 1)] = value;
  }
  for (const auto& [number, own] : steps.numbers) {
    read_numbers(own, steps.by_number[number].first);
    read_numbers(own, steps.by_number[number].second);
  }
}

Search::Search(const Settings& study)
    : agenda_(point_settings(study, {{"split", "validation"}})), measurer_(agenda_.settings()) {}

AccuracyFigures Search::accuracy(int number, const DesignSpec& spec) {
  const auto pending = agenda_.accuracy(spec);
  measure_latest(number);
  return pending.get();
}

AccuracyFigures Search::screen(int number, const DesignSpec& spec, double budget) {
  const Record step = screen_network(spec, budget, agenda_.settings(), measurer_);
  add(number, step);
  AccuracyFigures figures;
  read_numbers(step.values, figures);
  return figures;
}

CostFigures Search::cost(int number, const DesignSpec& spec) {
  const auto pending = agenda_.cost(spec);
  measure_latest(number);
  return pending.get();
}

void Search::keep(int number, const std::string& key, double value) {
  record_.values[fmt::format("{}.{}", number, key)] = value;
}

void Search::measure_latest(int number) {
  StudyPoint& point = *agenda_.points().back();
  add(number, point.record.emplace(measurer_.measure(point)));
}

void Search::add(int number, const Record& step) {
  for (const auto& [key, value] : step.values) keep(number, key, value);
  append_new(record_.notes, step.notes);
  append_new(record_.warnings, step.warnings);
}

void write_design_files(const std::vector<DesignSpec>& front, const Path& folder, Table& table) {
  const TempDir staged(staging_place(folder));
  table.columns.push_back({"file", "Design file"});
  for (std::size_t i = 0; i < front.size(); ++i) {
    std::string name;
    for (std::size_t column = 0; table.columns[column].key != "error_percent"; ++column) {
      const Value& value = table.rows[i][column];
      name += is_number(value) ? fmt::format("L{}", number_in(value))
                               : Path(std::get<std::string>(value)).filename().string() + '_';
    }
    if (name.ends_with('_')) name.pop_back();
    name = replace_all(name, ",", "-") + ".toml";
    write_file(staged / name, design_file_text(front[i], std::filesystem::absolute(folder)));
    table.rows[i].emplace_back((folder / name).string());
  }
  publish_files(staged, folder);
}

}  // namespace scgen
