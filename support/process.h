#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "scgen/support/files.h"

namespace scgen {

/// How many cores this process should use: $SCGEN_JOBS, else all it may run on. In a worker, its
/// share of them.
[[nodiscard]] int core_count();

/// What a worker process returned, or why it returned nothing.
struct Outcome {
  enum class Status { done, refused, failed };
  Status status = Status::failed;
  std::string text;  // the result or the error

  /// The result; throws what the worker threw.
  [[nodiscard]] const std::string& value() const;
};

/// Runs job(0) to job(count - 1), each in a forked process, core_count() at a time, and passes
/// each outcome to `finished` as it arrives. Call it while no other thread runs.
void run_workers(std::size_t count, const std::function<std::string(std::size_t)>& job,
                 const std::function<void(std::size_t, const Outcome&)>& finished);

/// One job in a forked process, which keeps a library's global state and crashes away from ours.
[[nodiscard]] std::string run_isolated(const std::function<std::string()>& job);

/// Ends the current worker with an error, for libraries that would call exit() instead of throwing.
[[noreturn]] void end_worker(Outcome::Status status, const std::string& text);

/// Runs job(0) to job(threads - 1) on threads of their own and rethrows the first exception.
void run_threads(int threads, const std::function<void(int)>& job);

struct CommandResult {
  int exit_code = 0;   // 127 if the program was not found; 128 + N after signal N
  std::string output;  // stdout and stderr
};

/// Runs a program found on PATH, with no shell, in `folder`.
[[nodiscard]] CommandResult run_command(const std::vector<std::string>& words,
                                        const Path& folder = ".");

/// Replaces this process with a program found on PATH; returns only if there is none.
void become(const std::vector<std::string>& words);

}  // namespace scgen
