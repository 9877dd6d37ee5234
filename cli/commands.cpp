#include <ostream>

#include "cli/command.h"
#include "cli/output.h"
#include "scgen/flows/accuracy/accuracy.h"
#include "scgen/flows/train/training.h"
#include "scgen/netlist/port_widths.h"
#include "scgen/support/error.h"

#ifdef SCGEN_ESTIMATE
#include "scgen/flows/cost/cost.h"
#include "scgen/flows/cost/verilog_cost.h"
#include "scgen/flows/export/export.h"
#include "scgen/flows/study/run.h"
#endif

namespace scgen {
namespace {

using Takes = Command::Takes;

/// The options that bear on the result, not on where it goes.
Values result_options(const Settings& settings) {
  Values values = settings.given();
  for (const char* name : {"output", "format", "plots", "shard"}) values.erase(name);
  return values;
}

/// A command that prints one report.
Command reporting(const std::string& name, Takes takes, std::string summary, std::string example,
                  const Parameters& parameters,
                  const std::function<Report(const Invocation&)>& make,
                  const std::string& usual_format = "text") {
  return {name,
          takes,
          std::move(summary),
          std::move(example),
          parameters + report_parameters(),
          [=](const Invocation& call) {
            Report report = make(call);
            Values options = result_options(call.settings);
            options.erase("no-cache");
            report.command = "scgen " + name +
                             (call.design.name.empty() ? "" : ' ' + call.design.arguments()) +
                             as_arguments(options);
            emit(call, report, usual_format);
            return 0;
          }};
}

Command printing(std::string name, std::string summary, std::string example,
                 std::string (*text)()) {
  return {std::move(name),
          Takes::nothing,
          std::move(summary),
          std::move(example),
          {output_parameter()},
          [=](const Invocation& call) {
            emit(call.settings, [&](std::ostream& out) { out << text(); });
            return 0;
          }};
}

int generate(const Invocation& call) {
  const Design design = make_design(call.design);
  const VerilogOptions options = verilog_options(design, call.settings);
  emit(call.settings, [&](std::ostream& out) { write_verilog(out, *design.top, options); });
  for (const std::string& warning : design.warnings) warn(warning);
  for (const std::string& warning : port_width_warnings(*design.top)) warn(warning);
  return 0;
}

#ifdef SCGEN_ESTIMATE

Report estimate_report(const Invocation& call) {
  const Settings& s = call.settings;
  if (call.design.name.empty() != s.has("verilog"))
    refuse("estimate takes either a design or --verilog FILE");
  if (s.has("verilog")) return verilog_cost_report(s);
  for (const char* option : {"param", "reset"}) {
    if (s.has(option)) refuse("--{} is for --verilog FILE; leave it out", option);
  }
  return cost_report(make_design(call.design), s);
}

int emit_study(const Invocation& call, const StudyResult& result) {
  emit(call, result.report);
  return result.complete ? 0 : 1;
}

Command study(const std::string& name, Takes takes, std::string summary, std::string example) {
  const Parameters shard{
      text("shard", "", "I/N: measure only share I of N, and write a file for 'scgen merge'")};
  return {name,
          takes,
          std::move(summary),
          std::move(example),
          study_parameters(name) + shard + report_parameters(),
          [=](const Invocation& call) {
            const StudyRequest request{name, call.design, result_options(call.settings)};
            if (!call.settings.has("shard")) return emit_study(call, run_study(request));
            const std::string file = run_shard(request, Shard::parse(call.settings.text("shard")));
            emit(call.settings, [&](std::ostream& out) { out << file; });
            emit_further(call, {"Shard " + call.settings.text("shard") + " of a study"});
            return 0;
          }};
}

std::vector<Command> cost_commands() {
  return {
      reporting("estimate", Takes::optional_design,
                "area, delay and power of a design, or of your own Verilog",
                "apc --inputs 256 --format json",
                condition_parameters() + verilog_parameters() +
                    Parameters{flag("flat",
                                    "synthesise a small network whole, as a check on the roll-up")},
                estimate_report),
      reporting("sram", Takes::nothing, "area, access time, energy and leakage of a 45 nm SRAM",
                "--words 512 --bits 64", sram_parameters(),
                [](const Invocation& call) { return sram_report(call.settings); }),
      reporting(
          "report", Takes::design, "one HTML page of a design's accuracy and cost",
          "lenet5 --config best -o best.html",
          accuracy_parameters("test") +
              Parameters{flag("confusion", "networks: add the confusion matrix")} +
              condition_parameters(),
          [](const Invocation& call) {
            return design_report(make_design(call.design), call.settings);
          },
          "html"),
      reporting("export", Takes::design,
                "netlists, constraints, a testbench and scripts for other tools",
                "feb --inputs 25 --out feb25", export_parameters(),
                [](const Invocation& call) {
                  return export_design(make_design(call.design), call.settings);
                }),
      study(
          "sweep", Takes::design_lists,
          "accuracy and cost over lists (16,25) and ranges (3..8, 16..64:16, 16..256x2) of options",
          "feb --inputs 16..256x2 --adder mux,apc --format csv"),
      study("explore", Takes::design_lists, "the Pareto front of a network, by the paper's search",
            "lenet5 --layers mux,apc,apc/apc,apc,apc --pooling average --out front"),
      study("reproduce", Takes::nothing, "the paper's tables and figures beside ours",
            "--table 2 --format latex"),
      {"merge", Takes::files,
       "the report of a sweep, exploration or reproduction that ran in shards",
       "part1.json part2.json --format csv", report_parameters(),
       [](const Invocation& call) {
         return emit_study(call, merge_shards({call.files.begin(), call.files.end()}));
       }},
  };
}

#else

std::vector<Command> cost_commands() {
  std::vector<Command> absent;
  for (const std::string name :
       {"estimate", "sram", "report", "export", "sweep", "explore", "reproduce", "merge"}) {
    absent.push_back(
        {name, Takes::nothing, "not in this build; configure with -DSCGEN_ESTIMATE=ON"});
  }
  return absent;
}

#endif

}  // namespace

const std::vector<Command>& commands() {
  static const std::vector<Command> all = [] {
    std::vector<Command> list{
        {"", Takes::design, "write a design as gate-level Verilog", "apc --inputs 256 > apc256.v",
         naming_parameters() + Parameters{output_parameter()}, generate},
        reporting("simulate", Takes::design,
                  "a block's error against its ideal function, or a network's on images",
                  "lenet5 --config 6 --confusion", simulate_parameters(),
                  [](const Invocation& call) {
                    return accuracy_report(make_design(call.design), call.settings);
                  }),
        reporting("train", Takes::design, "train a network's weights for its circuit, with PyTorch",
                  "lenet5 --config 6 --trained none --out mine.onnx", training_parameters(),
                  [](const Invocation& call) { return train(call.design, call.settings); })};
    for (Command& command : cost_commands()) list.push_back(std::move(command));
    list.push_back(printing("manual", "the man page", "| man -l -", manual_page));
    list.push_back(printing("completion", "the completion script for bash",
                            "-o ~/.scgen-completion.bash", bash_completion));
    return list;
  }();
  return all;
}

}  // namespace scgen
