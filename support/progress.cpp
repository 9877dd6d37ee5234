#include "scgen/support/progress.h"

#include <fmt/core.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <new>

namespace scgen {
namespace {

constexpr double kTerminalPeriodS = 0.5;
constexpr double kLogPeriodS = 30;

int open_jobs = 0;  // workers inherit it, so they stay quiet under their parent's line

}  // namespace

struct Progress::Counts {
  std::atomic<std::size_t> done = 0;
  std::atomic<double> shown_s = 0;
};

Progress::Progress(std::string label, std::size_t total, Shown shown)
    : label_(std::move(label)), total_(total), on_terminal_(isatty(STDERR_FILENO) != 0) {
  if (open_jobs++ > 0 || (!on_terminal_ && shown == Shown::on_terminals)) return;
  void* memory =
      mmap(nullptr, sizeof(Counts), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (memory != MAP_FAILED) counts_ = new (memory) Counts;
}

Progress::~Progress() {
  --open_jobs;
  if (counts_ == nullptr) return;
  if (on_terminal_ && counts_->shown_s > 0) std::fputs("\r\033[K", stderr);
  munmap(counts_, sizeof(Counts));
}

void Progress::advance(std::size_t steps) {
  if (counts_ == nullptr) return;
  const std::size_t done = std::min(counts_->done += steps, total_);
  const double elapsed_s = std::chrono::duration<double>(Clock::now() - start_).count();
  double shown_s = counts_->shown_s;
  if (done == 0 || elapsed_s - shown_s < (on_terminal_ ? kTerminalPeriodS : kLogPeriodS) ||
      !counts_->shown_s.compare_exchange_strong(shown_s, elapsed_s)) {
    return;
  }
  const double share = static_cast<double>(done) / static_cast<double>(total_);
  const auto left_s = static_cast<long>(elapsed_s * (1 - share) / share);
  const std::string line =
      fmt::format("{}: {:.0f}%, {}:{:02} left", label_, 100 * share, left_s / 60, left_s % 60);
  std::fputs((on_terminal_ ? "\r\033[K" + line : line + '\n').c_str(), stderr);
}

}  // namespace scgen
