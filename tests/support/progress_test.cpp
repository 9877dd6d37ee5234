#include "scgen/support/progress.h"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <thread>

#include "scgen/support/process.h"
#include "tests/testing.h"

namespace scgen {
namespace {

TEST(Progress, WorkersAddToTheirParentsLineOnATerminal) {
  const int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
  if (terminal < 0 || unlockpt(terminal) != 0) GTEST_SKIP() << "no pseudo-terminal";
  const int line = open(ptsname(terminal), O_WRONLY | O_NOCTTY);
  (void)run_isolated([&] {
    dup2(line, STDERR_FILENO);
    Progress progress("waiting", 4);
    for (const int milliseconds : {0, 550}) {
      (void)run_isolated([&] {
        std::this_thread::sleep_for(std::chrono::milliseconds(milliseconds));
        progress.advance();
        return "";
      });
    }
    return "";
  });
  close(line);
  std::array<char, 256> shown{};
  EXPECT_GT(read(terminal, shown.data(), shown.size() - 1), 0);
  close(terminal);
  EXPECT_THAT(shown.data(), testing::ContainsRegex("waiting: 50%, 0:[0-9]+ left"));
}

}  // namespace
}  // namespace scgen
