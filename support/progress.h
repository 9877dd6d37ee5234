#pragma once

#include <chrono>
#include <cstddef>
#include <string>

namespace scgen {

/// A line on stderr with the share done and the time remaining. It shows only after half a second,
/// and only for the outermost job. Threads and worker processes may share it.
class Progress {
 public:
  /// Where stderr is no terminal, a line is added at most every half minute.
  enum class Shown { on_terminals, in_logs_too };

  Progress(std::string label, std::size_t total, Shown shown = Shown::on_terminals);
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  void advance(std::size_t steps = 1);

 private:
  using Clock = std::chrono::steady_clock;
  struct Counts;

  std::string label_;
  std::size_t total_;
  bool on_terminal_;
  Clock::time_point start_ = Clock::now();
  Counts* counts_ = nullptr;  // in memory that workers share; none if nothing is shown
};

}  // namespace scgen
