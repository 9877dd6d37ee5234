// The handler may interrupt malloc, so all that it calls keeps to system calls.

#include "scgen/support/cleanup.h"

#include <dirent.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <charconv>
#include <map>
#include <set>

namespace scgen {
namespace {

constexpr std::array kFatalSignals{SIGHUP,  SIGINT,  SIGQUIT, SIGPIPE, SIGALRM,
                                   SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ};
constexpr int kPatienceMs = 2000;

struct Leftovers {
  pid_t owner = getpid();              // a forked copy owns none of them
  std::map<Path, Path> absolute_path;  // the working folder may change
  std::set<pid_t> children;
};

// Never destroyed, as a signal may come during exit.
Leftovers* leftovers = nullptr;
bool in_child = false;
std::atomic_flag busy;
thread_local int scopes = 0;

sigset_t fatal_signals() {
  sigset_t set;
  sigemptyset(&set);
  for (const int signal : kFatalSignals) sigaddset(&set, signal);
  return set;
}

void pause_1ms() { poll(nullptr, 0, 1); }

void remove_tree(int parent, const char* name) {
  if (unlinkat(parent, name, 0) == 0) return;
  const int folder = openat(parent, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
  if (folder < 0) return;
  alignas(dirent64) std::array<char, 2048> entries{};
  for (ssize_t size = 0; (size = getdents64(folder, entries.data(), entries.size())) > 0;) {
    for (ssize_t at = 0; at < size;) {
      const auto* entry = reinterpret_cast<const dirent64*>(&entries[at]);
      const std::string_view inner = entry->d_name;
      if (inner != "." && inner != "..") remove_tree(folder, entry->d_name);
      at += entry->d_reclen;
    }
  }
  close(folder);
  unlinkat(parent, name, AT_REMOVEDIR);
}

/// Gives a child that was told to end the time to clean up.
void reap(pid_t child) {
  for (int waited = 0; waitpid(child, nullptr, WNOHANG) == 0; ++waited) {
    if (waited == kPatienceMs) kill(child, SIGKILL);
    if (waited == 2 * kPatienceMs) return;
    pause_1ms();
  }
}

/// Ends what a library started, as Yosys starts a shell that starts ABC. Each one's children
/// become ours when it dies.
void kill_descendants() {
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  for (;;) {
    std::array<char, 16> list{};
    const int file = open("/proc/thread-self/children", O_RDONLY | O_CLOEXEC);
    const ssize_t size = read(file, list.data(), list.size());
    close(file);
    pid_t child = 0;
    if (size > 0) std::from_chars(list.data(), list.data() + size, child);
    const pid_t ended = child > 0 ? waitpid(child, nullptr, WNOHANG) : -1;
    if (ended < 0) return;
    if (ended == 0 && kill(child, SIGKILL) == 0) waitpid(child, nullptr, 0);
  }
}

void clean_up_and_end(int signal) {
  // The flag stays set, which stops other threads from making more.
  for (int waited = 0; busy.test_and_set() && waited < kPatienceMs; ++waited) pause_1ms();
  if (leftovers->owner == getpid()) {
    for (const pid_t child : leftovers->children) kill(child, SIGTERM);
    for (const pid_t child : leftovers->children) reap(child);
    if (in_child) kill_descendants();
    for (const auto& [name, path] : leftovers->absolute_path) remove_tree(AT_FDCWD, path.c_str());
  }
  std::signal(signal, SIG_DFL);
  sigset_t only;
  sigemptyset(&only);
  sigaddset(&only, signal);
  pthread_sigmask(SIG_UNBLOCK, &only, nullptr);
  raise(signal);
  _exit(128 + signal);  // the first process of a container outlives its own signals
}

/// This process's list, with the handler in place. Needs an Uninterrupted scope.
Leftovers& watched() {
  if (leftovers == nullptr) leftovers = new Leftovers;
  if (leftovers->owner != getpid()) *leftovers = {};
  for (const int signal : kFatalSignals) {
    struct sigaction action {};
    if (sigaction(signal, nullptr, &action) != 0 || action.sa_handler != SIG_DFL) continue;
    action.sa_handler = clean_up_and_end;
    action.sa_mask = fatal_signals();
    sigaction(signal, &action, nullptr);
  }
  return *leftovers;
}

}  // namespace

Uninterrupted::Uninterrupted() {
  const sigset_t fatal = fatal_signals();
  pthread_sigmask(SIG_BLOCK, &fatal, &before_);
  if (scopes++ > 0) return;
  while (busy.test_and_set()) pause_1ms();
}

Uninterrupted::~Uninterrupted() {
  if (--scopes == 0) busy.clear();
  pthread_sigmask(SIG_SETMASK, &before_, nullptr);
}

void remove_on_signal(const Path& path) {
  const Uninterrupted scope;
  watched().absolute_path[path] = std::filesystem::absolute(path);
}

void remove_temporary(const Path& path) {
  const Uninterrupted scope;
  if (const auto entry = watched().absolute_path.extract(path))
    remove_tree(AT_FDCWD, entry.mapped().c_str());
}

pid_t start_child() {
  const Uninterrupted scope;
  const pid_t parent = watched().owner;
  const pid_t child = fork();
  if (child > 0) leftovers->children.insert(child);
  if (child != 0) return child;
  in_child = true;
  std::signal(SIGTERM, SIG_DFL);  // whatever the parent does with it, here it means stop
  watched();
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  if (getppid() != parent) _exit(1);
  return 0;
}

int wait_for_child(pid_t child) {
  siginfo_t end{};
  // It keeps its number until it is off the list, so the handler cannot hit another process.
  while (waitid(P_PID, child, &end, WEXITED | WNOWAIT) < 0 && errno == EINTR) {
  }
  const Uninterrupted scope;
  watched().children.erase(child);
  waitpid(child, nullptr, 0);
  return end.si_code == CLD_KILLED || end.si_code == CLD_DUMPED ? 128 + end.si_status
                                                                : end.si_status;
}

void stop_child(pid_t child) {
  const Uninterrupted scope;
  watched().children.erase(child);
  kill(child, SIGTERM);
  reap(child);
}

}  // namespace scgen
