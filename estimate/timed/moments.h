#pragma once

// Glitches are counted at a sample of a run's steps. Once a step's settled values before and
// after are known it stands alone, so steps from all over the run share the lanes of one batch.

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

namespace scgen::estimator {

class Moments {
 public:
  using Counts = std::vector<std::uint64_t>;

  /// Values of the same signals before and after each step of a batch.
  struct Batch {
    std::vector<std::uint64_t> before;
    std::vector<std::uint64_t> after;
  };

  /// As many as bounded time allows for a design of `cells`, spread evenly over `steps`.
  Moments(std::size_t cells, int steps, std::size_t signals);

  [[nodiscard]] bool wants(int step) const { return step >= 0 && !takes_[step].empty(); }
  /// The settled value of a signal at a step, in 64 lanes.
  void record(int step, std::size_t signal, std::uint64_t word) {
    for (const Take& take : takes_[step]) {
      Batch& batch = batches_[take.batch];
      (take.is_after ? batch.after : batch.before)[signal] |= word & take.lane;
    }
  }

  /// Calls `count` for every batch, on all cores, and returns the mean of each of `size` counts in
  /// one step. The result does not depend on the number of cores.
  [[nodiscard]] std::vector<float> mean(
      std::size_t size, const std::function<void(const Batch&, Counts&)>& count) const;

 private:
  struct Take {
    std::size_t batch = 0;
    std::uint64_t lane = 0;
    bool is_after = false;
  };

  std::size_t count_;
  std::vector<std::vector<Take>> takes_;  // by step
  std::vector<Batch> batches_;
};

}  // namespace scgen::estimator
