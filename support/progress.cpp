#include "scgen/support/progress.h"

#include <fmt/core.h>
#include <unistd.h>

namespace scgen {
namespace {

int open_jobs = 0;  // workers inherit it, so they stay quiet under their parent's line

}  // namespace

Progress::Progress(std::string label, std::size_t total)
    : label_(std::move(label)),
      total_(total),
      visible_(open_jobs++ == 0 && isatty(STDERR_FILENO) != 0) {}

Progress::~Progress() {
  --open_jobs;
  if (shown_ != start_) std::fputs("\r\033[K", stderr);
}

void Progress::advance(std::size_t steps) {
  if (!visible_) return;
  const std::scoped_lock lock(mutex_);
  done_ += steps;
  const auto now = Clock::now();
  if (done_ == 0 || now - shown_ < std::chrono::milliseconds(500)) return;
  shown_ = now;
  const double share = static_cast<double>(done_) / static_cast<double>(total_);
  const double elapsed_s = std::chrono::duration<double>(now - start_).count();
  const auto left_s = static_cast<long>(elapsed_s * (1 - share) / share);
  fmt::print(stderr, "\r\033[K{}: {:.0f}%, {}:{:02} left", label_, 100 * share, left_s / 60,
             left_s % 60);
}

}  // namespace scgen
