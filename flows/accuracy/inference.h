#pragma once

#include <cstdint>
#include <vector>

#include "scgen/generators/plan.h"
#include "scgen/network/dataset.h"
#include "scgen/simulate/simulator.h"

namespace scgen {

/// The inputs of a network that are the same for every image.
[[nodiscard]] std::vector<std::string> shared_inputs();

/// A word of 64 lanes for each bit of the port `pixels`, for the images from `first`.
[[nodiscard]] std::vector<std::uint64_t> pixel_words(const Dataset& images, std::size_t first);
/// The same for a plan, whose pixels may be shorter. With a pixel port, it is one word of that port
/// after another, the last filled up with zeros.
[[nodiscard]] std::vector<std::uint64_t> pixel_words(const Plan& plan, const Dataset& images,
                                                     std::size_t first);

struct Classification {
  std::vector<int> classes;           // the port class_id, for each image
  std::vector<std::uint64_t> scores;  // the port scores, image after image
  /// If asked for: by hidden layer, the share of ones in each output stream, image after image.
  std::vector<std::vector<float>> rates;

  [[nodiscard]] std::size_t errors(const Dataset& images) const;
};

/// A network's netlist, compiled once to classify images on all cores.
class Classifier {
 public:
  explicit Classifier(const ModulePtr& top, Isa isa = default_isa());

  /// `plan` gives the weights, which go straight into the memories' flip-flops.
  [[nodiscard]] Classification run(const Plan& plan, const Dataset& images,
                                   bool with_rates = false) const;
  [[nodiscard]] const Program& program() const { return program_; }

 private:
  Program program_;
};

}  // namespace scgen
