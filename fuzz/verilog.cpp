// Preprocessed Verilog, up to the text that Yosys's parser gets.
// Links: scgen::estimate

#include "fuzz/harness.h"
#include "scgen/estimate/verilog/arrays.h"
#include "scgen/estimate/verilog/imports.h"
#include "scgen/estimate/verilog/respell.h"

namespace scgen::fuzz {

using namespace estimator;

std::vector<std::string> seeds() {
  return {R"(`file_push "top.sv"
package p; localparam W = 4; typedef enum {A, B} e;
  function [3:0] f(input v); return v; endfunction : f endpackage
(* keep *) module top import p::*; #(parameter int K [2] = '{1, 2})
    (input logic signed [W-1:0] a [0:3], b [4], output [1:0][3:0] y);
  logic [3:0] m [2][2]; /* synopsys translate_off */ real r; /* synopsys translate_on */
  part #4 u(.a(a[1:2]), .b); and g[3:0] (y[0], m[0][1], 4'h f);
  always_comb begin m = '{default: 0}; for (int i = 0; i < $size(a); ++i) m[i][0] += int'(b[i]); end
  ok: assert property (a[0]) else $error("no");
endmodule : top
module part(\a.b , bit); input \a.b , bit; endmodule
`file_pop
)"};
}

void consume(std::string_view bytes) {
  std::vector<Section> sections = sections_of(tokenise(bytes), true);
  std::vector<std::string> warnings;
  const std::string top = choose_top(sections, "", "top.sv", "top", warnings);
  sections = sections_for(top, std::move(sections));
  resolve_imports(sections);
  for (const Section& section : sections) {
    (void)placed_text_of(flatten_arrays(respell_system_verilog(section.tokens)));
  }
}

}  // namespace scgen::fuzz
