#include "scgen/estimate/measure/measurement.h"
#include "scgen/estimate/measure/stimulus.h"
#include "scgen/estimate/synthesis/synthesis.h"
#include "scgen/estimate/tools/yosys.h"
#include "scgen/support/hash.h"

namespace scgen {

using namespace estimator;

namespace {

constexpr std::size_t kMaxVerilogBytes = 64 * kMiB;

}  // namespace

Estimate estimator::measure_verilog(const VerilogSource& source, const Context& context) {
  const Library& library = context.library;
  const double clock_ns = context.conditions.clock_ns;
  VerilogDesign design = read_verilog(source, library, Goal::area);
  CellNetlist netlist;
  if (design.only_cells) {
    netlist = std::move(design.logic.netlist);
    netlist.clocks = find_clocks(netlist, library);
  } else {
    Mapping mapping = synthesise(std::move(design.logic), library, clock_ns);
    if (mapping.needs_ns > clock_ns) {
      Mapping other =
          synthesise(read_verilog(source, library, Goal::delay).logic, library, clock_ns);
      if (other.needs_ns < mapping.needs_ns) mapping = std::move(other);
    }
    netlist = std::move(mapping.netlist);
  }
  std::vector<Port> inputs = netlist.inputs;
  for (Port& port : inputs)
    std::erase_if(port.nets, [&](Net net) { return netlist.is_clock(net); });
  const Workload workload = random_workload(inputs, cycles_for(netlist.cells.size()));
  Estimate result = measure_netlist(netlist, context, workload);
  result.warnings.insert(result.warnings.begin(), design.warnings.begin(), design.warnings.end());
  return result;
}

Estimate estimate_verilog(const Path& file, const std::string& top, const Conditions& conditions) {
  const VerilogSource source{file, read_text(file, "the Verilog file", kMaxVerilogBytes), top};
  const Session session(conditions);
  const auto compute = [&] {
    return session.run(
        [&](const Context& context) { return encode(measure_verilog(source, context)); });
  };
  // The key would not cover the other files that these read.
  for (const char* reads : {"`include", "$readmem"}) {
    if (source.text.find(reads) != std::string::npos) return decode_estimate(compute());
  }
  Hasher key;
  key.add("verilog").add(session.key()).add(source.text).add(top).add(file.extension().string());
  return decode_estimate(conditions.cache.get(key.hex(), compute));
}

}  // namespace scgen
