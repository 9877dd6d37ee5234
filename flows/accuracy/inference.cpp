#include "scgen/flows/accuracy/inference.h"

#include <algorithm>
#include <atomic>
#include <map>

#include "scgen/flows/design/stream_rates.h"
#include "scgen/generators/storage.h"
#include "scgen/simulate/batch.h"
#include "scgen/support/error.h"
#include "scgen/support/process.h"
#include "scgen/support/progress.h"

namespace scgen {
namespace {

constexpr std::size_t kMaxRecordingBytes = 512 * kMiB;

Simulator loaded_simulator(const Program& program, const Plan& plan) {
  std::map<std::string_view, std::size_t> unit_at;
  for (const Unit& unit : program.design().units) {
    if (unit.site.role == Site::Role::weights)
      unit_at[unit.path] = &unit - program.design().units.data();
  }
  Simulator simulator(program);
  for (const LoadedState& state : loaded_states(plan))
    simulator.set_state(unit_at.at(state.path), state.bits);
  return simulator;
}

/// An image is written in the cycles before 0, in which it starts.
void set_controls(Simulator& simulator, const Program& program, const Plan& plan, int cycle) {
  simulator.set_all(program.port("start"), cycle == 0 ? 1 : 0);
  if (plan.pixel_cycles() == 0) return;
  simulator.set_all(program.port("pixel_write"), cycle < 0 ? 1 : 0);
  simulator.set_all(program.port("pixel_address"), cycle < 0 ? cycle + plan.pixel_cycles() : 0);
}

/// Weights and random numbers repeat for every image.
SharedScript shared_script(const Program& program, const Plan& plan) {
  return {plan.pixel_cycles() + plan.cycles_per_image() + 1,  // the last one shows the results
          [&] { return loaded_simulator(program, plan); },
          [&](Simulator& simulator, int step) {
            set_controls(simulator, program, plan, step - plan.pixel_cycles());
          }};
}

/// The images of a simulator's lanes.
class PixelFeed {
 public:
  PixelFeed(const Program& program, const Plan& plan, const Dataset& images, std::size_t first,
            int lanes)
      : port_(program.port(plan.pixel_cycles() > 0 ? "pixel_data" : "pixels")) {
    for (int lane = 0; lane < lanes; lane += 64)
      columns_.push_back(pixel_words(plan, images, first + lane));
  }

  /// Puts a word on the port, if the image has that many.
  void set(BatchSimulator& simulator, std::size_t word) const {
    const std::size_t first = word * port_.size();
    std::vector<std::uint64_t> lanes(columns_.size());
    for (std::size_t bit = 0; bit < port_.size() && first < columns_[0].size(); ++bit) {
      for (std::size_t i = 0; i < lanes.size(); ++i) lanes[i] = columns_[i][first + bit];
      simulator.set(port_[bit], lanes);
    }
  }

 private:
  const Bus& port_;
  std::vector<std::vector<std::uint64_t>> columns_;  // by 64 lanes
};

}  // namespace

std::vector<std::string> shared_inputs() {
  return {"rst", "start", "load", "load_address", "load_data", "pixel_write", "pixel_address"};
}

std::vector<std::uint64_t> pixel_words(const Dataset& images, std::size_t first) {
  std::vector<std::uint64_t> words(std::size_t{kPixelBits} * images.shape.size());
  for (std::size_t lane = 0; lane < 64 && first + lane < images.size(); ++lane) {
    auto word = words.begin();
    for (const std::uint64_t pixel : images.image(first + lane)) {
      for (int bit = 0; bit < kPixelBits; ++bit) *word++ |= ((pixel >> bit) & 1) << lane;
    }
  }
  return words;
}

std::vector<std::uint64_t> pixel_words(const Plan& plan, const Dataset& images, std::size_t first) {
  const std::vector<std::uint64_t> whole = pixel_words(images, first);
  const int bits = plan.options.pixel_bits;
  std::vector<std::uint64_t> words;
  for (auto end = whole.begin(); end != whole.end();) {
    end += kPixelBits;
    words.insert(words.end(), end - bits, end);
  }
  if (plan.pixel_cycles() > 1)
    words.resize(std::size_t{1} * plan.pixel_cycles() * plan.options.pixel_port * bits);
  return words;
}

std::size_t Classification::errors(const Dataset& images) const {
  std::size_t wrong = 0;
  for (std::size_t i = 0; i < classes.size(); ++i) wrong += classes[i] != images.labels[i] ? 1 : 0;
  return wrong;
}

Classifier::Classifier(const ModulePtr& top, Isa isa) : program_(top, shared_inputs(), isa) {}

Classification Classifier::run(const Plan& plan, const Dataset& images, bool with_rates) const {
  const std::size_t cores = core_count();
  const Schedule schedule(program_, (images.size() + cores - 1) / cores,
                          with_rates ? StreamRates::probes(program_, plan) : Bus());
  const std::size_t lanes = schedule.lanes();
  const std::size_t batches = (images.size() + lanes - 1) / lanes;
  const SharedScript script = shared_script(program_, plan);
  const std::size_t classes = plan.layers.back().layer.output().size();
  const std::vector<Bus> scores =
      words_of(program_.port("scores"), program_.port("scores").size() / classes);

  Classification result{std::vector<int>(images.size()),
                        std::vector<std::uint64_t>(images.size() * classes)};
  for (std::size_t i = 0; with_rates && i + 1 < plan.layers.size(); ++i) {
    result.rates.emplace_back(images.size() * plan.layers[i].layer.output().size());
  }
  Progress progress("simulating", batches * script.cycles);
  const SharedTrace trace(schedule, script, batches > 1 ? kMaxRecordingBytes : 0);
  std::atomic<std::size_t> next_batch = 0;
  run_threads(static_cast<int>(std::min(cores, batches)), [&](int) {
    BatchSimulator simulator(schedule);
    for (std::size_t batch = 0; (batch = next_batch++) < batches;) {
      const std::size_t first = batch * lanes;
      const std::size_t count = std::min(lanes, images.size() - first);
      const PixelFeed pixels(program_, plan, images, first, schedule.lanes());
      std::optional<StreamRates> rates;
      if (with_rates) rates.emplace(program_, plan, schedule.lanes());
      const auto observe = [&](int step) {
        progress.advance();
        if (!rates) return;
        rates->set_cycle(step - plan.pixel_cycles());
        rates->count(simulator);
      };
      simulator.run(
          trace, [&](int step) { pixels.set(simulator, step); }, observe);
      if (simulator.get(program_.port("done")[0])[0] == 0)
        fail("the circuit did not finish on time");
      for (std::size_t lane = 0; lane < count; ++lane) {
        const int at = static_cast<int>(lane);
        result.classes[first + lane] =
            static_cast<int>(simulator.get_lane(program_.port("class_id"), at));
        for (std::size_t c = 0; c < classes; ++c)
          result.scores[(first + lane) * classes + c] = simulator.get_lane(scores[c], at);
      }
      if (rates) rates->copy_to(result.rates, first, count);
    }
  });
  return result;
}

}  // namespace scgen
