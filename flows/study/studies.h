#pragma once

#include <vector>

#include "scgen/flows/study/agenda.h"

namespace scgen {

/// The values of `design` may be lists and ranges.
[[nodiscard]] Writer prepare_sweep(const DesignSpec& design, Agenda& agenda);
[[nodiscard]] Writer prepare_exploration(const DesignSpec& design, Agenda& agenda);
/// The exploration for --max-area or --min-throughput.
[[nodiscard]] Writer prepare_fold_search(const DesignSpec& design, Agenda& agenda);

/// The figures that get a column in a table of `results`: those that are shown as widely as
/// `least` or more.
template <class Result>
[[nodiscard]] std::vector<Figure<Result>> shown_figures(std::vector<Figure<Result>> figures,
                                                        Shown least,
                                                        const std::vector<Result>& results) {
  std::erase_if(figures, [&](const Figure<Result>& figure) {
    if (figure.shown != Shown::in_studies_that_have_it) return figure.shown < least;
    return std::ranges::all_of(
        results, [&](const Result& result) { return std::isnan(result.*figure.member); });
  });
  return figures;
}

/// A network's error and its float model's.
[[nodiscard]] inline std::vector<Figure<AccuracyFigures>> network_errors() {
  return {{"error_percent", "Error", "%", &AccuracyFigures::error_percent},
          {"float_error_percent", "Float error", "%", &AccuracyFigures::float_error_percent}};
}

/// Appends a column for each figure to a table that has a row for each result.
template <class Result>
void add_columns(Table& table, const std::vector<Figure<Result>>& figures,
                 const std::vector<Result>& results) {
  for (const Figure<Result>& figure : figures) {
    table.columns.push_back(figure.column());
    for (std::size_t row = 0; row < results.size(); ++row)
      table.rows[row].push_back(cell(results[row].*figure.member));
  }
}

}  // namespace scgen
