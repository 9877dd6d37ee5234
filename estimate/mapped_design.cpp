#include "scgen/estimate/mapped_design.h"

#include "scgen/estimate/cells/pack.h"
#include "scgen/estimate/output/cell_files.h"
#include "scgen/estimate/output/netlist_files.h"

namespace scgen {

using namespace estimator;

namespace {

struct Reply {
  std::string estimate;
  double time_unit_ns = 0;
  double capacitance_unit_ff = 0;
  bool saif_has_every_pin = true;

  static auto fields(auto& self) {
    return std::tie(self.estimate, self.time_unit_ns, self.capacitance_unit_ff,
                    self.saif_has_every_pin);
  }
};

}  // namespace

MappedDesign write_mapped_design(const ModulePtr& top, const Conditions& conditions, Method method,
                                 const std::optional<Workload>& workload,
                                 const VerilogOptions& names, const Path& folder) {
  check(*top, names);
  const Session session(conditions);
  MappedDesign files;
  files.saif_instance = verilog_name(*top, *top, names);
  const auto reply = unpack<Reply>(session.run([&](const Context& context) {
    const Library& library = context.library;
    const Measurement measured = measure(top, context, method, workload);
    const NetlistFiles netlists(measured, library, *top, names);
    write_file(folder / files.verilog, [&](std::ostream& out) { netlists.write_verilog(out); });
    write_file(folder / files.saif,
               [&](std::ostream& out) { netlists.write_saif(out, conditions.clock_ns); });
    write_file(folder / files.cell_models, cell_models(library, measured.estimate.cell_counts));
    write_file(folder / files.synthesis_liberty, plain_liberty(library));
    return pack(Reply{encode(measured.estimate), library.time_unit_ns, library.capacitance_unit_ff,
                      netlists.saif_has_every_pin()});
  }));
  for (const LibertyFile& file : session.files()) {
    files.timing_liberty.push_back(fmt::format("cells_timing{}.lib", files.timing_liberty.size()));
    write_file(folder / files.timing_liberty.back(), file.text);
  }
  files.estimate = decode_estimate(reply.estimate);
  files.time_unit_ns = reply.time_unit_ns;
  files.capacitance_unit_ff = reply.capacitance_unit_ff;
  files.saif_has_every_pin = reply.saif_has_every_pin;
  return files;
}

}  // namespace scgen
