#include <sstream>

#include "scgen/netlist/builder.h"
#include "scgen/netlist/elaborate.h"
#include "scgen/netlist/verilog.h"
#include "tests/testing.h"

namespace scgen {
namespace {

using testing::HasSubstr;
using testing::Not;

ModulePtr inverter(const char* name = "inverter") {
  Builder b(name);
  b.output("y", b.inv(b.input_bit("a")));
  return b.finish();
}

ModulePtr chain_of(const ModulePtr& first, const ModulePtr& second) {
  Builder b("chain");
  b.output("y", b.instance(second, "second", {b.instance(first, "first", {b.input("a", 1)})}));
  return b.finish();
}

std::string verilog_of(const ModulePtr& top, const VerilogOptions& options = {}) {
  std::ostringstream out;
  write_verilog(out, *top, options);
  return out.str();
}

void expect_fault(const Module& module, const char* message) {
  EXPECT_THAT([&] { check(module); },
              testing::ThrowsMessage<std::runtime_error>(HasSubstr(message)));
}

TEST(Check, FindsUndrivenAndDoublyDrivenNets) {
  Module module = *inverter();
  module.gates.push_back(module.gates[0]);
  expect_fault(module, "driven twice");
  module.gates.clear();
  expect_fault(module, "undriven");
}

TEST(Check, FindsWidthMismatches) {
  Module module = *chain_of(inverter(), inverter());
  module.instances[0].inputs.push_back(kZero);
  expect_fault(module, "widths");
  Builder b("top");
  EXPECT_ANY_THROW(b.instance(inverter(), "u", {b.input("a", 2)}));
}

TEST(Check, FindsALoopThroughInstancesButAllowsOneThroughAFlipFlop) {
  Builder b("delay");
  const Bus q = b.state(1);
  b.drive(q, b.input("a", 1));
  b.output("y", q);
  const auto ring = [](const ModulePtr& first, const ModulePtr& second) {
    Module module = *chain_of(first, second);
    module.instances[0].inputs = module.instances[1].outputs;
    return module;
  };
  Builder wire("through");
  wire.output("y", wire.input("a", 1));
  const ModulePtr through = wire.finish();
  expect_fault(ring(inverter(), inverter()), "combinational loop");
  expect_fault(ring(through, through), "combinational loop");
  EXPECT_NO_THROW(check(ring(inverter(), b.finish())));
}

TEST(Check, KeepsGatedClocksAndMasterLatchesFromBeingData) {
  const auto build = [](const auto& body) {
    return [body] {
      Builder b("m");
      const Bus in = b.input("in", 2);
      const Bus q = b.state(1);
      body(b, in[0], Bus{in[1]}, q);
      b.output("q", q);
      (void)b.finish();
    };
  };
  const auto fails = [](const char* words) {
    return testing::ThrowsMessage<std::exception>(testing::HasSubstr(words));
  };
  EXPECT_THAT(build([](Builder& b, Net enable, const Bus&, const Bus& q) {
                b.drive(q, Bus{b.gate_clock(enable)});
              }),
              fails("read as data"));
  EXPECT_THAT(build([](Builder& b, Net enable, const Bus& d, const Bus& q) {
                b.drive_gated(q, d, enable);
              }),
              fails("is no clock"));
  EXPECT_THAT(build([](Builder& b, Net enable, const Bus& d, const Bus& q) {
                b.drive_latches(q, d, kOne, b.gate_clock(enable));
              }),
              fails("no master on its clock"));
}

TEST(Builder, FoldsConstantsSharesGatesAndDropsUnusedOnes) {
  Builder b("top");
  const Bus x = b.input("x", 2);
  EXPECT_EQ(b.and2(x[0], kOne), x[0]);
  EXPECT_EQ(b.xnor2(x[0], x[0]), kOne);
  EXPECT_EQ(b.inv(b.nor2(kZero, x[1])), x[1]);
  EXPECT_EQ(b.or2(x[0], x[1]), b.or2(x[1], x[0]));
  b.output("y", b.xor2(x[0], x[1]));
  EXPECT_EQ(b.finish()->gates.size(), 1);
}

TEST(Elaborate, DissolvesModulesThatOnlyWire) {
  const ModulePtr top = chain_of(chain_of(inverter(), inverter()), inverter());
  const Elaboration design = elaborate(*top);
  ASSERT_EQ(design.units.size(), 3);
  EXPECT_EQ(design.units[1].path, "first.second");
  EXPECT_EQ(design.units[2].inputs, Bus{design.units[1].first_output});
  EXPECT_EQ(design.outputs[0].nets, Bus{design.units[2].first_output});
}

TEST(Verilog, WritesEqualModulesOnceAndRefusesUnequalNamesakes) {
  const std::string text = verilog_of(chain_of(inverter(), inverter()), {"mine", "p_"});
  EXPECT_EQ(text.find("module p_inverter"), text.rfind("module p_inverter"));
  EXPECT_THAT(text, HasSubstr("module mine ("));
  Builder b("inverter");
  b.output("y", b.input("a", 1));
  EXPECT_ANY_THROW(verilog_of(chain_of(inverter(), b.finish())));
}

TEST(Verilog, UsersTextCannotBreakIt) {
  const ModulePtr top = chain_of(inverter(), inverter());
  EXPECT_REFUSED(verilog_of(top, {"module"}), "keyword");
  EXPECT_REFUSED(verilog_of(top, {"inverter"}), "inside the design");
  for (const char* name : {"a b", "x$y", "a[0]", "\"", "1st", "é"}) {
    EXPECT_REFUSED(verilog_of(top, {name}), "not a Verilog name");
    EXPECT_REFUSED(verilog_of(top, {"", name}), "not a Verilog name");
  }
  EXPECT_THAT(verilog_of(top, {"", "", {"a\nmodule evil;"}}), Not(HasSubstr("\nmodule evil")));
}

}  // namespace
}  // namespace scgen
