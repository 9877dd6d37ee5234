#include "scgen/flows/export/testbench.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <ostream>
#include <set>
#include <sstream>

#include "scgen/flows/accuracy/inference.h"
#include "scgen/generators/storage.h"
#include "scgen/support/error.h"
#include "scgen/support/random.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

constexpr std::size_t kMostCycles = 1024;
constexpr std::size_t kFewestCycles = 64;
constexpr std::size_t kMostVectorBits = 1 << 22;
constexpr std::size_t kPhases = 16;
/// Inputs that are always 1 half of the time would never fill or empty a counter.
constexpr std::array kDensities{0.5, 0.5, 0.25, 0.75, 0.03, 0.97};

using Bits = std::vector<bool>;  // least significant first

void append_bits(Bits& bits, std::uint64_t value, std::size_t count) {
  for (std::size_t bit = 0; bit < count; ++bit) bits.push_back(((value >> bit) & 1) != 0);
}

/// A line for $readmemh. A 1 goes on top, since some simulators read a missing line as zeros.
std::string marked_line(Bits bits) {
  bits.push_back(true);
  bits.resize((bits.size() + 3) / 4 * 4);
  std::string line;
  for (std::size_t end = bits.size(); end > 0; end -= 4) {
    int digit = 0;
    for (std::size_t bit = end; bit-- > end - 4;) digit = 2 * digit + (bits[bit] ? 1 : 0);
    line += "0123456789abcdef"[digit];
  }
  return line + '\n';
}

/// Connects ports to the bits of one vector, the first port lowest.
void connect_ports(std::vector<std::string>& pins, const std::vector<Port>& ports,
                   const char* vector) {
  std::size_t low = 0;
  for (const Port& port : ports) {
    pins.push_back(
        fmt::format(".{}({}[{}:{}])", port.name, vector, low + port.nets.size() - 1, low));
    low += port.nets.size();
  }
}

void set_numbers(Blanks& blanks, const std::map<std::string, std::size_t>& numbers) {
  for (const auto& [name, number] : numbers) blanks.values[name] = std::to_string(number);
}

/// Random inputs whose density changes from phase to phase. A second reset comes late in the run.
class Stimulus {
 public:
  Stimulus(const Module& top, std::size_t cycles, std::uint64_t seed)
      : top_(top), cycles_(cycles), random_(seed), densities_(top.inputs.size(), 0.5) {}

  Bits next() {
    if (cycle_ > 0 && cycle_ % (cycles_ / kPhases) == 0) {
      for (double& density : densities_) density = kDensities[random_.below(kDensities.size())];
    }
    const bool resets = cycle_ == 0 || cycle_ == cycles_ - cycles_ / 10;
    Bits bits;
    for (std::size_t i = 0; i < top_.inputs.size(); ++i) {
      const Port& port = top_.inputs[i];
      for (std::size_t bit = 0; bit < port.nets.size(); ++bit)
        bits.push_back(port.name == "rst" ? resets : random_.uniform() < densities_[i]);
    }
    ++cycle_;
    return bits;
  }

 private:
  const Module& top_;
  std::size_t cycles_;
  std::size_t cycle_ = 0;
  Random random_;
  std::vector<double> densities_;  // by port
};

Bits respond(Simulator& simulator, const Elaboration& design, const Bits& inputs) {
  auto value = inputs.begin();
  for (const Port& port : design.inputs) {
    for (const Net& net : port.nets) simulator.set_all({&net, 1}, *value++ ? 1 : 0);
  }
  simulator.step();
  Bits outputs;
  for (const Port& port : design.outputs) {
    for (const Net net : port.nets) outputs.push_back((simulator.get(net) & 1) != 0);
  }
  return outputs;
}

/// All lines are equally long, so that a memory can seek its own.
std::string weight_line(const LoadPort& port, std::uint64_t address, std::uint32_t word) {
  return fmt::format("{:0{}x} {:0{}x}\n", address, (port.filter_bits + port.word_bits + 3) / 4,
                     word, (port.data_bits + 3) / 4);
}

void add_weight_image(Bundle& bundle, const Plan& plan) {
  const LoadPort port = load_port(plan);
  std::string lines;
  std::size_t words = 0;
  for (const MemoryImage& memory : weight_image(plan)) {
    std::uint64_t address = memory.first_address;
    for (const std::uint32_t word : memory.words) lines += weight_line(port, address++, word);
    words += memory.words.size();
  }
  write_file(
      bundle.add("weights.hex", "the weight image: load_address and load_data, a word a line"),
      lines);
  set_numbers(bundle.blanks, {{"weight_words", words},
                              {"address_bits", port.filter_bits + port.word_bits},
                              {"word_bits", port.word_bits},
                              {"data_bits", port.data_bits}});
}

const Module& instance_in(const Module& outer, const std::string& inner) {
  const auto found = std::ranges::find(outer.instances, inner, &Instance::name);
  if (found == outer.instances.end()) fail("{} has no instance {}", outer.name, inner);
  return *found->module;
}

const Module& module_at(const Module& top, const std::string& path) {
  const Module* module = &top;
  for (const std::string& name : split(path, '.')) module = &instance_in(*module, name);
  return *module;
}

}  // namespace

void add_block_testbench(Bundle& bundle, const ModulePtr& top, std::uint64_t seed) {
  const std::size_t input_bits = top->input_nets().size();
  const std::size_t output_bits = top->output_nets().size();
  const std::size_t cycles =
      std::clamp(kMostVectorBits / (input_bits + output_bits), kFewestCycles, kMostCycles);
  const Program program(top);
  Simulator simulator(program);
  Stimulus stimulus(*top, cycles, seed);
  std::string inputs;
  std::string outputs;
  for (std::size_t cycle = 0; cycle < cycles; ++cycle) {
    const Bits bits = stimulus.next();
    inputs += marked_line(bits);
    outputs += marked_line(respond(simulator, program.design(), bits));
  }
  write_file(bundle.add("inputs.hex", "the testbench's inputs, a cycle a line"), inputs);
  write_file(bundle.add("expected.hex", "the outputs it expects, a cycle a line"), outputs);

  std::vector<std::string> pins;
  if (top->clocked) pins.emplace_back(".clk(clk)");
  connect_ports(pins, top->inputs, "inputs");
  connect_ports(pins, top->outputs, "outputs");
  bundle.blanks.values["connections"] = join(pins, ",\n      ");
  set_numbers(bundle.blanks,
              {{"input_bits", input_bits}, {"output_bits", output_bits}, {"cycles", cycles}});
  bundle.add_template("testbench.v", "a self-checking testbench for either netlist");
}

void add_network_testbench(Bundle& bundle, const ModulePtr& top, const Plan& plan,
                           const Dataset& images) {
  const Classification result = Classifier(top).run(plan, images);
  const std::size_t classes = result.scores.size() / images.size();
  const std::size_t score_bits = top->port("scores").nets.size() / classes;
  const std::size_t class_bits = top->port("class_id").nets.size();
  const int pixel_bits = plan.options.pixel_bits;
  const std::size_t port_bits =
      top->port(plan.pixel_cycles() > 0 ? "pixel_data" : "pixels").nets.size();
  const std::size_t input_bits = port_bits * std::max(1, plan.pixel_cycles());
  std::string inputs;
  std::string outputs;
  for (std::size_t image = 0; image < images.size(); ++image) {
    Bits pixels;
    for (const std::uint8_t pixel : images.image(image))
      append_bits(pixels, pixel >> (kPixelBits - pixel_bits), pixel_bits);
    pixels.resize(input_bits);
    inputs += marked_line(pixels);
    Bits answer;
    for (std::size_t c = 0; c < classes; ++c)
      append_bits(answer, result.scores[image * classes + c], score_bits);
    append_bits(answer, result.classes[image], class_bits);
    outputs += marked_line(answer);
  }
  write_file(bundle.add("inputs.hex", "the testbench's images, one a line"), inputs);
  write_file(bundle.add("expected.hex", "the class and scores it expects, an image a line"),
             outputs);
  if (plan.options.storage != Storage::fixed) add_weight_image(bundle, plan);
  set_numbers(bundle.blanks,
              {{"images", images.size()},
               {"input_bits", input_bits},
               {"pixel_bits", pixel_bits},
               {"pixel_words", plan.pixel_cycles()},
               {"pixel_data_bits", port_bits},
               {"pixel_address_bits", bits_for(std::max(1, plan.pixel_cycles()) - 1)},
               {"period_cycles", plan.period()},
               {"classes", classes},
               {"score_bits", score_bits},
               {"class_bits", class_bits},
               {"cycles", plan.cycles_per_image()}});
  bundle.add_template("testbench.v", "a self-checking testbench for either netlist");
}

void add_srams(Bundle& bundle, const Module& top, const Plan& plan, const VerilogOptions& names) {
  const VerilogOptions inner{.prefix = names.prefix};
  const std::size_t line_bytes = weight_line(load_port(plan), 0, 0).size();
  std::string models = "// Simulation models of the weight SRAMs.\n";
  std::set<std::string> written;
  std::size_t first_line = 0;
  std::size_t rounded_bits = 0;
  for (const MemoryImage& memory : weight_image(plan)) {
    const Module& sram = module_at(top, memory.path);
    if (written.insert(verilog_name(sram, top, names))
            .second) {  // at the first filter of its layer
      Blanks blanks;
      set_numbers(blanks, {{"first_line", first_line},
                           {"line_bytes", line_bytes},
                           {"words", memory.words.size()},
                           {"bits", memory.bits}});
      std::ostringstream model;
      write_srams(model, sram, inner, false);
      models += replace_all(model.str(), "\nendmodule\n",
                            '\n' + fill_template("sram_preload.v", blanks) + "endmodule\n");
    }
    first_line += memory.words.size();
    rounded_bits += std::bit_ceil(memory.words.size()) * memory.bits;
  }
  bundle.blanks.values["sram_modules"] = join({written.begin(), written.end()}, " ");
  set_numbers(bundle.blanks, {{"rounded_sram_bits", rounded_bits}});
  write_file(bundle.add("sram_models.v", "the SRAMs, for simulation"), models);
  write_file(bundle.add("sram_black_boxes.v", "the SRAMs as empty modules, for synthesis"),
             [&](std::ostream& out) { write_srams(out, top, names, true); });
}

}  // namespace scgen
