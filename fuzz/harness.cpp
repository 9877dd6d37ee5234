// libFuzzer's entry points, shared by every harness.

#include "fuzz/harness.h"

#include <csignal>
#include <cstdint>
#include <cstdlib>

#include "scgen/support/error.h"

const scgen::TempDir& scgen::fuzz::scratch() {
  static const TempDir folder;
  return folder;
}

/// Writes the seeds into $SCGEN_FUZZ_CORPUS before libFuzzer reads that folder.
extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  if (const char* corpus = std::getenv("SCGEN_FUZZ_CORPUS")) {
    int number = 0;
    for (const std::string& seed : scgen::fuzz::seeds()) {
      scgen::fuzz::consume(seed);  // a seed that is refused would leave most of a reader untried
      scgen::write_file(scgen::Path(corpus) / fmt::format("seed-{}", ++number), seed);
    }
  }
  // Writing the seeds gave these scgen's handler, and libFuzzer would leave that in place.
  for (const int signal : {SIGALRM, SIGINT, SIGTERM, SIGUSR1, SIGUSR2, SIGXFSZ})
    std::signal(signal, SIG_DFL);
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    scgen::fuzz::consume({reinterpret_cast<const char*>(data), size});
  } catch (const scgen::InputError&) {
    return 0;
  }
  return 0;
}
