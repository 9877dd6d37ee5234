#include "tests/flows/design/typed.h"
#include "tests/flows/export/fixture.h"

namespace scgen {
namespace {

/// Both kinds of buffer, folds that divide nothing, and two macros side by side.
const DesignSpec kFolded = typed(
    "net --topology 6x6,c12k1,c2k1p2,f3 --layers ternary --states 1 --length 4 --pooling scan "
    "--pixel-bits 2 --pixel-port 5 --packing 16 --storage macro --fold 38,9,2");
const Values kTwoImages{{"images", "2"}};

double slowest_access_ns(const std::string& list) {
  double slowest = 0;
  for (const std::string& line : split(list, '\n')) {
    if (line.starts_with("sram")) slowest = std::max(slowest, std::stod(split(line, ',')[7]));
  }
  return slowest;
}

TEST_F(Export, AFoldedNetworkPassesInBothSimulatorsOnBothNetlists) {
  REQUIRE_FILE(data_file("liberty/nangate45"));
  const Report ours = export_to(out_, kFolded, kTwoImages);
  ASSERT_THAT(text_of("generic.v"),
              testing::AllOf(HasSubstr(" input_macro0 "), HasSubstr(" weight_macro1 "),
                             HasSubstr("module layer1_buffer_word")));
  EXPECT_NEAR(yosys_area() + figure(ours, "clock_tree_area_um2") + figure(ours, "sram_area_um2"),
              figure(ours, "area_um2"), 1e-1);
  EXPECT_NEAR(opensta_delay() / figure(ours, "critical_path_ns"), 1, 0.1);
  write_file(out_ / "macro.tcl", replace_all(text_of("opensta.tcl"), "-path_delay max",
                                             "-from [get_cells */memory] -path_delay max"));
  const double access_ns = slowest_access_ns(text_of("macros.csv"));
  EXPECT_THAT(number_after(run_tool({"sta", "-exit", "macro.tcl"}), "critical_path_ns"),
              testing::AllOf(testing::Ge(access_ns), testing::Lt(access_ns + 0.2)));
  expect_pass({"verilator", "generic"});
  expect_pass({"verilator", "mapped"});
  check_netlists("icarus", "module layer2_score");
}

TEST_F(Export, AMacroWhoseWordComesACycleLateFailsAndSoDoesOneThatIgnoresItsMask) {
  (void)export_to(out_, kFolded, {{"generic-only", "true"}, {"images", "2"}});
  const std::string models = text_of("sram_models.v");
  ASSERT_THAT(models, HasSubstr("{1'bx}"));
  expect_pass({"icarus", "generic"});
  write_file(out_ / "sram_models.v",
             replace_all(models, "assign word = last_read;",
                         "reg [255:0] late; always @(posedge clk) late <= last_read; "
                         "assign word = late;"));
  expect_fail({"icarus", "generic"});
  write_file(out_ / "sram_models.v",
             std::regex_replace(models, std::regex(R"( && mask\S*\))"), ")"));
  expect_fail({"icarus", "generic"});
}

TEST_F(Export, FoldedLatchesAndFixedWeightsPassToo) {
  for (const char* storage : {"latches --fold 3,2,2", "fixed --fold 3,1,1"}) {
    (void)export_to(out_,
                    typed(std::string("net --topology 4x4,c2k2,f3,f3 --length 12 --weight-bits 3 "
                                      "--states 1 --storage ") +
                          storage),
                    kGenericOnly);
    expect_pass({"icarus", "generic"});
  }
}

TEST_F(Export, OpenRoadTakesTheMemoriesAsMacros) {
  (void)export_to(out_, kFolded, {{"generic-only", "true"}, {"images", "1"}, {"prefix", "a_"}});
  write_file(out_ / "show.mk",
             "include openroad.mk\nall:\n\t@echo $(notdir $(VERILOG_FILES) $(ADDITIONAL_LEFS) "
             "$(ADDITIONAL_LIBS))\n");
  EXPECT_EQ(trim(run_tool({"make", "-s", "-f", "show.mk", "MACRO_LEFS=own.lef"})),
            "generic.v macro_wrappers.v own.lef macros.lib");
  EXPECT_THAT(run_command({"make", "-s", "-f", "show.mk"}, out_).output, HasSubstr("MACRO_LEFS"));
  (void)run_tool({"yosys", "-q", "-p",
                  "read_liberty -lib macros.lib; read_verilog generic.v macro_wrappers.v; "
                  "hierarchy -check -top a_network; select -assert-count 2 t:a_sram_*_macro"});
}

}  // namespace
}  // namespace scgen
