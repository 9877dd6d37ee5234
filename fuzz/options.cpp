// Options' values with their lists and ranges: a design's name, then a name and a value a line.
// Links: scgen::flows

#include "fuzz/harness.h"
#include "scgen/flows/study/combinations.h"
#include "scgen/flows/study/measurer.h"
#include "scgen/support/text.h"

namespace scgen::fuzz {

std::vector<std::string> seeds() {
  return {"feb\ninputs 16..256x2\nadder MUX,apc\npooling avg\nshard 2/8",
          "stanh\nstates 2..20:6\nrange 1/10,0.5..1:0.25",
          "lenet5\nconfig 6,best\nweight-bits 7,7,6/5,5,4\ninput-offset -1..+1"};
}

void consume(std::string_view bytes) {
  DesignSpec design;
  for (const std::string& line : split(bytes, '\n')) {
    const std::size_t space = line.find(' ');
    const std::string name = line.substr(0, space);
    if (space == std::string::npos) {
      design.name = name;
    } else if (name == "shard") {
      (void)Shard::parse(line.substr(space));
    } else if (name != "spec") {  // that would read a file
      design.values[name] = line.substr(space + 1);
    }
  }
  (void)expand(combinations_of(design).points.back()).arguments();
}

}  // namespace scgen::fuzz
