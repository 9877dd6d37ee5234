#include "scgen/flows/design/input_scaling.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "scgen/network/evaluate.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

constexpr double kLeastGainPoints = 3;  // less may be chance, on a few hundred images
constexpr double kTiePoints = 1;
constexpr double kFailingPercent = 50;

struct UsualScaling {
  InputScaling scaling;
  const char* options;
};

// The last standardises by MNIST's mean and deviation, 0.1307 and 0.3081 of full scale.
constexpr std::array<UsualScaling, 4> kUsualScalings{{
    {{1 / 255.0, 0}, "--input-scale 1/255 --input-offset 0"},
    {{1, 0}, "--input-scale 1 --input-offset 0"},
    {{2 / 255.0, -1}, "--input-scale 2/255 --input-offset -1"},
    {{1 / 78.5655, -0.42421}, "--input-scale 1/78.5655 --input-offset -0.42421"},
}};

}  // namespace

std::optional<std::string> doubt_about_input(const Network& network, const InputScaling& input,
                                             const Dataset& images) {
  const double own = float_error_percent(network, input, images);
  if (own < kLeastGainPoints) return std::nullopt;
  std::array<double, kUsualScalings.size()> errors{};
  std::ranges::transform(kUsualScalings, errors.begin(), [&](const UsualScaling& usual) {
    return float_error_percent(network, usual.scaling, images);
  });
  const double least = std::min(own, std::ranges::min(errors));
  const std::string finding =
      fmt::format("the float model gets {:.0f}% of the calibration images wrong", own);
  if (least > kFailingPercent)
    return finding + "; name its images with --data, and their scaling with --input-scale";
  if (own - least < kLeastGainPoints) return std::nullopt;
  std::vector<std::string> better;
  for (std::size_t i = 0; i < errors.size(); ++i) {
    if (errors[i] - least < kTiePoints)
      better.push_back(fmt::format("{:.0f}% with {}", errors[i], kUsualScalings[i].options));
  }
  return finding + ", but " + join(better, ", or ");
}

}  // namespace scgen
