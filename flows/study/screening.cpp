#include "scgen/flows/study/screening.h"

#include <fmt/core.h>

#include <cmath>
#include <numeric>

#include "scgen/flows/accuracy/accuracy.h"
#include "scgen/network/evaluate.h"
#include "scgen/support/shuffle.h"

namespace scgen {
namespace {

/// The first sample is one batch of the simulator.
constexpr std::size_t kFirstSample = 512;
constexpr std::size_t kSampleGrowth = 4;
constexpr double kSureDeviations = 3.3;

/// A network with its images in a fixed random order, since data sets may be sorted by class.
class SampledNetwork {
 public:
  SampledNetwork(const DesignSpec& spec, const Settings& settings)
      : design_(make_design(spec)),
        images_(chosen_images(design_, settings)),
        classifier_(design_.top),
        order_(images_.size()) {
    std::iota(order_.begin(), order_.end(), 0);
    shuffle(order_, Random(1));
  }

  /// The images from `first` to before `end`, or to the last.
  [[nodiscard]] Record run(std::size_t first, std::size_t end) const {
    Dataset part{images_.shape};
    for (std::size_t i = first; i < std::min(end, order_.size()); ++i) {
      const auto pixels = images_.image(order_[i]);
      part.pixels.insert(part.pixels.end(), pixels.begin(), pixels.end());
      part.labels.push_back(images_.labels[order_[i]]);
    }
    const NetworkDesign& network = design_.as_network();
    const auto count = static_cast<double>(part.size());
    const double float_error = float_error_percent(network.network, network.plan.input, part);
    return {.values = {{"images", count},
                       {"errors",
                        static_cast<double>(classifier_.run(network.plan, part).errors(part))},
                       {"float_errors", std::round(float_error * count / 100)},
                       {"all_images", static_cast<double>(images_.size())},
                       {"length", network.plan.options.length}},
            .warnings = design_.warnings};
  }

 private:
  Design design_;
  Dataset images_;
  Classifier classifier_;
  std::vector<std::size_t> order_;
};

double percent(std::size_t part, std::size_t whole) {
  return 100.0 * static_cast<double>(part) / static_cast<double>(whole);
}

AccuracyFigures figures_of(const ErrorCounts& counts, double length) {
  const Interval interval = wilson_interval(counts.errors, counts.images);
  return {.error_percent = percent(counts.errors, counts.images),
          .length = length,
          .error_low_percent = 100 * interval.low,
          .error_high_percent = 100 * interval.high,
          .float_error_percent = percent(counts.float_errors, counts.images),
          .errors = static_cast<double>(counts.errors),
          .images = static_cast<double>(counts.images)};
}

}  // namespace

bool is_surely_over(const ErrorCounts& sample, std::size_t images, double budget) {
  // The variance of the difference is largest if no image is wrong in both.
  const double circuit = percent(sample.errors, sample.images) / 100;
  const double model = percent(sample.float_errors, sample.images) / 100;
  const double unseen = 1 - percent(sample.images, images) / 100;
  const double deviation =
      std::sqrt((circuit + model) * unseen / static_cast<double>(sample.images));
  return 100 * (circuit - model - kSureDeviations * deviation) > budget + 1e-9;
}

Record screen_network(const DesignSpec& spec, double budget, const Settings& settings,
                      Measurer& measurer) {
  std::optional<SampledNetwork> network;
  ErrorCounts seen;
  for (std::size_t end = kFirstSample;; end *= kSampleGrowth) {
    Record part = measurer.measure(
        {fmt::format("screen {} to {}", spec.arguments(), end), spec, Work::simulates, [&] {
           if (!network) network.emplace(spec, settings);
           return network->run(seen.images, end);
         }});
    const auto count = [&](const char* key) {
      return static_cast<std::size_t>(part.values.at(key));
    };
    seen = {seen.images + count("images"), seen.errors + count("errors"),
            seen.float_errors + count("float_errors")};
    if (seen.images < count("all_images") && !is_surely_over(seen, count("all_images"), budget))
      continue;
    part.values = numbers_of(figures_of(seen, part.values.at("length")));
    return part;
  }
}

}  // namespace scgen
