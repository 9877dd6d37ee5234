// Shard files of a sweep, from their bytes to the merged report in each format.
// Links: scgen::flows

#include "fuzz/harness.h"
#include "scgen/flows/study/run.h"
#include "scgen/report/render.h"
#include "scgen/support/text.h"

namespace scgen::fuzz {

std::vector<std::string> seeds() {
  return {R"({"shard_version": 1, "inputs": {"build": "01", "options": "23"},
"request": {"command": "sweep", "design": "apc", "design_options": {"inputs": "2,3"},
            "options": {"measure": "accuracy"}},
"results": {
  "simulate apc --inputs 2":
    {"values": {"error_percent": 1.5}, "notes": ["A note."], "warnings": ["a doubt"], "error": ""},
  "simulate apc --inputs 3": {"values": {}, "notes": [], "error": "a cause"}}})"};
}

void consume(std::string_view bytes) {
  // These would read or write the files that the input names.
  for (const char* word : {"explore", "spec"}) {
    if (decode_text(bytes).find(word) != std::string::npos) return;
  }
  const Path file = scratch() / "part.json";
  write_file(file, bytes);
  const Report report = merge_shards({file, file}).report;
  for (const Format format :
       {Format::text, Format::json, Format::csv, Format::markdown, Format::latex}) {
    (void)render(report, format);
  }
}

}  // namespace scgen::fuzz
