// Beyond the paper: a stochastic neuron against a binary one, both laid out.

#include "scgen/flows/cost/cost.h"
#include "scgen/flows/paper/sections.h"
#include "scgen/flows/resources.h"
#include "scgen/generators/sng.h"
#include "scgen/support/random.h"

namespace scgen {
namespace {

// As binary_neuron.v has them.
constexpr int kInputs = 25;
constexpr int kWeightBits = 8;

const DesignSpec kProduct{"inner-product",
                          {{"adder", "split"}, {"inputs", std::to_string(kInputs)}}};

/// Its inputs are streams. So are its weights, unless it has SNGs for them.
ModulePtr stochastic_neuron(bool with_sngs) {
  constexpr int kBits = kWeightBits - 1;  // beside the sign
  Builder b("neuron");
  b.reset();
  const Bus x = b.input("x", kInputs);
  const Bus signs = b.input("held_signs", kInputs);
  Bus w = with_sngs ? Bus() : b.input("w", kInputs);
  if (with_sngs) {
    const auto magnitudes = words_of(b.input("held_magnitudes", kInputs * kBits), kBits);
    const auto numbers = words_of(b.input("random", kInputs * kBits), kBits);
    for (int i = 0; i < kInputs; ++i)
      w.push_back(sng(b, SngKind::comparator, magnitudes[i], numbers[i]));
  }
  const ModulePtr relu =
      make_design({"relu", {{"inputs", std::to_string(kInputs)}, {"states", "4"}}}).top;
  b.output("y", b.instance(relu, "relu",
                           {b.instance(make_design(kProduct).top, "product", {x, w, signs})}));
  return b.finish();
}

/// Random bits, of which the weights hold still as they do through a stream.
Workload streaming(const ModulePtr& neuron) {
  Workload workload{"random streams and held random weights", "held", 1024};
  workload.inputs = [neuron](int cycle) {
    Random held(0);
    Random fresh(Random(cycle + 1).next());
    std::vector<std::uint64_t> words;
    for (const Port& port : neuron->inputs) {
      for (std::size_t bit = 0; bit < port.nets.size(); ++bit) {
        const std::uint64_t reset = cycle == 0 ? ~std::uint64_t{0} : 0;
        words.push_back(port.name == "rst" ? reset
                                           : (port.name.starts_with("held") ? held : fresh).next());
      }
    }
    return words;
  };
  return workload;
}

Estimate binary_neuron(const Conditions& conditions) {
  const TempDir folder;
  write_file(folder / "binary_neuron.v", resources().at("binary_neuron.v"));
  return estimate_verilog(folder / "binary_neuron.v", "", conditions);
}

Pending<CostFigures> laid_out(Agenda& agenda, const std::string& name,
                              const std::function<Estimate(const Conditions&)>& measure) {
  return agenda.add<CostFigures>(
      {"estimate " + name + " --level layout", kProduct, Work::estimates,
       [measure, settings = point_settings(agenda.settings(), {{"level", "layout"}})] {
         std::vector<std::string> warnings;
         const Conditions conditions = conditions_of(settings, warnings);
         return record_of(logic_cost(measure(conditions), conditions, warnings));
       }});
}

Pending<CostFigures> laid_out_stochastic(Agenda& agenda, bool with_sngs) {
  return laid_out(agenda, with_sngs ? "a neuron with SNGs" : "a neuron",
                  [=](const Conditions& conditions) {
                    const ModulePtr neuron = stochastic_neuron(with_sngs);
                    return estimate(neuron, conditions, Method::block, streaming(neuron));
                  });
}

}  // namespace

Writer prepare_neuron_figure(Agenda& agenda) {
  const Table empty{
      "neuron",
      "One neuron of 25 inputs, binary and stochastic, at --level layout",
      {{"design", "Design"},
       {"cycles", "Cycles"},
       {"area_um2", "Area", "µm²"},
       {"critical_path_ns", "Critical path", "ns"},
       {"power_uw", "Power", "µW"},
       {"energy_pj", "Energy a result", "pJ"},
       {"rms_error", "RMS error of the sum"},
       {"sng_power_percent", "SNGs' share of the power", "%"}},
      {},
      {"The stochastic neuron is a comparator SNG for each 8-bit weight, a split inner product and "
       "a "
       "ReLU block. Its input streams and random numbers are shared by a layer, and left out.",
       "The binary neuron is exact for its 8-bit operands, which are new in every cycle. All "
       "operands are uniform."}};
  const auto binary = laid_out(agenda, "binary_neuron.v", binary_neuron);
  const auto whole = laid_out_stochastic(agenda, true);
  const auto bare = laid_out_stochastic(agenda, false);
  std::map<int, Pending<AccuracyFigures>> by_length;
  for (const int length : {16, 32, 256, 1024})
    by_length.emplace(length,
                      block_accuracy(agenda, kProduct.with({{"length", std::to_string(length)}})));
  return [=](Report& report) {
    Table& table = report.tables.emplace_back(empty);
    const auto add = [&](const char* name, int cycles, const CostFigures& cost, double error,
                         double share) {
      table.rows.push_back({name, cycles, cell(cost.area_um2), cell(cost.critical_path_ns),
                            cell(cost.power_uw), cell(cost.power_uw * cost.clock_ns * cycles / 1e3),
                            cell(error), cell(share)});
    };
    add("8-bit binary", 1, binary.get(), kNoFigure, kNoFigure);
    for (const auto& [length, accuracy] : by_length) {
      add("stochastic", length, whole.get(), accuracy.get().rms_error,
          100 * (1 - bare.get().power_uw / whole.get().power_uw));
    }
  };
}

}  // namespace scgen
