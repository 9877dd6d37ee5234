// Liberty files, up to the text that OpenSTA gets. That text must come through a second time as it
// is.
// Links: scgen::estimate

#include "fuzz/harness.h"
#include "scgen/estimate/liberty/liberty_file.h"
#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen::fuzz {

std::vector<std::string> seeds() {
  return {R"(// A licence
library (one) { time_unit : 1.0nS; leakage_power_unit : "100 pW" voltage_unit : "1000mV";
  capacitive_load_unit\
    ("1", ff); voltage_map (vdd!, "1.8"); default_wire_load : small
  /* a comment */ VDD = 1.8;
  cell ("a\"b") { area : 1 pin (A[3:0]) { function : !(A B) } };
  lu_table_template (t) { }
  power_lut_template (p) { }
  cell (d) { pin (y) { internal_power () { power (p) { values (1); } } } }
  cell (c) { rise_power (t) { } cell_rise (t) { index_1 (1, 2); values ("1, 2", \
    "3, 4"); } }
})",
          "library (one) { include_file (cells.lib); } library (two) { }"};
}

void consume(std::string_view bytes) {
  const auto read = [](const std::string& text) {
    return estimator::read_liberty_file("top.lib", [&](const Path& file) {
      return file == "cells.lib" ? "cell (included) { area : 1; }" : text;
    });
  };
  for (const estimator::LibertyFile& file : read(decode_text(bytes))) {
    try {
      if (read(file.text).at(0).text != file.text) fail("a second pass changes:\n{}", file.text);
    } catch (const InputError& error) {
      fail("a second pass refuses: {}", error.what());
    }
  }
}

}  // namespace scgen::fuzz
