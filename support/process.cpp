#include "scgen/support/process.h"

#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <future>
#include <list>
#include <utility>

#include "scgen/support/cleanup.h"
#include "scgen/support/error.h"

namespace scgen {
namespace {

int result_pipe = -1;  // in a worker
int worker_cores = 0;  // in a worker

/// A forked process and the pipe it writes to. It dies with its parent or with this object.
class Child {
 public:
  explicit Child(const std::function<void(int pipe)>& body) {
    std::array<int, 2> ends{};
    std::fflush(nullptr);
    if (pipe2(ends.data(), O_CLOEXEC) != 0 || (pid_ = start_child()) < 0) {
      fail("cannot start a process: {}", std::strerror(errno));
    }
    if (pid_ == 0) {
      close(ends[0]);
      body(ends[1]);
      _exit(127);
    }
    close(ends[1]);
    pipe_ = ends[0];
  }
  ~Child() {
    if (pid_ > 0) stop_child(pid_);
    close(pipe_);
  }
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  [[nodiscard]] int pipe() const { return pipe_; }
  [[nodiscard]] const std::string& output() const { return output_; }

  /// False once the child has closed the pipe.
  bool read_some() {
    std::array<char, 1 << 16> chunk{};
    const ssize_t got = read(pipe_, chunk.data(), chunk.size());
    if (got > 0) output_.append(chunk.data(), got);
    return got > 0 || (got < 0 && errno == EINTR);
  }

  int wait() { return wait_for_child(std::exchange(pid_, 0)); }

 private:
  pid_t pid_ = 0;
  int pipe_ = -1;
  std::string output_;
};

[[noreturn]] void work(const std::function<std::string()>& job) {
  try {
    end_worker(Outcome::Status::done, job());
  } catch (const InputError& error) {
    end_worker(Outcome::Status::refused, error.what());
  } catch (const std::bad_alloc&) {
    end_worker(Outcome::Status::failed, "out of memory");
  } catch (const std::exception& error) {
    end_worker(Outcome::Status::failed, error.what());
  } catch (...) {
    end_worker(Outcome::Status::failed, "a worker process threw an unknown exception");
  }
}

Outcome outcome_of(Child& child) {
  const int code = child.wait();
  const std::string& output = child.output();
  if (code == 0 && !output.empty()) {
    return {static_cast<Outcome::Status>(output[0]), output.substr(1)};
  }
  return {Outcome::Status::failed,
          code > 128 ? fmt::format("a worker process was stopped: {}", strsignal(code - 128))
                     : fmt::format("a worker process ended with exit code {}", code)};
}

}  // namespace

int core_count() {
  if (worker_cores > 0) return worker_cores;
  if (const char* jobs = std::getenv("SCGEN_JOBS"); jobs != nullptr && std::atoi(jobs) > 0) {
    return std::min(std::atoi(jobs), CPU_SETSIZE);
  }
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
}

const std::string& Outcome::value() const {
  if (status == Status::refused) throw InputError(text);
  if (status == Status::failed) throw std::runtime_error(text);
  return text;
}

void end_worker(Outcome::Status status, const std::string& text) {
  const std::string message = static_cast<char>(status) + text;
  for (std::size_t sent = 0; sent < message.size();) {
    const ssize_t wrote = write(result_pipe, message.data() + sent, message.size() - sent);
    if (wrote < 0 && errno != EINTR) _exit(1);
    sent += std::max<ssize_t>(wrote, 0);
  }
  _exit(0);
}

void run_workers(std::size_t count, const std::function<std::string(std::size_t)>& job,
                 const std::function<void(std::size_t, const Outcome&)>& finished) {
  const std::size_t width = std::min<std::size_t>(core_count(), count);
  std::list<std::pair<std::size_t, Child>> running;
  for (std::size_t next = 0; next < count || !running.empty();) {
    for (; next < count && running.size() < width; ++next) {
      running.emplace_back(next, [&](int pipe) {
        result_pipe = pipe;
        worker_cores = core_count() / static_cast<int>(width);
        work([&] { return job(next); });
      });
    }
    std::vector<pollfd> pipes;
    for (const auto& [index, child] : running) pipes.push_back({child.pipe(), POLLIN, 0});
    poll(pipes.data(), pipes.size(), -1);
    auto worker = running.begin();
    for (const pollfd& pipe : pipes) {
      const auto current = worker++;
      if (pipe.revents == 0 || current->second.read_some()) continue;
      finished(current->first, outcome_of(current->second));
      running.erase(current);
    }
  }
}

std::string run_isolated(const std::function<std::string()>& job) {
  std::string result;
  run_workers(
      1, [&](std::size_t) { return job(); },
      [&](std::size_t, const Outcome& outcome) { result = outcome.value(); });
  return result;
}

void run_threads(int threads, const std::function<void(int)>& job) {
  std::vector<std::future<void>> others;
  for (int i = 1; i < threads; ++i) others.push_back(std::async(std::launch::async, job, i));
  job(0);
  for (auto& other : others) other.get();
}

void become(const std::vector<std::string>& words) {
  std::vector<std::string> owned = words;
  std::vector<char*> arguments;
  for (std::string& word : owned) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  execvp(arguments[0], arguments.data());
}

CommandResult run_command(const std::vector<std::string>& words, const Path& folder) {
  Child child([&](int pipe) {
    dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
    dup2(pipe, STDOUT_FILENO);
    dup2(pipe, STDERR_FILENO);
    if (chdir(folder.c_str()) == 0) become(words);
  });
  while (child.read_some()) {
  }
  return {child.wait(), child.output()};
}

}  // namespace scgen
