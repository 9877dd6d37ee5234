#pragma once

#include "scgen/estimate/estimate.h"
#include "scgen/generators/network.h"
#include "scgen/generators/storage.h"
#include "scgen/support/random.h"
#include "tests/testing.h"

namespace scgen {

inline Path nangate45() {
  return data_file("liberty/nangate45/NangateOpenCellLibrary_typical.lib.gz");
}
inline Path osu018() {
  const Path file = "share/qflow/tech/osu018/osu018_stdcells.lib";
  return std::filesystem::exists("/usr" / file) ? "/usr" / file : "/usr/local" / file;
}

/// Round numbers, in ps, pF and pW, so that every figure can be worked out by hand.
inline std::string toy_library() {
  const auto output = [](const std::string& function, const std::vector<std::string>& inputs,
                         const std::string& kind) {
    std::string text = "pin (Y) { direction : output; function : \"" + function + "\";\n";
    for (const std::string& input : inputs) {
      text += "timing () { related_pin : \"" + input + "\"; " + kind + "\n";
      for (const char* table : {"cell_rise", "cell_fall", "rise_transition", "fall_transition"}) {
        text += std::string(table) + " (scalar) { values (\"100\"); }\n";
      }
      text += "}\ninternal_power () { related_pin : \"" + input + "\";\n" +
              "rise_power (scalar) { values (\"0.01\"); }\n"
              "fall_power (scalar) { values (\"0.03\"); } }\n";
    }
    return text + "}\n";
  };
  const auto cell = [](const std::string& name, int area, const std::string& body) {
    return fmt::format("cell ({}) {{ area : {}; cell_leakage_power : 1000;\n{}}}\n", name, area,
                       body);
  };
  const std::string a = "pin (A) { direction : input; capacitance : 0.002; }\n";
  const std::string b = "pin (B) { direction : input; capacitance : 0.002; }\n";
  return "library (toy) { delay_model : table_lookup; time_unit : \"1ps\"; voltage_unit : \"1V\";\n"
         "leakage_power_unit : \"1pW\"; capacitive_load_unit (1, pf); nom_voltage : 2;\n" +
         cell("ant", 1, a + output("!A", {"A"}, "")) + cell("bee", 2, a + output("A", {"A"}, "")) +
         cell("cat", 3, a + b + output("!(A&B)", {"A", "B"}, "")) +
         cell("dog", 7,
              a + b + "ff (S, SN) { clocked_on : \"A\"; next_state : \"B\"; }\n" +
                  output("S", {"A"}, "timing_type : rising_edge;")) +
         cell("eel", 5,
              a + b + "latch (S, SN) { enable : \"A\"; data_in : \"B\"; }\n" +
                  output("S", {"A"}, "timing_type : rising_edge;")) +
         "}\n";
}

struct TestNetwork {
  ModulePtr top;
  Workload workload;
};

/// A network with random weights, classifying 64 images of noise.
inline TestNetwork test_network(const std::string& topology, Pool pool, CircuitOptions options) {
  Network network = random_network(topology, pool, Activation::tanh, 1);
  for (Layer& layer : network.layers) layer.scaling = Scaling{};
  options.layers.resize(network.layers.size());
  const Plan plan = plan_circuit(network, {1.0 / 128, -1}, options);
  TestNetwork made{network_module("net", plan), {"noise", "noise", plan.cycles_per_image()}};
  for (const MemoryImage& memory : weight_image(plan)) {
    made.workload.initial_state[memory.path] = memory.state();
  }
  for (const Port& port : made.top->inputs) {
    if (port.name != "pixels") made.workload.shared_inputs.push_back(port.name);
  }
  made.workload.inputs = [ports = made.top->inputs](int cycle) {
    Random random(1);
    std::vector<std::uint64_t> words;
    for (const Port& port : ports) {
      const std::uint64_t level = port.name == "start" && cycle == 0 ? ~0ULL : 0;
      for (std::size_t bit = 0; bit < port.nets.size(); ++bit) {
        words.push_back(port.name == "pixels" ? random.next() : level);
      }
    }
    return words;
  };
  return made;
}

}  // namespace scgen
