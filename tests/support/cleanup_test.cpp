#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <fstream>

#include "scgen/support/process.h"
#include "tests/testing.h"

namespace scgen {
namespace {

namespace fs = std::filesystem;

/// Runs `body` in a process with default signal handling, and returns its wait status.
int status_of(const std::function<void()>& body) {
  const pid_t child = fork();
  if (child == 0) {
    for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGPIPE}) std::signal(signal, SIG_DFL);
    try {
      body();
    } catch (const std::exception&) {
      _exit(1);
    }
    _exit(0);
  }
  int status = 0;
  waitpid(child, &status, 0);
  return status;
}

TEST(Signal, LeavesTheOldFileAndNoTemporaryOneAndStillEndsTheProcess) {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGPIPE}) {
    const TempDir folder;
    write_file(folder / "kept", "old");
    const int status = status_of([&] {
      fs::current_path(folder.path());
      const TempDir staged(".");
      fs::create_directories(staged / "deep/deeper");
      for (int i = 0; i < 200; ++i) write_file(staged / "deep" / std::to_string(i), "");
      fs::current_path("/");
      write_file(folder / "kept", [&](std::ostream& out) {
        out << "new" << std::flush;
        raise(signal);
      });
    });
    EXPECT_TRUE(WIFSIGNALED(status) && WTERMSIG(status) == signal) << signal;
    EXPECT_EQ(std::distance(fs::directory_iterator(folder.path()), {}), 1);
    EXPECT_EQ(read_file(folder / "kept", "the file", kMiB), "old");
  }
}

TEST(Signal, EndsWorkersWithTheirFoldersAndTheProgramsTheyStarted) {
  const TempDir folder;
  const TempDir notes;
  const int status = status_of([&] {
    const std::string script =
        fmt::format("sleep 60 & echo $! >'{}'; kill {}; wait", (notes / "pid").string(), getpid());
    (void)run_isolated([&] {
      const TempDir outer(folder.path());
      return run_isolated([&] {
        const TempDir inner(folder.path());
        return std::to_string(pclose(popen(script.c_str(), "r")));  // as Yosys starts ABC
      });
    });
  });
  EXPECT_TRUE(WIFSIGNALED(status));
  EXPECT_TRUE(fs::is_empty(folder.path()));
  EXPECT_NE(kill(std::stoi(read_file(notes / "pid", "the note", kMiB)), 0), 0);
}

TEST(Signal, AProgramsOwnHandlerStays) {
  const auto write_interrupted = [] {
    std::signal(SIGINT, [](int) {});
    const TempDir folder;
    raise(SIGINT);
    write_file(folder / "file", "text");
  };
  EXPECT_EQ(status_of(write_interrupted), 0);
}

TEST(Files, TwoWritesOfOneProcessIdInOneFolderDoNotMix) {
  const TempDir folder;
  write_file(folder / "a", [&](std::ostream& out) {
    out << "first" << std::flush;
    write_file(folder / "b", "second");
  });
  EXPECT_EQ(read_file(folder / "a", "the file", kMiB), "first");
  EXPECT_EQ(read_file(folder / "b", "the file", kMiB), "second");
}

#ifndef __SANITIZE_ADDRESS__  // which needs terabytes of address space
TEST(Files, AnEndlessOneMeetsItsLimitWithinHalfAGigabyte) {
  const auto read_capped = [] {
    const rlimit cap{512 * kMiB, 512 * kMiB};
    setrlimit(RLIMIT_AS, &cap);
    return read_text("/dev/zero", "the library", 1024 * kMiB);
  };
  EXPECT_REFUSED(run_isolated(read_capped), "limit of 256 MiB for a pipe or a device");
}
#endif

TEST(Files, ARegularOneMayBeLargerThanAPipe) {
  const TempDir folder;
  write_file(folder / "large", "first");
  fs::resize_file(folder / "large", 256 * kMiB);
  std::ofstream(folder / "large", std::ios::app) << "last";
  const std::string bytes = read_file(folder / "large", "the file", 1024 * kMiB);
  EXPECT_EQ(bytes.size(), 256 * kMiB + 4);
  EXPECT_TRUE(bytes.starts_with("first") && bytes.ends_with("last"));
}

}  // namespace
}  // namespace scgen
