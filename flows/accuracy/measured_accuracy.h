#pragma once

// A design's accuracy as numbers. accuracy.h makes a report of them.

#include <string>
#include <vector>

#include "scgen/flows/accuracy/inference.h"
#include "scgen/flows/design/design.h"
#include "scgen/report/results.h"

namespace scgen {

struct AccuracyFigures {
  double error_percent = kNoFigure;  // a block's relative error, or the images misclassified
  double length = kNoFigure;
  // Blocks only.
  double trials = kNoFigure;
  double mean_absolute_error = kNoFigure;
  double rms_error = kNoFigure;
  double bias = kNoFigure;
  double max_error = kNoFigure;
  // Networks only.
  double error_low_percent = kNoFigure;
  double error_high_percent = kNoFigure;
  double float_error_percent = kNoFigure;
  double errors = kNoFigure;
  double images = kNoFigure;
};

/// In the order of a report.
[[nodiscard]] const std::vector<Figure<AccuracyFigures>>& block_accuracy_figures();
[[nodiscard]] const std::vector<Figure<AccuracyFigures>>& network_accuracy_figures();

struct MeasuredAccuracy {
  AccuracyFigures figures;
  Dataset images;                 // of a network
  Classification classification;  // of those images
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
};

/// A block against its ideal function, or a network's netlist on labelled images. `settings` are
/// of accuracy_parameters().
[[nodiscard]] MeasuredAccuracy measure_accuracy(const Design& design, const Settings& settings);

}  // namespace scgen
