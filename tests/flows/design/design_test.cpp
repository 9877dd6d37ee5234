#include "scgen/flows/design/design.h"

#include <fstream>

#include "scgen/flows/design/design_file.h"
#include "scgen/support/process.h"
#include "tests/testing.h"

namespace scgen {
namespace {

TEST(DesignFile, Version1Opens) {
  const DesignSpec spec = parse_design_file(
      "version = 1\ndesign = 'LeNet5'\nlayers = ['MUX', 'apc', 'apc']\nweight_bits = "
      "'7,7,6'\nlength = 256\nweights = 'w.onnx'\n",
      "dir/d.toml");
  EXPECT_EQ(spec.arguments(),
            "lenet5 --layers mux,apc,apc --length 256 --weight-bits 7,7,6 --weights dir/w.onnx");
}

TEST(DesignFile, WhatIsWrittenReadsBack) {
  const TempDir folder;
  const DesignSpec spec{"net",
                        {{"model", folder / "a \"b\" \\é$[%41%.onnx"},
                         {"layers", "split,apc"},
                         {"input-scale", "0.004"},
                         {"length", "64"}}};
  write_file(folder / "d.toml", design_file_text(spec, folder.path()));
  EXPECT_EQ(expand({"net", {{"spec", folder / "d.toml"}}}).values, spec.values);
  EXPECT_EQ(expand({"net", {{"spec", folder / "d.toml"}, {"length", "8"}}}).values.at("length"),
            "8");
}

TEST(DesignFile, MistakesAreNamed) {
  const auto parse = [](const std::string& text) { return parse_design_file(text, "d.toml"); };
  EXPECT_REFUSED(parse("version = 1\nlenght = 3"),
                 "line 2: unknown key 'lenght'; did you mean 'length'?");
  EXPECT_REFUSED(parse("version = 1\nlength = 0"), "whole number from 1");
  EXPECT_REFUSED(parse("version = 1\nspec = 'd.toml'"), "unknown key 'spec'");
  EXPECT_REFUSED(parse("version = 2"), "has version 2");
  EXPECT_REFUSED(parse("length = 8"), "version = 1");
  EXPECT_REFUSED(parse("\ufef7version = 1"), "outside ASCII");
  EXPECT_REFUSED(parse("[=\n"), "line 1");
  EXPECT_REFUSED(parse("version = "), "line 1");
}

TEST(Verilog, IcarusYosysAndVerilatorAcceptEveryKindOfDesignInOneProject) {
  std::vector<DesignSpec> specs{
      {"apc", {{"inputs", "1"}}},
      {"mux-adder", {{"inputs", "1"}}},
      {"max-pool", {{"inputs", "1"}, {"segment", "1"}}},
      {"feb", {{"inputs", "3"}, {"adder", "mux"}, {"pooling", "average"}}},
      {"net",
       {{"topology", "6x6,c2k3p2,f3,f1,f2"},
        {"layers", "mux,apc,split,exact"},
        {"weight-bits", "1,3,2,4"}}},
      {"net",
       {{"topology", "6x6,c2k3p2,f3"},
        {"storage", "fixed"},
        {"pooling", "select"},
        {"sng", "weighted"}}}};
  for (const Block& block : blocks()) {
    DesignSpec& spec = specs.emplace_back(DesignSpec{block.name});
    for (const Parameter& parameter : block.parameters) {
      if (parameter.is_required) spec.values[parameter.name] = "6";
    }
  }
  const TempDir folder;
  std::ofstream all(folder / "all.v");
  for (std::size_t i = 0; i < specs.size(); ++i)
    write_verilog(all, *make_design(specs[i]).top, {"", fmt::format("d{}_", i)});
  all.close();
  for (const std::string command :
       {"iverilog -g2001 -Wall -o all.vvp all.v", "verilator --lint-only -Wno-MULTITOP all.v",
        "yosys -q -p 'hierarchy -check; proc; check -assert' all.v"}) {
    const CommandResult result = run_command({"sh", "-c", command}, folder.path());
    EXPECT_EQ(result.exit_code, 0) << command;
    // Newer versions of Verilator end with statistics.
    EXPECT_EQ(result.output.substr(0, result.output.find("- V e r i l a t i o n")), "") << command;
  }
}

}  // namespace
}  // namespace scgen
