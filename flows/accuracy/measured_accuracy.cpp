#include "scgen/flows/accuracy/measured_accuracy.h"

#include "scgen/flows/accuracy/accuracy.h"
#include "scgen/network/evaluate.h"
#include "scgen/support/error.h"

namespace scgen {
namespace {

using F = AccuracyFigures;

Figure<F> count(const char* key, const char* label, const char* unit, double F::*member) {
  return {key, label, unit, member, Shown::alone, true};
}

MeasuredAccuracy measure_block(const Design& design, const Settings& settings) {
  for (const char* option : {"images", "image", "confusion", "scores", "profile"}) {
    if (settings.given().contains(option))
      refuse("--{} is for networks; a block takes --trials", option);
  }
  const Errors errors = errors_of(block_trials(design, settings.integer("trials")));
  return {.figures = {.error_percent = 100 * errors.relative,
                      .length = static_cast<double>(design.settings.integer("length")),
                      .trials = static_cast<double>(settings.integer("trials")),
                      .mean_absolute_error = errors.mean_absolute,
                      .rms_error = errors.root_mean_square,
                      .bias = errors.mean,
                      .max_error = errors.largest},
          .notes = {"Operands are uniform and their streams independent. The relative error is the "
                    "mean absolute error over the mean absolute ideal value."}};
}

MeasuredAccuracy measure_network(const Design& design, const Settings& settings) {
  const NetworkDesign& network = design.as_network();
  Dataset images = chosen_images(design, settings);
  Classification result = Classifier(design.top).run(network.plan, images);
  const std::size_t errors = result.errors(images);
  const Interval interval = wilson_interval(errors, images.size());
  const F figures{
      .error_percent = 100.0 * static_cast<double>(errors) / static_cast<double>(images.size()),
      .length = static_cast<double>(network.plan.options.length),
      .error_low_percent = 100 * interval.low,
      .error_high_percent = 100 * interval.high,
      .float_error_percent = float_error_percent(network.network, network.plan.input, images),
      .errors = static_cast<double>(errors),
      .images = static_cast<double>(images.size())};
  return {figures, std::move(images), std::move(result)};
}

}  // namespace

const std::vector<Figure<F>>& block_accuracy_figures() {
  static const std::vector<Figure<F>> figures{
      count("length", "Stream length", "bits", &F::length),
      count("trials", "Trials", "", &F::trials),
      {"mean_absolute_error", "Mean absolute error", "", &F::mean_absolute_error, Shown::in_sweeps},
      {"rms_error", "RMS error", "", &F::rms_error},
      {"bias", "Bias", "", &F::bias},
      {"max_error", "Largest error", "", &F::max_error},
      {"error_percent", "Relative error", "%", &F::error_percent, Shown::in_sweeps}};
  return figures;
}

const std::vector<Figure<F>>& network_accuracy_figures() {
  static const std::vector<Figure<F>> figures{
      {"error_percent", "Circuit error", "%", &F::error_percent},
      {"error_low_percent", "95% interval from", "%", &F::error_low_percent},
      {"error_high_percent", "95% interval to", "%", &F::error_high_percent},
      {"float_error_percent", "Float model error", "%", &F::float_error_percent},
      count("errors", "Misclassified", "", &F::errors),
      count("images", "Images", "", &F::images),
      count("length", "Stream length", "bits", &F::length)};
  return figures;
}

MeasuredAccuracy measure_accuracy(const Design& design, const Settings& settings) {
  MeasuredAccuracy accuracy =
      design.network ? measure_network(design, settings) : measure_block(design, settings);
  append_new(accuracy.warnings, design.warnings);
  return accuracy;
}

}  // namespace scgen
