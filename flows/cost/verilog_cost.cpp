#include "scgen/flows/cost/verilog_cost.h"

#include "scgen/estimate/verilog/verilog.h"
#include "scgen/flows/cost/cost.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

std::string listed(const std::vector<std::string>& names) {
  return names.empty() ? "none" : join(names, ", ");
}

Report report_for(const VerilogRequest& request, const Settings& settings) {
  std::vector<std::string> warnings;
  const Conditions conditions = conditions_of(settings, warnings);
  const VerilogEstimate result = estimate_verilog(request, conditions);
  Report report = logic_cost_report(listed({request.files.begin(), request.files.end()}),
                                    result.estimate, conditions, warnings);
  std::vector<Field> taken{{"top", "Top module", "", result.top},
                           {"clock_ports", "Taken as clock", "", listed(result.clocks)},
                           {"reset_ports", "Taken as reset", "", listed(result.resets)}};
  if (!request.parameters.empty()) {
    taken.insert(taken.begin() + 1, {"parameters", "Parameters", "", listed(request.parameters)});
  }
  report.fields.insert(std::ranges::find(report.fields, "library", &Field::key), taken.begin(),
                       taken.end());
  report.notes.insert(report.notes.begin(), result.notes.begin(), result.notes.end());
  return report;
}

}  // namespace

Parameters verilog_parameters() {
  return {
      file("verilog", "measure this file instead of a design; repeat it for several").repeatable(),
      text("top", "", "its top module (default: the only one)"),
      text("param", "", "NAME=VALUE: set a parameter of the top module").repeatable(),
      text("reset", "",
           "NAME:low or NAME:high: an input that resets, or none (default: found in the logic)")
          .repeatable()};
}

Report verilog_cost_report(const Settings& settings) {
  const std::vector<std::string> files = settings.each("verilog");
  return report_for({{files.begin(), files.end()},
                     settings.has("top") ? settings.text("top") : "",
                     settings.each("param"),
                     settings.each("reset")},
                    settings);
}

Report verilog_cost_report(const Path& file, const std::string& top, const Settings& settings) {
  return report_for({{file}, top}, settings);
}

}  // namespace scgen
