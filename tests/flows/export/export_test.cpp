#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <regex>

#include "scgen/flows/cost/cost.h"
#include "scgen/netlist/port_widths.h"
#include "scgen/support/process.h"
#include "scgen/support/text.h"
#include "tests/flows/export/fixture.h"

namespace scgen {
namespace {

const DesignSpec kClockedBlock{"feb", {{"inputs", "4"}}};
const DesignSpec kSmallBlock{"apc", {{"inputs", "8"}}};

DesignSpec small_network(const std::string& storage) {
  return {"net",
          {{"topology", "4x4,c2k3p2,f3,f3"},
           {"layers", storage == "fixed" ? "split" : "mux,apc,exact"},
           {"length", "32"},
           {"weight-bits", "4"},
           {"storage", storage}}};
}

/// Latches, pixel registers and their clock gates. Its image takes longer to write than to run.
const DesignSpec kGatedNetwork{"net",
                               {{"topology", "4x4,c3k3p2,f5,f3"},
                                {"layers", "split,ternary,ternary"},
                                {"weight-bits", "3"},
                                {"pooling", "scan"},
                                {"length", "12"},
                                {"states", "1"},
                                {"storage", "latches"},
                                {"packing", "3"},
                                {"pixel-bits", "3"},
                                {"pixel-port", "1"}}};

DesignSpec example_of(const Block& block) {
  DesignSpec spec{block.name};
  std::string option;
  for (const std::string& word : split(block.example, ' ')) {
    if (word.starts_with("--")) option = word.substr(2);
    spec.values[option] = word.starts_with("--") ? "true" : word;
  }
  if (spec.values.contains("inputs") && std::stoi(spec.values["inputs"]) > 16)
    spec.values["inputs"] = "16";
  return spec;
}

class BlockExport : public Export, public testing::WithParamInterface<std::size_t> {};

TEST_P(BlockExport, PassesOnBothNetlistsAndFailsWithAGateAltered) {
  const DesignSpec spec = example_of(blocks()[GetParam()]);
  (void)export_to(out_, spec);
  check_netlists("icarus");
  if (std::getenv("SCGEN_LONG_TESTS") == nullptr) return;
  (void)export_to(out_, spec);
  check_netlists("verilator");
}

INSTANTIATE_TEST_SUITE_P(Every, BlockExport, testing::Range<std::size_t>(0, blocks().size()),
                         [](const auto& each) {
                           return replace_all(blocks()[each.param].name, "-", "_");
                         });

TEST_F(Export, ANetworkPassesWithEveryStorageAndFailsWithAGateAltered) {
  for (const DesignSpec& spec :
       {small_network("sram"), small_network("cells").with({{"pooling", "average"}}),
        small_network("fixed"),
        small_network("sram").with(
            {{"layers", "apc,split,mux"}, {"pooling", "average"}, {"packing", "3"}})}) {
    SCOPED_TRACE(spec.arguments());
    (void)export_to(out_, spec, {{"images", "2"}});
    check_netlists("icarus", "module layer2_score");
  }
}

TEST_F(Export, LatchesAndPixelRegistersPassInBothSimulatorsAndMeetTheirChecks) {
  REQUIRE_FILE(data_file("liberty/nangate45"));
  const Report ours = export_to(out_, kGatedNetwork);
  EXPECT_THAT(text_of("cells.v"),
              testing::AllOf(HasSubstr("module CLKGATE_X1"), HasSubstr("module DLH_X1")));
  EXPECT_NEAR(yosys_area() + figure(ours, "clock_tree_area_um2"), figure(ours, "area_um2"), 1e-1);
  EXPECT_THAT(ours.warnings, testing::Contains(HasSubstr("has half a cycle")));
  expect_latch_checks_met("*/D");
  expect_latch_checks_met("*/E");
  expect_pass({"verilator", "generic"});
  expect_pass({"verilator", "mapped"});
  check_netlists("icarus", "module layer2_score");
}

TEST_F(Export, ALatchAndAGateStandInForAMissingClockGate) {
  for (const DesignSpec& spec : {kGatedNetwork, kGatedNetwork.with({{"storage", "cells"},
                                                                    {"clock-gating", "true"},
                                                                    {"pixel-port", "5"}})}) {
    (void)export_to(out_, spec, {{"dont-use", "CLKGATE*"}});
    EXPECT_THAT(text_of("cells.v"), Not(HasSubstr("CLKGATE")));
    expect_pass({"icarus", "generic"});
    expect_pass({"icarus", "mapped"});
  }
}

// Made by: scgen train net --topology 28x28,c2k4p5,f10 --pooling select --length 32 --weight-bits 4
//          --sng weighted --epochs 3 --shift 0 --out tiny.onnx
TEST_F(Export, IcarusGetsOurScoresFromASmallTrainedNetworkOnTestImages) {
  REQUIRE_FILE(data_file("mnist"));
  const DesignSpec spec{"net",
                        {{"model", source_file("tests/flows/tiny.onnx")},
                         {"data", data_file("mnist")},
                         {"pooling", "select"},
                         {"length", "32"},
                         {"weight-bits", "4"},
                         {"sng", "weighted"},
                         {"packing", "8"}}};
  (void)export_to(out_, spec, {{"generic-only", "true"}, {"split", "test"}, {"images", "2"}});
  const CommandResult run = simulate({"icarus"});
  EXPECT_EQ(run.exit_code, 0) << run.output;
  EXPECT_THAT(run.output, testing::AllOf(HasSubstr("image 0: class 7"),
                                         HasSubstr("image 1: class 2"), HasSubstr("PASS: ")));
}

TEST_F(Export, EveryVariantOfABlockPassesInIcarus) {
  std::vector<DesignSpec> specs{{"apc", {{"inputs", "7"}, {"exact", "true"}}},
                                {"sng", {{"bipolar", "true"}}},
                                {"stanh", {{"states", "10"}, {"fifth", "true"}}},
                                {"avg-pool", {{"inputs", "3"}}},
                                {"max-pool", {{"max-count", "5"}}}};
  for (const char* adder : {"apc", "exact", "split", "or", "two-line"})
    specs.push_back({"inner-product", {{"inputs", "7"}, {"adder", adder}}});
  for (const char* adder : {"apc", "mux"}) {
    for (const char* pooling : {"max", "average"})
      specs.push_back({"feb", {{"inputs", "5"}, {"adder", adder}, {"pooling", pooling}}});
  }
  for (const DesignSpec& spec : specs) {
    SCOPED_TRACE(spec.arguments());
    (void)export_to(out_, spec, kGenericOnly);
    expect_pass({"icarus"});
  }
}

TEST_F(Export, VerilatorRunsBothNetlistsOfABlockAndOfANetwork) {
  for (const DesignSpec& spec : {small_network("sram"), kClockedBlock}) {
    (void)export_to(out_, spec);
    expect_pass({"verilator", "generic"});
    expect_pass({"verilator", "mapped"});
  }
  alter_gate("generic");
  expect_fail({"verilator", "generic"});
}

TEST_F(Export, TheCellModelsSurviveVerilatorsFaultyOptimisation) {
  (void)export_to(out_, {"feb", {{"inputs", "16"}}});
  expect_pass({"verilator", "mapped", "-fconst-bit-op-tree"});
}

TEST_F(Export, PreloadedSramsStandInForTheLoadPort) {
  DesignSpec spec = small_network("sram");
  spec.values["topology"] = "4x4,c2k3p2,f12,f3";  // filter numbers of two digits
  (void)export_to(out_, spec, {{"prefix", "filter7"}});
  expect_pass({"icarus", "generic", "-DSCGEN_PRELOAD"});
  expect_pass({"icarus", "mapped", "-DSCGEN_PRELOAD"});
  if (std::getenv("SCGEN_LONG_TESTS") != nullptr)
    expect_pass({"hierarchical", "generic", "-DSCGEN_PRELOAD"});
  write_file(out_ / "weights.hex",
             std::regex_replace(text_of("weights.hex"), std::regex(".\n"), "f\n"));
  expect_fail({"icarus", "generic", "-DSCGEN_PRELOAD"});
  expect_fail({"icarus", "generic"});
}

TEST_F(Export, UnknownOutputsAndMissingVectorsFail) {
  (void)export_to(out_, {"apc", {{"inputs", "16"}}}, kGenericOnly);
  const std::string verilog = text_of("generic.v");
  write_file(out_ / "generic.v", replace_all(verilog, "in[3]", "1'bx"));
  expect_fail({"icarus"});
  write_file(out_ / "generic.v", verilog);
  write_file(out_ / "expected.hex", text_of("expected.hex").substr(0, 30));
  EXPECT_THAT(simulate({"icarus"}).output, HasSubstr("has no line for cycle"));
}

TEST_F(Export, StockYosysAndOpenStaGiveABlocksAreaAndDelay) {
  for (const DesignSpec& spec : {DesignSpec{"apc", {{"inputs", "25"}}}, kClockedBlock}) {
    (void)export_to(out_, spec);
    const Report ours = cost_report(make_design(spec), Settings(condition_parameters(), {}));
    EXPECT_NEAR(yosys_area(), figure(ours, "area_um2"), 1e-2);
    EXPECT_NEAR(opensta_delay(), figure(ours, "critical_path_ns"), 1e-3);
  }
}

TEST_F(Export, StockYosysAndOpenStaGiveANetworksAreaAndDelay) {
  const Report ours = export_to(out_, small_network("sram"));
  EXPECT_NEAR(yosys_area() + figure(ours, "sram_area_um2") + figure(ours, "clock_tree_area_um2"),
              figure(ours, "area_um2"), 1e-1);
  const double delay_ns = figure(ours, "critical_path_ns");
  EXPECT_NEAR(opensta_delay(), delay_ns, 0.03 * delay_ns);  // ours takes each unit at its worst
}

TEST_F(Export, TheNetlistOfTheSynthesisScriptIsMappedAndCorrect) {
  (void)export_to(out_, {"apc", {{"inputs", "16"}}});
  EXPECT_GT(number_after(run_tool({"yosys", "-s", "yosys_synthesis.ys"}), "':"), 0);
  (void)run_tool(
      {"yosys", "-p", "read_liberty -ignore_miss_func cells_synthesis.lib; write_verilog all.v"});
  write_file(out_ / "own.f", "yosys_netlist.v\nall.v\n");
  expect_pass({"icarus", "own"});
}

TEST_F(Export, AnOpenStaThatReadsNoSaifPrintsNoPower) {
  (void)export_to(out_, kClockedBlock);
  EXPECT_THAT(run_tool({"sta", "-exit", "opensta_power.tcl"}),
              testing::AllOf(HasSubstr("use version 3"), Not(HasSubstr("Total"))));
}

TEST_F(Export, OpenRoadStartsFromTheMappedNetlistAndAllowsForItsMemories) {
  const auto variable = [&](const std::string& name) {
    write_file(out_ / "show.mk", "include openroad.mk\nall:\n\t@echo $(notdir $(" + name + "))\n");
    return std::string(trim(run_tool({"make", "-s", "-f", "show.mk"})));
  };
  (void)export_to(out_, kSmallBlock);
  EXPECT_EQ(variable("SYNTH_NETLIST_FILES"), "mapped.v");
  (void)export_to(out_, kSmallBlock, kGenericOnly);
  EXPECT_EQ(variable("SYNTH_NETLIST_FILES") + variable("VERILOG_FILES"), "generic.v");

  (void)export_to(out_, small_network("sram"));
  ASSERT_EQ(variable("SYNTH_NETLIST_FILES") + variable("VERILOG_FILES"), "mapped.v sram_models.v");
  // That flow's check looks at the memories after these steps.
  (void)run_tool({"yosys", "-q", "-p",
                  "read_liberty -lib cells_synthesis.lib; read_verilog mapped.v sram_models.v; "
                  "synth -flatten -top network -run :fine; json -o memories.json t:$mem*"});
  const auto memories = nlohmann::json::parse(text_of("memories.json"));
  int bits = 0;
  for (const auto& memory : memories["modules"]["network"]["cells"]) {
    const auto number = [&](const char* key) {
      return std::stoi(memory["parameters"][key].get<std::string>(), nullptr, 2);
    };
    bits += number("SIZE") * number("WIDTH");
  }
  EXPECT_GT(bits, 0);
  EXPECT_LE(bits, std::stoi(variable("SYNTH_MEMORY_MAX_BITS")));
}

TEST_F(Export, APortThatToolsMayRefuseGivesAWarning) {
  const auto warnings = [&](const std::string& inputs) {
    return port_width_warnings(*make_design({"apc", {{"inputs", inputs}}}).top);
  };
  EXPECT_THAT(warnings("65536"), testing::IsEmpty());
  EXPECT_THAT(export_to(out_, {"apc", {{"inputs", "65537"}}}, kGenericOnly).warnings,
              testing::Contains(HasSubstr("is 65537 bits wide")));
}

TEST_F(Export, TheSameArgumentsGiveTheSameBytesWhereverTheyGo) {
  (void)export_to(out_, kClockedBlock);
  const auto first = all_files();
  out_ = temp_ / "elsewhere";
  (void)export_to(out_, kClockedBlock, {{"no-cache", "true"}});
  EXPECT_TRUE(all_files() == first);

  const auto manifest = nlohmann::json::parse(text_of("manifest.json"));
  EXPECT_EQ(manifest["parameters"]["inputs"], kClockedBlock.values.at("inputs"));
  EXPECT_EQ(manifest["files"].size(), first.size());
  for (const auto& file : first) EXPECT_TRUE(manifest["files"].contains(file.first)) << file.first;
}

TEST_F(Export, HostileNamesAreRefusedAndLeaveNothing) {
  for (const std::string name : {"a\"b", "a'b", "$x", "a[exit]", "a b", "é", "a;b", "a\nb", "1a"}) {
    EXPECT_THROW((void)export_to(out_, kClockedBlock, {{"top", name}}), InputError) << name;
    EXPECT_THROW((void)export_to(out_, kClockedBlock, {{"prefix", name}}), InputError) << name;
  }
  EXPECT_REFUSED(export_to(out_, kClockedBlock, {{"top", "module"}}), "keyword");
  EXPECT_REFUSED(export_to(out_, kClockedBlock, {{"liberty", temp_ / "none.lib"}}), "none.lib");
  EXPECT_TRUE(fs::is_empty(temp_.path()));
}

TEST_F(Export, NamesThatTheTestbenchOrTheLibraryUsesDoNoHarm) {
  for (const std::string top : {"testbench", "dut", "inputs"}) {
    (void)export_to(out_, kSmallBlock, {{"top", top}});
    expect_pass({"icarus", "mapped"});
  }
  std::smatch cell;
  const std::string cells = text_of("cells.v");
  ASSERT_TRUE(std::regex_search(cells, cell, std::regex(R"(\nmodule (\w+))")));
  EXPECT_REFUSED(export_to(out_, kSmallBlock, {{"top", cell[1]}}), "name of a cell");
}

TEST_F(Export, HostilePathsAndPatternsReachNoScript) {
  const std::string hostile = "é \"a\" 'b' $(touch hit) [exec touch hit] @top@";
  (void)export_to(temp_ / "plain", kClockedBlock);
  fs::copy_file(temp_ / "plain/cells_timing0.lib", temp_ / (hostile + ".lib"));
  out_ = temp_ / hostile;
  const Report ours = export_to(out_, kClockedBlock,
                                {{"liberty", temp_ / (hostile + ".lib")}, {"dont-use", hostile}});
  for (const auto& [name, text] : all_files()) {
    const bool records_command = name == "README.md" || name == "manifest.json";
    EXPECT_EQ(text.find("touch hit) [exec touch hit] @top@") != std::string::npos, records_command)
        << name;
  }
  expect_pass({"icarus", "mapped"});
  EXPECT_NEAR(yosys_area(), figure(ours, "area_um2"), 1e-2);
  EXPECT_NEAR(opensta_delay(), figure(ours, "critical_path_ns"), 1e-3);
}

TEST_F(Export, FilesLeftFromAnEarlierExportAreNamed) {
  (void)export_to(out_, kClockedBlock);
  const Report second = export_to(out_, {"apc", {{"inputs", "16"}}}, kGenericOnly);
  EXPECT_THAT(second.warnings, testing::Contains(HasSubstr("mapped.v")));
}

TEST_F(Export, AFolderInAFilesPlaceIsRefusedBeforeAnythingIsWritten) {
  fs::create_directories(out_ / "vivado.tcl");
  EXPECT_REFUSED(export_to(out_, kClockedBlock, kGenericOnly), "is a folder");
  EXPECT_EQ(std::distance(fs::directory_iterator(out_), {}), 1);
}

}  // namespace
}  // namespace scgen
