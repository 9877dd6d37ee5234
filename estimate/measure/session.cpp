#include "scgen/estimate/measure/session.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cstdlib>

#include "scgen/estimate/layout/core.h"
#include "scgen/estimate/tools/yosys.h"
#include "scgen/support/error.h"
#include "scgen/support/hash.h"
#include "scgen/support/process.h"

namespace scgen::estimator {
namespace {

constexpr double kShortestClockNs = 1e-3;
// OpenSTA keeps slack in a float, so a longer period would swallow the path's delay.
constexpr double kLongestClockNs = 1e4;

}  // namespace

Session::Session(const Conditions& conditions) : conditions_(conditions) {
  if (!(conditions.clock_ns >= kShortestClockNs && conditions.clock_ns <= kLongestClockNs)) {
    refuse("the clock period must be from {} to {} ns, not {}", kShortestClockNs, kLongestClockNs,
           conditions.clock_ns);
  }
  if (conditions.liberty.empty()) refuse("an estimate needs a cell library; give --liberty FILE");
  Hasher hasher;
  for (const Path& path : conditions.liberty) {
    for (LibertyFile& file : read_liberty_file(path)) {
      hasher.add(file.text);
      for (const auto& [cell, fault] : file.faults) hasher.add(cell);
      files_.push_back(std::move(file));
    }
  }
  for (const std::string& pattern : conditions.dont_use) hasher.add("dont_use").add(pattern);
  library_key_ = hasher.add(abc_version()).hex();
}

std::string Session::key() const {
  const WireTechnology& wires = conditions_.wires;
  return fmt::format("{} {} {} {} {} {} {} {}", library_key_, conditions_.clock_ns,
                     static_cast<int>(conditions_.sram_cell), static_cast<int>(conditions_.level),
                     wires.ohm_per_um, wires.ff_per_um, wires.repeater_effort,
                     fmt::join(wires.track_pitches_um, ","));
}

std::string Session::run(const std::function<std::string(const Context&)>& job) const {
  const TempDir scratch;
  return run_isolated([&] {
    setenv("TMPDIR", std::filesystem::absolute(scratch.path()).c_str(), 1);
    dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO);  // the tools' lexers echo stray characters
    Library library = read_liberty(files_);
    prepare_for_synthesis(library, conditions_.dont_use);
    if (conditions_.level == Level::layout)
      library.wires = completed(conditions_.wires, library.wires, library.name);
    return job({conditions_, library, library_key_});
  });
}

}  // namespace scgen::estimator
