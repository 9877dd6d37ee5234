// An exported SAIF file, read as OpenSTA 3 reads it and held against mapped.v and Icarus.

#include <fstream>
#include <set>
#include <sstream>

#include "scgen/estimate/mapped_design.h"
#include "scgen/generators/block.h"
#include "scgen/support/process.h"
#include "scgen/support/text.h"
#include "tests/estimate/fixtures.h"

namespace scgen {
namespace {

constexpr double kClockPs = 20'000;

struct Rates {
  double duty = 0;
  double toggles = 0;  // a cycle

  bool operator==(const Rates&) const = default;
};

/// The NET entries, by paths such as "dut.g1.A".
std::map<std::string, Rates> read_saif(const Path& file) {
  const std::string text = replace_all(read_text(file, "the SAIF", 64 * kMiB), "\\", "");
  std::istringstream words(replace_all(replace_all(text, "(", " ( "), ")", " ) "));
  std::map<std::string, Rates> entries;
  std::vector<std::string> groups;
  std::vector<std::string> path;
  double duration = 0;
  for (std::string word; words >> word;) {
    if (word == ")") {
      if (groups.at(groups.size() - 1) == "INSTANCE") path.pop_back();
      groups.pop_back();
    }
    if (word != "(") continue;
    words >> groups.emplace_back();
    if (groups.back() == "INSTANCE") words >> path.emplace_back();
    if (groups.back() == "DURATION") words >> duration;
    if (groups.size() < 3 || groups[groups.size() - 3] != "NET") continue;
    Rates& rates = entries[join(path, ".") + '.' + groups[groups.size() - 2]];
    double number = 0;
    words >> number;
    if (groups.back() == "T1") rates.duty = number / duration;
    if (groups.back() == "TC") rates.toggles = number * kClockPs / duration;
  }
  EXPECT_TRUE(groups.empty());
  return entries;
}

/// The path of every cell pin in a netlist, with that of its net.
std::map<std::string, std::string> read_pins(const Path& file, const Estimate& estimate) {
  std::map<std::string, std::map<std::string, std::string>> modules;
  std::string module;
  std::ifstream lines(file);
  for (std::string line; std::getline(lines, line);) {
    std::ranges::replace_if(
        line, [](char c) { return c == '(' || c == ')' || c == ','; }, ' ');
    std::istringstream words(line);
    std::string type;
    std::string name;
    words >> type >> name;
    if (type == "module") {
      module = name;
    } else if (estimate.cell_counts.contains(type)) {
      for (std::string pin, net; words >> pin >> net;) modules[module][name + pin] = net;
    } else if (modules.contains(type) && name.starts_with('u')) {  // and not a port of that name
      for (const auto& [pin, net] : modules[type])
        modules[module][name + '.' + pin] = name + '.' + net;
    }
  }
  std::map<std::string, std::string> pins;
  for (const auto& [pin, net] : modules["dut"]) pins["dut." + pin] = "dut." + net;
  return pins;
}

class Saif : public testing::Test {
 protected:
  void write(const ModulePtr& top, Method method, const std::optional<Workload>& workload = {}) {
    const MappedDesign files = write_mapped_design(top, {{osu018()}, {}, kClockPs / 1000}, method,
                                                   workload, {"dut"}, folder.path());
    entries = read_saif(folder / files.saif);
    pins = read_pins(folder / files.verilog, files.estimate);
    std::set<std::string> cells;
    for (const auto& [pin, net] : pins) {
      cells.insert(pin.substr(0, pin.rfind('.')));
      ASSERT_TRUE(entries.contains(pin)) << pin;
      if (net.find('\'') == std::string::npos) {
        EXPECT_EQ(entries[pin], entries.at(net)) << pin;
      }
    }
    std::size_t estimated = 0;
    for (const auto& [cell, count] : files.estimate.cell_counts) estimated += count;
    EXPECT_EQ(cells.size(), estimated);
  }

  /// Each pin's rates in Icarus, on other random inputs.
  std::istringstream simulate(const Module& top) {
    std::string bench = "module bench; reg clk = 0; integer t, i;\n";
    std::vector<std::string> ports(top.clocked ? 1 : 0, ".clk(clk)");
    std::string stimulus;
    for (const Port& port : top.inputs) {
      bench += fmt::format("reg [{}:0] {};\n", port.nets.size() - 1, port.name);
      ports.push_back(fmt::format(".{0}({0})", port.name));
      stimulus +=
          fmt::format("{} = {};", port.name, port.name == "rst" ? "t == 0" : "$random >> 8");
    }
    std::vector<std::string> paths;
    for (const auto& [pin, net] : pins) paths.push_back(pin);
    bench += fmt::format(R"(dut dut({0}); wire [0:{1}] now = {{{2}}}; reg [0:{1}] last = 0;
      real ones [0:{1}], changes [0:{1}];
      initial begin
        for (t = 0; t < 4000; t = t + 1) begin
          {3} #1 for (i = 0; i <= {1}; i = i + 1) begin
            ones[i] = ones[i] + (now[i] === 1); changes[i] = changes[i] + (now[i] !== last[i]);
          end
          last = now; clk = 1; #1 clk = 0; #1;
        end
        for (i = 0; i <= {1}; i = i + 1) $display("%f %f", ones[i] / t, changes[i] / t);
      end endmodule)",
                         join(ports, ","), pins.size() - 1, join(paths, ","), stimulus);
    write_file(folder / "bench.v", bench);
    EXPECT_EQ(run_command({"iverilog", "bench.v", "mapped.v", "cells.v"}, folder.path()).output,
              "");
    return std::istringstream(run_command({"vvp", "a.out"}, folder.path()).output);
  }

  TempDir folder;
  std::map<std::string, Rates> entries;
  std::map<std::string, std::string> pins;
};

TEST_F(Saif, HasEveryPinOfABlockWithTheRatesThatIcarusFinds) {
  REQUIRE_FILE(osu018());
  for (const ModulePtr& top :
       {make_block("inner-product", {{"inputs", "9"}}), make_block("stanh", {{"states", "4"}})}) {
    write(top, Method::block);
    std::istringstream found = simulate(*top);
    for (const auto& [pin, net] : pins) {
      Rates rates;
      ASSERT_TRUE(found >> rates.duty >> rates.toggles);
      if (net == "dut.clk") rates = {0.5, 2};  // sampled once a cycle, it seems still
      EXPECT_NEAR(entries[pin].duty, rates.duty, 0.06) << pin;
      EXPECT_NEAR(entries[pin].toggles, rates.toggles, 0.04) << pin;
    }
  }
}

TEST_F(Saif, HasEveryPinInEveryUnitOfANetwork) {
  REQUIRE_FILE(osu018());
  const auto [top, workload] = test_network("4x4,c2k3p2,f2", Pool::max, {.length = 32});
  write(top, Method::roll_up, workload);
  int clock_pins = 0;
  for (const auto& [pin, net] : pins) {
    if (!net.ends_with(".clk")) continue;
    ++clock_pins;
    EXPECT_EQ(entries[pin], (Rates{0.5, 2})) << pin;
  }
  EXPECT_GT(clock_pins, 50);
}

}  // namespace
}  // namespace scgen
