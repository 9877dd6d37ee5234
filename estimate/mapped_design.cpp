#include "scgen/estimate/mapped_design.h"

#include "scgen/estimate/cells/pack.h"
#include "scgen/estimate/output/cell_files.h"
#include "scgen/estimate/output/netlist_files.h"
#include "scgen/estimate/output/spef.h"

namespace scgen {

using namespace estimator;

namespace {

/// A network of more gates is laid out by its units, and so has no one netlist to write.
constexpr double kMostGatesPlacedFlat = 250'000;

struct Reply {
  std::string estimate;
  std::string layout;
  double time_unit_ns = 0;
  double capacitance_unit_ff = 0;
  bool saif_has_every_pin = true;

  static auto fields(auto& self) {
    return std::tie(self.estimate, self.layout, self.time_unit_ns, self.capacitance_unit_ff,
                    self.saif_has_every_pin);
  }
};

void write_layout(const Measurement& placed, const Library& library, const Module& top,
                  const VerilogOptions& names, const Path& verilog, const Path& spef) {
  write_file(verilog, [&](std::ostream& out) {
    NetlistFiles(placed, library, top, names).write_verilog(out);
  });
  write_file(spef, [&](std::ostream& out) {
    write_spef(out, verilog_name(top, top, names), placed.top, placed.wires, library);
  });
}

}  // namespace

MappedDesign write_mapped_design(const ModulePtr& top, const Conditions& conditions, Method method,
                                 const std::optional<Workload>& workload,
                                 const VerilogOptions& names, const Path& folder) {
  check(*top, names);
  const Session session(conditions);
  MappedDesign files;
  files.saif_instance = verilog_name(*top, *top, names);
  const bool lays_out = conditions.level == Level::layout;
  const bool by_units = method == Method::roll_up;
  files.is_placed_flat = lays_out && (!by_units || gates_in(*top) <= kMostGatesPlacedFlat);
  Conditions unplaced = conditions;
  unplaced.level = std::min(conditions.level, Level::timed);
  const auto reply = unpack<Reply>(session.run([&](const Context& context) {
    const Library& library = context.library;
    const Measurement measured =
        measure(top, {unplaced, library, context.library_key}, method, workload);
    const NetlistFiles netlists(measured, library, *top, names);
    write_file(folder / files.verilog, [&](std::ostream& out) { netlists.write_verilog(out); });
    write_file(folder / files.saif,
               [&](std::ostream& out) { netlists.write_saif(out, conditions.clock_ns); });
    Measurement placed;
    if (lays_out)
      placed =
          measure(top, context, by_units && files.is_placed_flat ? Method::flat : method, workload);
    if (files.is_placed_flat)
      write_layout(placed, library, *top, names, folder / files.layout_verilog,
                   folder / files.layout_spef);
    auto used = measured.estimate.cell_counts;
    used.insert(placed.estimate.cell_counts.begin(), placed.estimate.cell_counts.end());
    write_file(folder / files.cell_models, cell_models(library, used));
    write_file(folder / files.synthesis_liberty, plain_liberty(library));
    return pack(Reply{encode(measured.estimate), encode(placed.estimate), library.time_unit_ns,
                      library.capacitance_unit_ff, netlists.saif_has_every_pin()});
  }));
  for (const LibertyFile& file : session.files()) {
    files.timing_liberty.push_back(fmt::format("cells_timing{}.lib", files.timing_liberty.size()));
    write_file(folder / files.timing_liberty.back(), file.text);
  }
  files.estimate = decode_estimate(reply.estimate);
  if (lays_out) files.layout = decode_estimate(reply.layout);
  files.time_unit_ns = reply.time_unit_ns;
  files.capacitance_unit_ff = reply.capacitance_unit_ff;
  files.saif_has_every_pin = reply.saif_has_every_pin;
  return files;
}

}  // namespace scgen
