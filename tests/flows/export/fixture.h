#pragma once

// Exports a design, and runs other people's tools on it.

#include <regex>

#include "scgen/flows/export/export.h"
#include "scgen/support/process.h"
#include "scgen/support/text.h"
#include "tests/testing.h"

namespace scgen {

namespace fs = std::filesystem;
using testing::HasSubstr;
using testing::Not;

inline const Values kGenericOnly{{"generic-only", "true"}};

inline Report export_to(const Path& folder, const DesignSpec& spec, Values options = {}) {
  options["out"] = folder.string();
  return export_design(make_design(spec), Settings(export_parameters(), options));
}

inline double figure(const Report& report, const std::string& key) {
  return std::get<double>(std::ranges::find(report.fields, key, &Field::key)->value);
}

inline double number_after(const std::string& text, const std::string& label) {
  const std::size_t at = text.rfind(label);
  if (at == std::string::npos) fail("no '{}' in: {}", label, text);
  return std::stod(text.substr(text.find(' ', at + label.size())));
}

class Export : public testing::Test {
 protected:
  [[nodiscard]] std::string text_of(const std::string& name) const {
    return read_file(out_ / name, "the file", 256 * kMiB);
  }

  [[nodiscard]] CommandResult simulate(std::vector<std::string> arguments) const {
    arguments.insert(arguments.begin(), {"sh", (out_ / "simulate.sh").string()});
    return run_command(arguments);
  }

  void expect_pass(const std::vector<std::string>& arguments) const {
    const CommandResult run = simulate(arguments);
    EXPECT_EQ(run.exit_code, 0) << join(arguments, " ") << '\n' << run.output;
    EXPECT_THAT(run.output, testing::AllOf(HasSubstr("PASS: "), Not(HasSubstr("FAIL"))));
  }

  void expect_fail(const std::vector<std::string>& arguments) const {
    const CommandResult run = simulate(arguments);
    EXPECT_EQ(run.exit_code, 1) << join(arguments, " ") << '\n' << run.output;
    EXPECT_THAT(run.output, testing::AllOf(HasSubstr("FAIL: "), Not(HasSubstr("PASS"))));
  }

  /// Inverts a data input of the first gate or cell after the text `from`.
  void alter_gate(const std::string& netlist, const std::string& from = "module ") const {
    static const std::regex gate(R"( g\d+ \((\w+, |.*?\.(a|d|A|A1|D)\())");
    std::string text = text_of(netlist + ".v");
    std::smatch match;
    ASSERT_NE(text.find(from), std::string::npos);
    ASSERT_TRUE(std::regex_search(text.cbegin() + text.find(from), text.cend(), match, gate));
    write_file(out_ / (netlist + ".v"), text.insert(match[0].second - text.cbegin(), "~"));
  }

  /// Both netlists pass, and neither does with a gate altered.
  void check_netlists(const std::string& simulator, const std::string& from = "module ") const {
    for (const std::string netlist : {"generic", "mapped"}) {
      expect_pass({simulator, netlist});
      alter_gate(netlist, from);
      expect_fail({simulator, netlist});
    }
  }

  [[nodiscard]] std::string run_tool(const std::vector<std::string>& words) const {
    const CommandResult run = run_command(words, out_);
    EXPECT_EQ(run.exit_code, 0) << run.output;
    EXPECT_THAT(run.output, Not(HasSubstr("Error")));
    return run.output;
  }
  [[nodiscard]] double yosys_area() const {
    return number_after(run_tool({"yosys", "-s", "yosys_area.ys"}), "':");
  }
  [[nodiscard]] double opensta_delay() const {
    return number_after(run_tool({"sta", "-exit", "opensta.tcl"}), "critical_path_ns");
  }

  /// Setup and hold, at every pin of those names.
  void expect_latch_checks_met(const std::string& pins) const {
    write_file(
        out_ / "checks.tcl",
        replace_all(text_of("opensta.tcl"), "report_checks -path_delay max -digits 4",
                    "report_checks -path_delay min_max -group_count 9999 -format end -digits 4 "
                    "-to [get_pins -hierarchical {" +
                        pins + "}]"));
    EXPECT_THAT(run_tool({"sta", "-exit", "checks.tcl"}),
                testing::AllOf(HasSubstr("max_delay/setup"), HasSubstr("min_delay/hold"),
                               HasSubstr("(MET)"), Not(HasSubstr("VIOLATED"))));
  }

  [[nodiscard]] std::map<std::string, std::string> all_files() const {
    std::map<std::string, std::string> files;
    for (const Path& file : fs::directory_iterator(out_))
      files[file.filename()] = text_of(file.filename());
    return files;
  }

  TempDir temp_;
  Path out_ = temp_ / "out";
};

}  // namespace scgen
