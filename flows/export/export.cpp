#include "scgen/flows/export/export.h"

#include <algorithm>
#include <ostream>
#include <set>

#include "scgen/estimate/mapped_design.h"
#include "scgen/flows/accuracy/accuracy.h"
#include "scgen/flows/cost/cost.h"
#include "scgen/flows/cost/levels.h"
#include "scgen/flows/design/data.h"
#include "scgen/flows/export/bundle.h"
#include "scgen/flows/export/macros.h"
#include "scgen/flows/export/manifest.h"
#include "scgen/flows/export/testbench.h"
#include "scgen/netlist/port_widths.h"
#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

constexpr int kMostImages = 10'000;
constexpr double kOutputLoadFf = 1;  // as in the estimate

bool has_srams(const Design& design) {
  return design.network && design.network->plan.options.storage == Storage::sram;
}

bool gates_clocks(const Module& top) {
  return std::ranges::any_of(modules_of(top), [](const Module* module) {
    return std::ranges::any_of(module->gates, has_clock_input, &Gate::op);
  });
}

/// The command that writes this export again. It leaves out where to, so the folder can move.
std::string command_of(const Design& design, const Settings& settings) {
  Values options = settings.given();
  for (const char* name : {"out", "output", "format", "plots", "no-cache"}) options.erase(name);
  return "scgen export " + design.spec.arguments() + as_arguments(options);
}

/// Only checked identifiers and numbers reach the scripts; the command goes to the README alone.
Blanks blanks_of(const Design& design, const Settings& settings, const std::string& top) {
  return {{{"top", top},
           {"testbench", top == "testbench" ? "outer_testbench" : "testbench"},
           {"command", one_line(command_of(design, settings))},
           {"version", version()},
           {"clock_ns", fmt::format("{}", settings.real("clock"))}},
          {{"network", design.network.has_value()},
           {"loadable", design.top->has_input("load_address") && design.network.has_value()},
           {"pixel_port", design.top->has_input("pixel_data") && design.network.has_value()},
           {"gated", gates_clocks(*design.top)},
           {"srams", has_srams(design)},
           {"macros", has_macros(*design.top)},
           {"clocked", design.top->clocked},
           {"every_pin", false},  // until a SAIF file is written
           {"mapped", !settings.flag("generic-only")}}};
}

/// Returns a description of the vectors.
std::string add_testbench(Bundle& bundle, const Design& design, const Settings& settings) {
  if (!design.network) {
    add_block_testbench(bundle, design.top, design.settings.integer("seed"));
    return bundle.blanks.values.at("cycles") + " cycles of seeded random inputs";
  }
  SampleImages samples;
  if (settings.has("split")) {
    samples.images = chosen_images(design, settings);
    samples.description =
        fmt::format("{} {} images", samples.images.size(), settings.text("split"));
  } else {
    samples = sample_images(design.settings, design.network->network.input_shape(),
                            settings.integer("images"));
  }
  add_network_testbench(bundle, design.top, design.network->plan, samples.images);
  return samples.description;
}

void add_generic(Bundle& bundle, const Design& design, const Settings& settings,
                 VerilogOptions names) {
  names.sram_models = !has_srams(design) && !has_macros(*design.top);
  write_file(bundle.add("generic.v", "the design in Verilog's own gates, for any library"),
             [&](std::ostream& out) { write_verilog(out, *design.top, names); });
  if (design.network && has_srams(design))
    add_srams(bundle, *design.top, design.network->plan, names);
  if (has_macros(*design.top))
    add_macros(bundle, *design.top, names, sram_cell_named(settings.text("sram-cell")));
  bundle.add_template("generic.f", "the files that simulate generic.v, the testbench aside");
}

/// A simulator that flattens a network runs out of memory. Filters and inner products that occur
/// more than once are compiled once each instead.
void add_hierarchy(Bundle& bundle, const Module& top, const VerilogOptions& names) {
  constexpr std::size_t kFewestUses = 2;
  std::set<std::string> blocks;
  for (const Module* module : modules_of(top)) {
    std::map<const Module*, std::size_t> uses;
    for (const Instance& instance : module->instances) {
      const bool is_block = instance.site.role == Site::Role::feature_map ||
                            instance.site.role == Site::Role::inner_product;
      if (is_block && ++uses[instance.module.get()] == kFewestUses)
        blocks.insert(verilog_name(*instance.module, top, names));
    }
  }
  std::string text;
  for (const Module* module : modules_of(top)) {  // each after those it uses
    const std::string name = verilog_name(*module, top, names);
    if (blocks.erase(name) != 0) text += name + '\n';
  }
  write_file(bundle.add("hierarchy.txt", "the modules that Verilator can compile on their own"),
             text);
}

MappedDesign add_mapped(Bundle& bundle, const Design& design, const Settings& settings,
                        const Conditions& conditions, const VerilogOptions& names) {
  MappedDesign mapped = write_mapped_design(design.top, conditions, method_of(design, settings),
                                            workload_of(design), names, bundle.folder());
  const Estimate& cost = mapped.estimate;
  if (const std::string& top = bundle.blanks.values.at("top"); cost.cell_counts.contains(top))
    refuse("'{}' is the name of a cell of the library; choose another with --top", top);
  bundle.add(mapped.verilog, "the design in the library's cells, as it was estimated");
  bundle.add(mapped.saif, "the switching activity of mapped.v");
  bundle.add(mapped.cell_models, "simulation models of the cells");
  bundle.add(mapped.synthesis_liberty, "the library, simplified for Yosys; not for timing");
  for (const std::string& file : mapped.timing_liberty) bundle.add(file, "the library, for timing");
  const auto area = [](double um2) { return fmt::format("{:.3f}", um2); };
  bundle.blanks.values.insert(
      {{"liberty_files", join(mapped.timing_liberty, " ")},
       {"saif_instance", mapped.saif_instance},
       {"area", area(cost.total.area_um2)},
       {"sram_area", area(cost.sram_area_um2)},
       {"clock_tree_area", area(cost.clock_tree_area_um2)},
       {"cell_area", area(cost.total.area_um2 - cost.sram_area_um2 - cost.clock_tree_area_um2)},
       {"power_uw", fmt::format("{:.1f}", cost.total.power_uw())},
       {"critical_path_ns", fmt::format("{:.4f}", cost.critical_path_ns)}});
  bundle.blanks.switches["every_pin"] = mapped.saif_has_every_pin;
  if (mapped.saif_has_every_pin) {
    bundle.add_template("opensta_power.tcl", "OpenSTA 3: the power of mapped.v (not run)");
  }
  if (mapped.layout && mapped.is_placed_flat) {
    bundle.blanks.values["layout_path_ns"] = fmt::format("{:.4f}", mapped.layout->critical_path_ns);
    bundle.add(mapped.layout_verilog,
               "the design as it was laid out, with repeaters and a clock tree");
    bundle.add(mapped.layout_spef, "the wires of layout.v");
    bundle.add_template("opensta_layout.tcl",
                        "OpenSTA: the critical path of layout.v with its wires");
  }
  bundle.add_template("mapped.f", "the files that simulate mapped.v, the testbench aside");
  bundle.add_template("yosys_area.ys", "Yosys: the area of mapped.v");
  bundle.add_template("yosys_synthesis.ys", "Yosys: a synthesis of generic.v of its own");
  return mapped;
}

/// The name that OpenROAD-flow-scripts has for a library, or "".
std::string openroad_platform(const std::string& library) {
  for (const auto& [start, platform] : {std::pair{"nangateopencell", "nangate45"},
                                        {"sky130_fd_sc_hd_", "sky130hd"},
                                        {"asap7", "asap7"}}) {
    if (lower_case(library).starts_with(start)) return platform;
  }
  return "";
}

/// With no library, the constraints are in the units of Nangate45.
void add_scripts(Bundle& bundle, const Module& top, double clock_ns,
                 const std::optional<MappedDesign>& mapped) {
  const double unit_ns = mapped ? mapped->time_unit_ns : 1;
  const double unit_ff = mapped ? mapped->capacitance_unit_ff : 1;
  const std::string platform = mapped ? openroad_platform(mapped->estimate.library) : "nangate45";
  std::vector<std::string> inputs;
  for (const Port& port : top.inputs)
    inputs.push_back(port.name + (port.nets.size() > 1 ? "[*]" : ""));
  const auto number = [](double value) { return fmt::format("{:.6g}", value); };
  bundle.blanks.values.insert({{"time_unit_ns", number(unit_ns)},
                               {"capacitance_unit_ff", number(unit_ff)},
                               {"period", number(clock_ns / unit_ns)},
                               {"output_load", number(kOutputLoadFf / unit_ff)},
                               {"input_ports", join(inputs, " ")},
                               {"platform", platform}});
  bundle.blanks.switches["has_inputs"] = !inputs.empty();
  bundle.blanks.switches["has_platform"] = !platform.empty();
  bundle.add_template("constraints.sdc", "the estimate's conditions, in the library's units");
  bundle.add_template("constraints.xdc", "the clock, for Vivado");
  bundle.add_template("simulate.sh", "runs the testbench in Icarus or Verilator");
  write_file(bundle.add("verilator_main.cpp", "the program around Verilator's model"),
             fill_template("verilator_main.in", {}));
  if (mapped) bundle.add_template("opensta.tcl", "OpenSTA: the critical path of mapped.v");
  bundle.add_template("design_compiler.tcl", "Design Compiler (not run)");
  bundle.add_template("genus.tcl", "Genus (not run)");
  bundle.add_template("vivado.tcl", "Vivado (not run)");
  bundle.add_template("openroad.mk", "OpenROAD-flow-scripts (not run)");
}

std::vector<Field> cost_fields(const Estimate& cost) {
  return {{"area_um2", "Area", "µm²", cost.total.area_um2},
          {"sram_area_um2", "Of that, SRAMs", "µm²", cost.sram_area_um2},
          {"clock_tree_area_um2", "Of that, clock tree", "µm²", cost.clock_tree_area_um2},
          {"critical_path_ns", "Critical path", "ns", cost.critical_path_ns},
          {"slack_ns", "Slack", "ns", cost.slack_ns},
          {"power_uw", "Power", "µW", cost.total.power_uw()},
          {"level", "Level", "", name_of(cost.level)},
          {"library", "Library", "", cost.library},
          {"corner", "Corner", "", cost.corner},
          {"activity", "Activity", "", cost.activity},
          {"tools", "Tools", "", cost.tools}};
}

void add_cost(Report& report, const MappedDesign& mapped, bool is_network) {
  const Estimate& cost = mapped.layout ? *mapped.layout : mapped.estimate;
  std::ranges::copy(cost_fields(cost), std::back_inserter(report.fields));
  append_new(report.warnings, cost.warnings);
  report.notes.push_back(left_out_at(cost.level, is_network));
  if (!mapped.layout) return;
  report.fields.push_back({"core_area_um2", "Core area", "µm²", cost.layout.core_area_um2});
  report.fields.push_back({"wire_length_um", "Wire length", "µm", cost.layout.wire_length_um});
  if (!mapped.is_placed_flat) {
    report.warnings.emplace_back(
        "the network is too large to be placed flat, so there is no layout.v and no SPEF file");
  } else if (is_network) {
    report.notes.emplace_back("The network was placed flat, as 'scgen estimate --flat' does.");
  }
}

/// Returns the table of every file, these two included.
Table add_readme_and_manifest(Bundle& bundle, const Design& design, const Settings& settings,
                              const Report& report) {
  const Path readme = bundle.add("README.md", "how to load and run everything");
  const Path manifest = bundle.add(kManifest, "parameters, versions, figures and files");
  Table files{"files", "Files", {{"file", "File"}, {"content", "Content"}}};
  std::vector<std::string> rows;
  for (const auto& [name, content] : bundle.contents()) {
    files.rows.push_back({name, content});
    rows.push_back(fmt::format("| `{}` | {} |", name, content));
  }
  bundle.blanks.values["files"] = join(rows, "\n");
  write_file(readme, fill_template("export_readme.md", bundle.blanks));
  write_file(manifest, manifest_of(design, command_of(design, settings), report, bundle));
  return files;
}

}  // namespace

Parameters export_parameters() {
  return Parameters{file("out", "the folder to write").required()} + naming_parameters() +
         condition_parameters() +
         Parameters{
             integer("images", 1, kMostImages, "3", "networks: how many images the testbench runs"),
             choice("split", {"test", "validation", "train"}, "",
                    "networks: which images (default: validation, or synthetic if there are none)"),
             flag("generic-only", "skip the library: no mapped netlist, activity or figures")};
}

Report export_design(const Design& design, const Settings& settings) {
  const VerilogOptions names = verilog_options(design, settings);
  const std::string top = verilog_name(*design.top, *design.top, names);
  const double clock_ns = settings.real("clock");
  Bundle bundle(settings.text("out"));
  bundle.blanks = blanks_of(design, settings, top);
  Report report{"Export of " + design.spec.arguments(),
                "",
                {{"top", "Top module", "", top},
                 {"vectors", "Test vectors", "", add_testbench(bundle, design, settings)},
                 {"clock_ns", "Clock", "ns", clock_ns}}};
  report.warnings = design.warnings;
  append_new(report.warnings, port_width_warnings(*design.top));
  if (design.network) {
    report.fields.push_back({"weights", "Weights", "", design.network->weights});
    report.fields.push_back({"cycles", "Cycles an image", "", design.network->plan.period()});
    add_hierarchy(bundle, *design.top, names);
  }
  std::optional<MappedDesign> mapped;
  if (!settings.flag("generic-only")) {
    mapped = add_mapped(bundle, design, settings, conditions_of(settings, report.warnings), names);
    add_cost(report, *mapped, design.network.has_value());
  }
  add_generic(bundle, design, settings, names);
  add_scripts(bundle, *design.top, clock_ns, mapped);
  report.tables = {add_readme_and_manifest(bundle, design, settings, report)};

  if (const auto left = leftovers(settings.text("out"), bundle); !left.empty()) {
    report.warnings.push_back(fmt::format(
        "these files are from an earlier export and no part of this one: {}", join(left, ", ")));
  }
  bundle.publish();
  return report;
}

}  // namespace scgen
