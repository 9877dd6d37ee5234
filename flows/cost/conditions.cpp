#include <algorithm>
#include <bit>

#include "scgen/flows/accuracy/inference.h"
#include "scgen/flows/cost/cost.h"
#include "scgen/flows/cost/levels.h"
#include "scgen/flows/design/data.h"
#include "scgen/generators/storage.h"
#include "scgen/support/bundled.h"
#include "scgen/support/error.h"
#include "scgen/support/hash.h"
#include "scgen/support/named.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

constexpr const char* kNangate45 = "liberty/nangate45/NangateOpenCellLibrary_typical.lib";
constexpr const char* kOsu018 = "share/qflow/tech/osu018/osu018_stdcells.lib";
constexpr std::size_t kWorkloadImages = 64;

/// Debian 13 has no package of it, so scripts/setup.sh puts it under /usr/local.
Path fallback_library() {
  if (const auto own = bundled_file("osu018_stdcells.lib")) return *own;
  for (const Path prefix : {"/usr", "/usr/local"}) {
    if (std::filesystem::exists(prefix / kOsu018)) return prefix / kOsu018;
  }
  refuse("no cell library is installed; name one with --liberty, or run scgen-fetch-data");
}

Path default_library(std::vector<std::string>& warnings) {
  for (const char* ending : {"", ".gz"}) {
    if (const auto found = find_data(std::string(kNangate45) + ending)) return *found;
  }
  warnings.emplace_back(
      "Nangate45 is not installed, so these figures are for the OSU 0.18 µm library; run "
      "scgen-fetch-data or use --liberty");
  return fallback_library();
}

/// An image starts every `period` cycles. Through a pixel port the next one is written meanwhile,
/// which in each lane is that of its neighbour.
struct ImageStream {
  ModulePtr top;
  std::vector<std::uint64_t> pixels;
  int period;
  int pixel_cycles;

  std::vector<std::uint64_t> operator()(int cycle) const {
    const int phase = (cycle % period + period) % period;
    const int next_image = (cycle - phase) / period + 1;
    const int word = std::clamp(pixel_cycles - 1, 0, phase);
    const std::map<std::string, int> controls{
        {"start", phase == 0}, {"pixel_write", phase < pixel_cycles}, {"pixel_address", word}};
    std::vector<std::uint64_t> words;
    for (const Port& port : top->inputs) {
      const auto control = controls.find(port.name);
      const std::uint64_t value = control == controls.end() ? 0 : control->second;
      for (std::size_t bit = 0; bit < port.nets.size(); ++bit) {
        words.push_back(port.name == "pixels" ? pixels[bit]
                        : port.name == "pixel_data"
                            ? std::rotl(pixels[word * port.nets.size() + bit], next_image)
                            : -(value >> bit & 1));
      }
    }
    return words;
  }
};

}  // namespace

Parameters condition_parameters() {
  return Parameters{
             file("liberty",
                  "a Liberty file, gzipped or not; repeat it for a split library (default: "
                  "Nangate45 "
                  "typical)")
                 .repeatable(),
             text("dont-use", "", "cells to avoid, comma-separated; * and ? match as in a shell")
                 .repeatable(),
             real("clock", 0.001, 1e4, "5", "the clock period in ns"),
             choice("sram-cell", {"itrs-hp", "itrs-lstp"}, "itrs-hp",
                    "the transistors of the weight SRAMs"),
             flag("no-cache", "neither read nor write cached results")} +
         level_parameters();
}

SramCell sram_cell_named(const std::string& name) {
  return index_named("SRAM cell", {"itrs-hp", "itrs-lstp"}, name) == 0 ? SramCell::itrs_hp
                                                                       : SramCell::itrs_lstp;
}

Conditions conditions_of(const Settings& settings, std::vector<std::string>& warnings) {
  Conditions conditions;
  for (const std::string& file : settings.each("liberty")) conditions.liberty.emplace_back(file);
  if (conditions.liberty.empty()) conditions.liberty = {default_library(warnings)};
  conditions.dont_use = split(join(settings.each("dont-use"), ","), ',');
  conditions.clock_ns = settings.real("clock");
  conditions.sram_cell = sram_cell_named(settings.text("sram-cell"));
  if (!settings.flag("no-cache")) conditions.cache = Cache::standard();
  set_level(conditions, settings, warnings);
  return conditions;
}

Method method_of(const Design& design, const Settings& settings) {
  if (!design.network) return Method::block;
  return settings.flag("flat") ? Method::flat : Method::roll_up;
}

std::optional<Workload> workload_of(const Design& design) {
  if (!design.network) return std::nullopt;
  const Plan& plan = design.network->plan;
  const SampleImages samples =
      sample_images(design.settings, design.network->network.input_shape(), kWorkloadImages);
  Dataset images = samples.images;
  for (std::size_t i = 0; images.size() < kWorkloadImages;
       ++i) {  // an empty lane would lower the power
    const auto again = samples.images.image(i % samples.images.size());
    images.pixels.insert(images.pixels.end(), again.begin(), again.end());
    images.labels.push_back(0);
  }
  Workload workload{fmt::format("{} on {}", design.network->weights, samples.description), "",
                    plan.period(), shared_inputs()};
  Hasher hasher;
  hasher.add(workload.description).add(images.pixels);
  for (const MemoryImage& memory : weight_image(plan)) hasher.add(memory.words);
  for (LoadedState& state : loaded_states(plan))
    workload.initial_state[state.path] = std::move(state.bits);
  workload.fingerprint = hasher.hex();
  if (plan.pixel_cycles() > 0) workload.warm_up = 2 * plan.period();
  workload.inputs =
      ImageStream{design.top, pixel_words(plan, images, 0), plan.period(), plan.pixel_cycles()};
  return workload;
}

}  // namespace scgen
