#include "scgen/estimate/verilog/verilog.h"

#include <algorithm>

#include "scgen/estimate/cells/pack.h"
#include "scgen/estimate/measure/measurement.h"
#include "scgen/estimate/synthesis/synthesis.h"
#include "scgen/estimate/tools/yosys.h"
#include "scgen/estimate/verilog/resets.h"
#include "scgen/support/hash.h"
#include "scgen/support/text.h"

namespace scgen {

using namespace estimator;

namespace {

/// A VerilogEstimate as the worker returns it and the cache holds it.
struct Packed {
  std::string estimate;
  std::string top;
  std::vector<std::string> clocks;
  std::vector<std::string> resets;
  std::vector<std::string> notes;

  static auto fields(auto& self) {
    return std::tie(self.estimate, self.top, self.clocks, self.resets, self.notes);
  }
};

VerilogParameter parameter_of(const std::string& word) {
  const std::size_t equals = word.find('=');
  VerilogParameter parameter{std::string(trim(word.substr(0, equals)))};
  if (equals != std::string::npos) parameter.value = trim(word.substr(equals + 1));
  if (parameter.name.empty() || parameter.value.empty()) {
    refuse("--param takes NAME=VALUE, such as N=10, not '{}'", one_line(word));
  }
  return parameter;
}

VerilogSource source_of(const VerilogRequest& request) {
  if (request.files.empty()) refuse("no Verilog file was given; name one with --verilog");
  const auto text = [](const Path& file) {
    return read_text(file, "the Verilog file", kMaxVerilogBytes);
  };
  VerilogSource source{request.files[0], text(request.files[0]), request.top};
  for (const Path& file : std::span(request.files).subspan(1)) {
    source.more_files.push_back({file, text(file)});
  }
  for (const std::string& word : request.parameters) {
    VerilogParameter parameter = parameter_of(word);
    if (std::ranges::count(source.parameters, parameter.name, &VerilogParameter::name) > 0) {
      refuse("--param sets {} twice; give it one value", one_line(parameter.name));
    }
    source.parameters.push_back(std::move(parameter));
  }
  return source;
}

/// Empty if the design reads files that the key would not cover.
std::string cache_key(const VerilogRequest& request, const VerilogSource& source,
                      const Session& session) {
  Hasher key;
  key.add("verilog").add(session.key()).add(request.top);
  key.add(join(request.parameters, "\n")).add(join(request.resets, "\n"));
  for (const VerilogFile& file : source.files()) {
    for (const char* reads : {"`include", "$readmem"}) {
      if (file.text.find(reads) != std::string::npos) return "";
    }
    key.add(file.text).add(file.path.filename().string());
  }
  return key.hex();
}

CellNetlist netlist_of(VerilogDesign& design, const VerilogSource& source, const Context& context) {
  const Library& library = context.library;
  if (design.only_cells) {
    CellNetlist netlist = std::move(design.logic.netlist);
    netlist.clocks = find_clocks(netlist, library);
    return netlist;
  }
  const auto look_ahead = [&] { return read_verilog(source, library, Goal::delay).logic; };
  return synthesise(std::move(design.logic), library, context.conditions.clock_ns, look_ahead)
      .netlist;
}

void warn_of_clocks(const CellNetlist& netlist, const Library& library,
                    std::vector<std::string>& warnings) {
  const auto flip_flop = [&](const CellUse& use) {
    const std::optional<Memory>& memory = library.cells[use.type].memory;
    return memory && !memory->latch;
  };
  if (netlist.clocks.empty() && std::ranges::any_of(netlist.cells, flip_flop)) {
    warnings.emplace_back(
        "no input was found to be the clock, so the power is too low; put clk in its name");
  }
}

Packed measure_source(const VerilogSource& source, const ResetChoices& choices,
                      const Context& context) {
  VerilogDesign design = read_verilog(source, context.library, Goal::area);
  const CellNetlist netlist = netlist_of(design, source, context);
  std::vector<std::string>& warnings = design.warnings;
  if (netlist.cells.empty())
    warnings.emplace_back("no logic reaches an output, so no cell is left");
  warn_of_clocks(netlist, context.library, warnings);
  const std::vector<Reset> resets = find_resets(netlist, context.library, choices, warnings);
  Estimate estimate = measure_netlist(
      netlist, context,
      random_workload(netlist.data_inputs().size(), resets, cycles_for(netlist.cells.size())));
  estimate.warnings.insert(estimate.warnings.begin(), warnings.begin(), warnings.end());

  Packed result{.estimate = encode(estimate), .top = design.top, .notes = design.notes};
  for (const Net net : netlist.clocks) result.clocks.push_back(port_bit_name(netlist.inputs, net));
  for (const Reset& reset : resets) {
    result.resets.push_back(reset.name + (reset.level ? ":high" : ":low"));
  }
  return result;
}

}  // namespace

Estimate estimator::measure_verilog(const VerilogSource& source, const Context& context) {
  return decode_estimate(measure_source(source, {}, context).estimate);
}

VerilogEstimate estimate_verilog(const VerilogRequest& request, const Conditions& conditions) {
  const ResetChoices choices = ResetChoices::parse(request.resets);
  const VerilogSource source = source_of(request);
  const Session session(conditions);
  const auto compute = [&] {
    return session.run(
        [&](const Context& context) { return pack(measure_source(source, choices, context)); });
  };
  const std::string key = cache_key(request, source, session);
  const auto result = unpack<Packed>(key.empty() ? compute() : conditions.cache.get(key, compute));
  return {decode_estimate(result.estimate), result.top, result.clocks, result.resets, result.notes};
}

Estimate estimate_verilog(const Path& file, const std::string& top, const Conditions& conditions) {
  return estimate_verilog({{file}, top}, conditions).estimate;
}

}  // namespace scgen
