#include "scgen/estimate/liberty/liberty_file.h"
#include "scgen/support/text.h"
#include "tests/estimate/fixtures.h"

namespace scgen {
namespace {

using testing::Contains;
using testing::HasSubstr;

/// The toy library with every `from` replaced.
std::string toy_with(const std::string& from, const std::string& to,
                     const std::string& text = toy_library()) {
  EXPECT_THAT(text, HasSubstr(from));
  return replace_all(text, from, to);
}

/// The toy library with more statements before its cells.
std::string toy_after(const std::string& statements) {
  return toy_with("cell (ant)", statements + "\ncell (ant)");
}

class Liberty : public testing::Test {
 protected:
  /// An inverter, a NAND and a flip-flop in a row.
  Estimate on(const std::string& library) {
    write_file(folder / "my.lib", library);
    write_file(
        folder / "row.v",
        "module row (input clk, a, b, output y); wire n, d;\n"
        "ant u1 (.A(a), .Y(n)); cat u2 (.A(n), .B(b), .Y(d)); dog u3 (.A(clk), .B(d), .Y(y));"
        "endmodule\n");
    return estimate_verilog(folder / "row.v", "", {{folder / "my.lib"}});
  }

  Estimate synthesised_on(const std::string& library,
                          const std::vector<std::string>& dont_use = {}) {
    write_file(folder / "my.lib", library);
    write_file(
        folder / "and.v",
        "module m (input clk, a, b, output reg y); always @(posedge clk) y <= a & b; endmodule");
    return estimate_verilog(folder / "and.v", "", {{folder / "my.lib"}, dont_use});
  }

  void expect_like_the_toy(const std::vector<std::string>& libraries) {
    const Estimate plain = on(toy_library());
    EXPECT_EQ(plain.total.area_um2, 1 + 3 + 7);
    EXPECT_NEAR(plain.total.leakage_uw, 3e-3, 1e-9);
    for (const std::string& library : libraries) {
      SCOPED_TRACE(library.substr(0, 600));
      const Estimate other = on(library);
      EXPECT_EQ(other.total.area_um2, plain.total.area_um2);
      EXPECT_FLOAT_EQ(other.critical_path_ns, plain.critical_path_ns);
      EXPECT_FLOAT_EQ(other.total.internal_uw, plain.total.internal_uw);
      EXPECT_FLOAT_EQ(other.total.switching_uw, plain.total.switching_uw);
      EXPECT_FLOAT_EQ(other.total.leakage_uw, plain.total.leakage_uw);
      EXPECT_THAT(other.warnings, testing::IsEmpty());
    }
  }

  TempDir folder;
};

TEST_F(Liberty, GivesTheSameFiguresInEverySpellingOfItsUnits) {
  expect_like_the_toy({
      toy_with("\"1ps\"", "\"1.0ps\""),
      toy_with("\"1ps\"", "\"0.001 nS\""),
      toy_with("\"1ps\"", "1000fs"),
      toy_with("values (\"100\")", "values (\"1\")", toy_with("\"1ps\"", "\"0.1ns\"")),
      toy_with("\"1V\"", "\"1000mV\""),
      toy_with("\"1pW\"", "\"1.0 pw\""),
      toy_with("power : 1000", "power : 0.1", toy_with("\"1pW\"", "\"1e-8W\"")),
      toy_with("(1, pf)", "(\"1000.0\", \"fF\")"),
      toy_with("(1, pf)", "(0.001, nf)"),
  });
  for (const char* unit : {"3ns", "1nW", "ns", "-1ns", "nans", "1e99s"})
    EXPECT_REFUSED(on(toy_with("1ps", unit)), "line 1: the time_unit");
  EXPECT_REFUSED(on(toy_with("(1, pf)", "(1)")), "line 2: the capacitive_load_unit");
}

TEST_F(Liberty, GivesTheSameFiguresInTheSyntaxThatVendorsUse) {
  expect_like_the_toy({
      "// A */ comment\n" + toy_with("area : 3;", "area : 3 // um2\n"),
      toy_with(";", " "),
      toy_with("}", "};\f"),
      toy_with(" (", "\\  \n("),
      toy_with("\"!(A&B)\"", "!(A & B)"),
      toy_with("clocked_on : \"A\"", "clocked_on : (A)"),
      toy_with("(\"100\")", "(100,)"),
      toy_with("area : 7", "area : +7.e0"),
      toy_with("area :", "scaling_factors : lost; area :"),
      toy_after("voltage_map (vdd!, \"2\"); revision : .1.2; comment : \"two\nlines \\\" \";"),
      toy_after("input_voltage (cmos) { vil : 0.3*VDD; vimax : VDD+0.5; }"),
      toy_after("cell (odd) { pin (A:B) { direction : input; } }"),
      toy_after("cell (odd) { pin (A) { timing () { rise_constraint (lost) { values (1); } } } }"),
  });
}

TEST_F(Liberty, GivesTheSameFiguresForEquivalentWaysToStateEnergyAndDelay) {
  const std::string only_rise = toy_with("fall_power (scalar) { values (\"0.03\"); }", "");
  expect_like_the_toy({
      toy_with("rise_power (scalar) { values (\"0.01", "power (scalar) { values (\"0.02",
               only_rise),
      toy_with("internal_power () { related_pin : \"A\";", "internal_power () {",
               toy_with("internal_power () { related_pin : \"B\";", "other () {")),
      toy_with(" cell_leakage_power : 1000;", "", toy_after("default_cell_leakage_power : 1000;")),
      toy_with("delay_model : table_lookup;", "lu_table_template (unused) { }"),
  });
}

TEST_F(Liberty, MayBeIncludedFromItsFolderOrJoinedIntoOneFile) {
  const std::string whole = toy_library();
  const std::size_t first = whole.find("cell (ant)");
  const std::size_t third = whole.find("cell (cat)");
  const std::string header = whole.substr(0, first);
  write_file(folder / "some cells.lib", whole.substr(first, third - first));
  expect_like_the_toy(
      {header + "include_file (\"some cells.lib\");\n" + whole.substr(third),
       whole.substr(0, third) + "}\n" + toy_with("(toy)", "(rest)", header) + whole.substr(third)});
  EXPECT_REFUSED(on(toy_after("include_file (gone.lib);")), "gone.lib");
  EXPECT_REFUSED(on(toy_after("include_file (my.lib);")), "8 levels");
}

TEST_F(Liberty, KeepsItsLicenceAndLosesItsDefaultWireLoad) {
  write_file(folder / "my.lib", "/* Terms */\n" + toy_after("default_wire_load : small;"));
  const std::string text = estimator::read_liberty_file(folder / "my.lib").at(0).text;
  EXPECT_THAT(text, testing::StartsWith("/* Terms */\n"));
  EXPECT_THAT(text, testing::Not(HasSubstr("wire_load")));
}

TEST_F(Liberty, WarnsOfEveryGapThatMakesAFigureWrong) {
  const Estimate no_unit = on(toy_with("leakage_power_unit : \"1pW\";", ""));
  EXPECT_EQ(no_unit.total.leakage_uw, 0);
  EXPECT_THAT(no_unit.warnings, Contains(HasSubstr("no leakage")));
  for (const auto& [library, warning] : {
           std::pair{toy_with("capacitive_load_unit (1, pf);", ""), "pF is assumed"},
           {toy_with("capacitance : 0.002;", ""), "no pin capacitance"},
           {toy_with("internal_power", "other_power"), "no internal energy"},
       }) {
    EXPECT_THAT(on(library).warnings, Contains(HasSubstr(warning)));
  }
}

TEST_F(Liberty, IsRefusedIfAUsedCellCannotBeRead) {
  const auto with_axis = [](const std::string& index, const std::string& values) {
    return toy_with("cell_rise (scalar) { values (\"100", "cell_rise (two) { values (\"" + values,
                    toy_after("lu_table_template (two) { variable_1 : input_net_transition;"
                              " index_1 (\"" +
                              index + "\"); }"));
  };
  expect_like_the_toy({with_axis("1, 2", "100, 100")});
  EXPECT_REFUSED(on(with_axis("1, 2", "100")), "1 values where its axes need 2");
  EXPECT_REFUSED(on(with_axis("1, 2", "100, nan")), "no number");
  EXPECT_REFUSED(on(with_axis("2, 2", "100, 100")), "index_1 of rising numbers");
  EXPECT_REFUSED(on(with_axis("1, two", "100, 100")), "index_1 of rising numbers");
  EXPECT_REFUSED(on(toy_with("area : 3", "area : three")), "cell cat cannot be read");
  EXPECT_REFUSED(on(toy_with("related_pin : \"B", "related_pin : \"C")), "port C not found");
  EXPECT_REFUSED(on(toy_with("cell_rise (scalar)", "cell_rise (lost)")),
                 "no lu_table_template 'lost'");
  EXPECT_REFUSED(on(toy_with("fall_power (scalar)", "fall_power (lost)")),
                 "no power_lut_template 'lost'");
  EXPECT_REFUSED(on(toy_with("cell_rise", "rise_propagation")), "old form");
  EXPECT_REFUSED(on(toy_with("timing ()", "other ()")), "no delays");
}

TEST_F(Liberty, HonoursVoltageUnitsAndSupplies) {
  const std::string mapped =
      toy_with("area :", "pg_pin (P) { voltage_name : VDD; pg_type : primary_power; } area :",
               toy_after("voltage_map (HIGH, 5); voltage_map (VDD, 2);"));
  const auto in_millivolts = [](const std::string& text) {  // energies are in pF times mV squared
    return toy_with("0.03", "3e4", toy_with("0.01", "1e4", toy_with("\"1V\"", "1mV", text)));
  };
  expect_like_the_toy({
      in_millivolts(toy_with("nom_voltage : 2", "nom_voltage : 2000")),
      in_millivolts(toy_with("VDD, 2", "VDD, 2000", mapped)),
      toy_with("nom_voltage : 2;", "", mapped),
      toy_with("nom_voltage : 2", "nom_voltage : 3", mapped),
      toy_with("nom_voltage : 2", "nom_voltage : V; V = 2"),
      toy_with("nom_voltage : 2;", "power_supply () { power_rail (VDD, 2); }"),
  });
  EXPECT_REFUSED(on(toy_with("nom_voltage : 2;", "")), "no supply voltage");
}

TEST_F(Liberty, GivesTheSameFiguresInAnyOrderOfItsStatements) {
  const std::string tabled =
      toy_with("cell_rise (scalar) { values (\"100\");",
               "cell_rise (t) { values (\"100, 100\"); index_1 (\"1, 2\");",
               toy_with("capacitance : 0.002;",
                        "rise_capacitance : 0.002; fall_capacitance : 0.002; capacitance : 9;"));
  const std::size_t first = tabled.find("delay_model");
  const std::size_t cells = tabled.find("cell (ant)");
  const std::string late =
      "default_operating_conditions : c; operating_conditions (c) { voltage : 2; }"
      "lu_table_template (t) { index_1 (\"5, 6\"); variable_1 : input_net_transition; }" +
      toy_with("nom_voltage : 2", "nom_voltage : 1", tabled.substr(first, cells - first));
  expect_like_the_toy(
      {tabled.substr(0, first) + tabled.substr(cells, tabled.rfind('}') - cells) + late + '}'});
}

TEST_F(Liberty, IsScaledByItsKFactors) {
  const std::string derated = toy_after(
      "nom_temperature : 25; default_operating_conditions : hot;"
      "operating_conditions (hot) { voltage : 2; temperature : 125; }"
      "k_temp_cell_rise : 0.01; k_temp_cell_fall : 0.01; k_temp_internal_power : 0.02;"
      "k_temp_cell_leakage_power : 0.03; k_volt_cell_rise : 9;"
      "scaling_factors (own) { k_temp_cell_leakage_power : 0.09; }");
  const Estimate plain = on(toy_library());
  const Estimate hot = on(derated);
  EXPECT_FLOAT_EQ(hot.critical_path_ns, 2 * plain.critical_path_ns);
  EXPECT_FLOAT_EQ(hot.total.internal_uw, 3 * plain.total.internal_uw);
  EXPECT_FLOAT_EQ(hot.total.leakage_uw, 4 * plain.total.leakage_uw);
  EXPECT_FLOAT_EQ(
      on(toy_with("area : 3;", "area : 3; scaling_factors : own;", derated)).total.leakage_uw,
      (4 + 10 + 4) * 1e-3);
}

TEST_F(Liberty, IsNeverMixedWithAnotherCorner) {
  const std::string toy = toy_library();
  expect_like_the_toy({toy + toy});
  EXPECT_REFUSED(on(toy + toy_with("nom_voltage : 2", "nom_voltage : 1")), "different corners");
  EXPECT_REFUSED(on(toy_after("nom_temperature : 0;") + toy_after("nom_temperature : 125;")),
                 "different corners");
  EXPECT_REFUSED(on(toy + toy_with("(\"100\")", "(\"50\")")), "differ in the cell ant");
}

TEST_F(Liberty, SaysWhatBarsACellThatSynthesisNeeds) {
  const std::string toy = toy_library();
  EXPECT_REFUSED(synthesised_on(toy_with("area : 1;", "")), "inverter: ant has no area");
  EXPECT_REFUSED(synthesised_on(toy_with("timing ()", "other ()")), "no delays");
  EXPECT_REFUSED(synthesised_on(toy_with("function", "other")), "no `function`");
  EXPECT_REFUSED(synthesised_on(toy_with("area : 2;", "dont_use : true;")),
                 "buffer: bee is marked dont_use");
  EXPECT_REFUSED(synthesised_on(toy, {"c?t"}), "OR gate: cat is on the do-not-use list");
  EXPECT_REFUSED(synthesised_on(toy, {"dog"}), "flip-flop: dog is on the do-not-use list");
  EXPECT_REFUSED(synthesised_on(toy.substr(0, toy.find("cell (dog)")) + '}'),
                 "flip-flop; give all of its files");
}

TEST_F(Liberty, IsRefusedIfMissingTruncatedOrSomethingElse) {
  EXPECT_REFUSED(estimator::read_liberty_file(folder / "none.lib"), "none.lib");
  EXPECT_REFUSED(estimator::read_liberty_file(folder / "cells.db"), "give its .lib file");
  const std::string whole = toy_library();
  Random random(1);
  for (int trial = 0; trial < 200; ++trial) {
    EXPECT_REFUSED(on(whole.substr(0, random.below(whole.size() - 2))), "my.lib");
  }
  EXPECT_REFUSED(on(whole + '}'), "is not Liberty");
  EXPECT_REFUSED(on("module top; endmodule"), "is not Liberty");
  EXPECT_REFUSED(on(toy_after(replace_all(std::string(40, 'x'), "x", "a () {"))),
                 "nested too deeply");
}

}  // namespace
}  // namespace scgen
