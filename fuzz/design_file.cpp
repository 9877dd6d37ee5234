// Design files, from their bytes to their options.
// Links: scgen::flows

#include "scgen/flows/design/design_file.h"

#include "fuzz/harness.h"
#include "scgen/support/text.h"

namespace scgen::fuzz {

std::vector<std::string> seeds() {
  return {
      "version = 1\ndesign = 'lenet5'\nconfig = 6\nlayers = ['mux', 'apc']\nweight_bits = [7, 6]\n",
      "\xef\xbb\xbfversion = 1\r\nmodel = \"m.onnx\"\r\ninput_scale = 0.5\r\ninput_offset = "
      "'1/3'\r\n",
      "version = 1\ndesign = \"apc\"\ninputs = 0x10\nexact = true\n"};
}

void consume(std::string_view bytes) {
  (void)design_file_text(parse_design_file(decode_text(bytes), "folder/design.toml"), "folder");
}

}  // namespace scgen::fuzz
