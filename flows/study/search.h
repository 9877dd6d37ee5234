#pragma once

// What explorations share. A search is one point of a study that measures a row of numbered steps,
// each chosen by what those before it gave. Each step is cached by itself too, so a search with
// another budget measures only what is new.

#include <map>
#include <vector>

#include "scgen/flows/study/measurer.h"

namespace scgen {

/// A search's result, the highest number first. It is stored under "<number>.<key>".
struct Steps {
  std::map<int, std::pair<AccuracyFigures, CostFigures>, std::greater<>> by_number;
  std::map<int, Numbers> numbers;  // all that each step stored
};

void read_numbers(const Numbers& numbers, Steps& steps);

class Search {
 public:
  /// Accuracy is on validation images.
  explicit Search(const Settings& study);

  AccuracyFigures accuracy(int number, const DesignSpec& spec);
  /// Likewise, but it may stop early on a network that is over the budget: see screening.h.
  AccuracyFigures screen(int number, const DesignSpec& spec, double budget);
  CostFigures cost(int number, const DesignSpec& spec);
  /// Stores one more number of a step.
  void keep(int number, const std::string& key, double value);
  /// Of Steps.
  [[nodiscard]] const Record& record() const { return record_; }

 private:
  void measure_latest(int number);
  void add(int number, const Record& step);

  Agenda agenda_;
  Measurer measurer_;
  Record record_;
};

/// Writes a design file for each row of `table`, named by its columns before the error, and adds
/// a column for them.
void write_design_files(const std::vector<DesignSpec>& front, const Path& folder, Table& table);

}  // namespace scgen
