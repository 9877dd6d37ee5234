#pragma once

// What a signal must not leave behind: temporary files and folders, and child processes. Only
// signals that would end the process are taken, so a program that has its own handlers keeps them.

#include <sys/types.h>

#include <csignal>

#include "scgen/support/files.h"

namespace scgen {

/// Puts off the clean-up after a signal, so that a few quick steps happen all or not at all.
class Uninterrupted {
 public:
  Uninterrupted();
  ~Uninterrupted();
  Uninterrupted(const Uninterrupted&) = delete;
  Uninterrupted& operator=(const Uninterrupted&) = delete;

 private:
  sigset_t before_{};
};

/// Call it in the same Uninterrupted scope that creates the file or folder.
void remove_on_signal(const Path& path);
/// Removes what remove_on_signal was given, if it is still there.
void remove_temporary(const Path& path);

/// Like fork(), but the child ends with this process, and cleans up first.
[[nodiscard]] pid_t start_child();
/// Its exit code, or 128 + N after signal N.
int wait_for_child(pid_t child);
/// Ends it now, with all that it started.
void stop_child(pid_t child);

}  // namespace scgen
