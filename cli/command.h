#pragma once

#include <functional>
#include <string>
#include <vector>

#include "scgen/flows/design/design.h"

namespace scgen {

struct Invocation {
  DesignSpec design;  // nameless if none was given
  Settings settings;  // of the command's own parameters
  std::vector<std::string> files;
  std::vector<std::string> further_outputs;  // of --also, which no result records
};

struct Command {
  enum class Takes { nothing, design, optional_design, design_lists, files };

  std::string name;  // "" writes a design's Verilog
  Takes takes = Takes::nothing;
  std::string summary;
  std::string example;  // after `scgen NAME`
  Parameters parameters;
  std::function<int(const Invocation&)> run;  // returns the exit code

  [[nodiscard]] bool takes_design() const {
    return takes != Takes::nothing && takes != Takes::files;
  }
};

/// The nameless one first.
[[nodiscard]] const std::vector<Command>& commands();

/// Parses what follows the command and the design's name.
[[nodiscard]] Invocation parse(const Command& command, const std::string& design,
                               const std::vector<std::string>& arguments);

[[nodiscard]] std::string overview();
[[nodiscard]] std::string help(const Command& command, const std::string& design);
[[nodiscard]] std::string manual_page();
[[nodiscard]] std::string bash_completion();

}  // namespace scgen
