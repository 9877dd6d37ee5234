#include "scgen/flows/cost/cost.h"

namespace scgen {

Report verilog_cost_report(const Path& file, const std::string& top, const Settings& settings) {
  std::vector<std::string> warnings;
  const Conditions conditions = conditions_of(settings, warnings);
  return logic_cost_report(file.string(), estimate_verilog(file, top, conditions), conditions,
                           warnings);
}

}  // namespace scgen
