#include "scgen/estimate/timed/moments.h"

#include <algorithm>
#include <bit>

#include "scgen/support/process.h"
#include "scgen/support/progress.h"
#include "scgen/support/random.h"

namespace scgen::estimator {
namespace {

constexpr std::size_t kLanes = 64;
// A large design needs few moments, since its glitches are a sum over many cells.
constexpr std::size_t kCellMoments = std::size_t{1} << 26;
constexpr std::size_t kFewest = 32;
constexpr std::size_t kMost = 16384;
constexpr std::size_t kFewestBatches = 2;  // so that threads have some to share

}  // namespace

Moments::Moments(std::size_t cells, int steps, std::size_t signals)
    : count_(std::clamp(std::bit_floor(kCellMoments / (cells + 1)), kFewest, kMost)),
      takes_(steps),
      batches_(std::max(kFewestBatches, count_ / kLanes), {Counts(signals), Counts(signals)}) {
  Random random(1);
  const std::size_t changes = steps - 1;
  const std::size_t lanes = count_ / batches_.size();
  for (std::size_t i = 0; i < count_; ++i) {
    // One at random from each stretch of the run; a fixed stride could match the design's.
    const std::size_t step = (i * changes + random.below(changes)) / count_;
    const std::size_t batch = i % batches_.size();
    const std::size_t lane = (i / batches_.size() + batch * (lanes == kLanes ? 1 : lanes)) % kLanes;
    takes_[step].push_back({batch, std::uint64_t{1} << lane, false});
    takes_[step + 1].push_back({batch, std::uint64_t{1} << lane, true});
  }
}

std::vector<float> Moments::mean(std::size_t size,
                                 const std::function<void(const Batch&, Counts&)>& count) const {
  const int threads = std::min(core_count(), static_cast<int>(batches_.size()));
  std::vector<Counts> counts(threads, Counts(size));
  Progress progress("Counting glitches", batches_.size());
  run_threads(threads, [&](int thread) {
    for (std::size_t batch = thread; batch < batches_.size(); batch += threads) {
      count(batches_[batch], counts[thread]);
      progress.advance();
    }
  });
  std::vector<float> means(size);
  for (std::size_t i = 0; i < size; ++i) {
    std::uint64_t sum = 0;
    for (const Counts& part : counts) sum += part[i];
    means[i] = static_cast<float>(static_cast<double>(sum) / static_cast<double>(count_));
  }
  return means;
}

}  // namespace scgen::estimator
