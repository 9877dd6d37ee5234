#include "scgen/estimate/verilog/resets.h"

#include <algorithm>
#include <array>
#include <bit>
#include <set>

#include "scgen/estimate/cells/cell_simulator.h"
#include "scgen/support/error.h"
#include "scgen/support/random.h"
#include "scgen/support/text.h"

namespace scgen::estimator {
namespace {

constexpr std::size_t kRounds = 16;  // of 64 lanes
constexpr int kProbeCycles = 5;      // enough for a reset to pass a synchroniser
/// A difference in disorder of four standard deviations, with 512 lanes at each level.
constexpr double kClearDifference = 0.15;

using Lanes = std::array<std::uint64_t, kRounds>;

int count(const Lanes& lanes, const Lanes& among) {
  int total = 0;
  for (std::size_t i = 0; i < kRounds; ++i) total += std::popcount(lanes[i] & among[i]);
  return total;
}

/// A flip-flop, a latch or an output at the end of a probe.
struct Ending {
  Lanes value{};
  Lanes remembers{};  // it ends otherwise from another start

  /// The share of some lanes in which it has the rarer value.
  [[nodiscard]] double spread(const Lanes& among) const {
    const double ones = 1.0 * count(value, among) / count(among, among);
    return std::min(ones, 1 - ones);
  }
  /// 0 if it is forced to a constant; a register that loads a seed at least forgets its past.
  [[nodiscard]] double disorder(const Lanes& among) const {
    return spread(among) + 1.0 * count(remembers, among) / count(among, among);
  }
};

/// Holds every input at a random level for some cycles, from two random states. What an input does
/// then shows in the lanes where it is low against those where it is high.
class Probe {
 public:
  Probe(CellNetlist netlist, const Library& library)
      : netlist_(std::move(netlist)), library_(library), inputs_(netlist_.data_inputs().size()) {
    for (CellUse& use : netlist_.cells) {
      if (!library.cells[use.type].memory) continue;
      use.origin = static_cast<int>(stores_.size());
      stores_.push_back(&use);
    }
    states_.resize(stores_.size());
    outputs_.resize(netlist_.output_nets().size());
    std::vector<Lanes> forced(stores_.size());
    const CellSimulator fresh(netlist_, library);
    for (std::size_t round = 0; round < kRounds; ++round) {
      for (Lanes& input : inputs_) input[round] = random_.next();
      for (int start = 0; start < 2; ++start) record(run(fresh, round), round, forced);
    }
    forced_ = {forced.begin(), forced.end()};
  }

  /// The level at which an input sets or clears some flip-flop at once.
  [[nodiscard]] std::optional<bool> asynchronous_level(std::size_t bit) const {
    for (const bool level : {true, false}) {
      const auto always = [&](const Lanes& forced, const Lanes& among) {
        return count(forced, among) == count(among, among);
      };
      for (const Lanes& forced : forced_) {
        if (always(forced, where(bit, level)) && !always(forced, where(bit, !level))) return level;
      }
    }
    return std::nullopt;
  }

  /// The level that brings more flip-flops to order, or else more outputs.
  [[nodiscard]] std::optional<bool> calming_level(std::size_t bit) const {
    const Lanes low = where(bit, false);
    const Lanes high = where(bit, true);
    for (const std::vector<Ending>* endings : {&states_, &outputs_}) {
      int votes = 0;
      for (const Ending& ending : *endings) {
        const double calmer_high = ending.disorder(low) - ending.disorder(high);
        votes += (calmer_high > kClearDifference) - (calmer_high < -kClearDifference);
      }
      if (votes != 0) return votes > 0;
    }
    return std::nullopt;
  }

  /// Whether this level makes constants of most flip-flops, which otherwise depend on their past.
  [[nodiscard]] bool clears_most(std::size_t bit, bool level) const {
    const Lanes active = where(bit, level);
    const Lanes idle = where(bit, !level);
    const auto cleared = std::ranges::count_if(states_, [&](const Ending& state) {
      return state.disorder(active) == 0 &&
             state.disorder(idle) - state.spread(idle) > kClearDifference;
    });
    return cleared >= 2 && 2 * cleared > std::ssize(states_);
  }

 private:
  [[nodiscard]] Lanes where(std::size_t bit, bool level) const {
    Lanes lanes = inputs_[bit];
    for (std::uint64_t& word : lanes) word = level ? word : ~word;
    return lanes;
  }

  CellSimulator run(CellSimulator simulator, std::size_t round) {
    std::vector<bool> state(stores_.size());
    for (int lane = 0; lane < 64; ++lane) {
      for (std::size_t i = 0; i < state.size(); ++i) state[i] = (random_.next() & 1) != 0;
      simulator.set_state(state, std::uint64_t{1} << lane);
    }
    std::vector<std::uint64_t> words;
    for (const Lanes& input : inputs_) words.push_back(input[round]);
    for (int cycle = 0; cycle < kProbeCycles; ++cycle) simulator.step(words);
    return simulator;
  }

  void record(const CellSimulator& simulator, std::size_t round, std::vector<Lanes>& forced) {
    const auto note = [&](Ending& ending, Net net) {
      ending.value[round] = simulator.get(net);
      ending.remembers[round] ^= simulator.get(net);
    };
    for (std::size_t i = 0; i < stores_.size(); ++i) {
      const std::optional<Memory>& memory = library_.cells[stores_[i]->type].memory;
      if (!memory) continue;
      const BusView nets = netlist_.nets_of(*stores_[i]);
      const auto pin = [&](int index) { return simulator.get(nets[index]); };
      note(states_[i], nets[memory->state]);
      forced[i][round] = memory->clear.evaluate(pin) | memory->preset.evaluate(pin);
    }
    const Bus outputs = netlist_.output_nets();
    for (std::size_t i = 0; i < outputs.size(); ++i) note(outputs_[i], outputs[i]);
  }

  CellNetlist netlist_;
  const Library& library_;
  Random random_{1};
  std::vector<Lanes> inputs_;
  std::vector<const CellUse*> stores_;
  std::vector<Ending> states_;
  std::vector<Ending> outputs_;
  std::set<Lanes> forced_;  // where a flip-flop's asynchronous set or clear is active
};

bool named_like_a_reset(const std::string& name) {
  std::string lower = lower_case(name);
  for (const char* other : {"first", "burst", "worst"}) lower = replace_all(lower, other, "");
  const auto has = [&](const char* part) { return lower.find(part) != std::string::npos; };
  return (has("rst") || has("reset")) && !has("val") && !has("[");
}

/// Of the input bits, clocks aside.
std::vector<std::string> input_names(const CellNetlist& netlist) {
  std::vector<std::string> names;
  for (const Port& port : netlist.inputs) {
    for (std::size_t bit = 0; bit < port.nets.size(); ++bit) {
      if (netlist.is_clock(port.nets[bit])) continue;
      names.push_back(port.nets.size() == 1 ? port.name : fmt::format("{}[{}]", port.name, bit));
    }
  }
  return names;
}

std::optional<bool> level_in_logic(const Probe& probe, std::size_t bit) {
  const std::optional<bool> level = probe.asynchronous_level(bit);
  return level ? level : probe.calming_level(bit);
}

Reset chosen_reset(const ResetChoices::Choice& choice, const std::vector<std::string>& names,
                   const Probe& probe, std::vector<std::string>& warnings) {
  const auto bit = static_cast<std::size_t>(std::ranges::find(names, choice.name) - names.begin());
  if (bit == names.size()) {
    refuse("--reset: the top module has no input bit '{}' that is not a clock{}",
           one_line(choice.name), suggestion(choice.name, names));
  }
  const std::optional<bool> found = level_in_logic(probe, bit);
  const std::optional<bool> level = choice.level ? choice.level : found;
  if (!level) {
    refuse("--reset: the logic does not show when {0} resets; write {0}:low or {0}:high",
           choice.name);
  }
  if (found && found != level) {
    warnings.push_back(fmt::format(
        "the logic seems to reset while {} is {}, where --reset now holds it, so the power may be "
        "that of a design in reset",
        choice.name, *found ? "high" : "low"));
  }
  return {choice.name, bit, *level};
}

std::optional<bool> level_of_evident_reset(const Probe& probe, std::size_t bit,
                                           const std::string& name,
                                           std::vector<std::string>& warnings) {
  if (!named_like_a_reset(name)) return probe.asynchronous_level(bit);
  if (const std::optional<bool> level = level_in_logic(probe, bit)) return level;
  const std::optional<bool> level = reset_level_by_name(name);
  warnings.push_back(fmt::format(
      "the logic does not show that {0} resets anything, so {1}; --reset {0}:low or {0}:high "
      "settles it",
      name, level ? "its name gave its level" : "it was given random values"));
  return level;
}

}  // namespace

ResetChoices ResetChoices::parse(const std::vector<std::string>& words) {
  ResetChoices choices;
  for (const std::string& word : words) {
    if (word == "none") {
      choices.find_others = false;
      continue;
    }
    const std::size_t colon = word.rfind(':');
    Choice choice{word.substr(0, colon)};
    const std::string level = colon == std::string::npos ? "" : lower_case(word.substr(colon));
    if (level == ":low" || level == ":high") choice.level = level == ":high";
    if (choice.name.empty() || (!level.empty() && !choice.level)) {
      refuse("--reset takes NAME:low, NAME:high, NAME or none, not '{}'", one_line(word));
    }
    if (std::ranges::count(choices.given, choice.name, &Choice::name) > 0) {
      refuse("--reset names {} twice; give it one level", one_line(choice.name));
    }
    choices.given.push_back(choice);
  }
  return choices;
}

std::vector<Reset> find_resets(const CellNetlist& netlist, const Library& library,
                               const ResetChoices& choices, std::vector<std::string>& warnings) {
  const std::vector<std::string> names = input_names(netlist);
  const auto stores = [&](const CellUse& use) {
    return library.cells[use.type].memory.has_value();
  };
  if (choices.given.empty() && std::ranges::none_of(netlist.cells, stores) &&
      std::ranges::none_of(names, named_like_a_reset)) {
    return {};
  }
  const Probe probe(netlist, library);
  std::vector<Reset> resets;
  for (const ResetChoices::Choice& choice : choices.given) {
    resets.push_back(chosen_reset(choice, names, probe, warnings));
  }
  if (!choices.find_others) return resets;
  for (std::size_t bit = 0; bit < names.size(); ++bit) {
    if (std::ranges::count(resets, bit, &Reset::bit) > 0) continue;
    if (const auto level = level_of_evident_reset(probe, bit, names[bit], warnings)) {
      resets.push_back({names[bit], bit, *level});
    }
  }
  for (std::size_t bit = 0; bit < names.size() && resets.empty(); ++bit) {
    for (const bool level : {true, false}) {
      if (names[bit].ends_with(']') || !probe.clears_most(bit, level)) continue;
      resets.push_back({names[bit], bit, level});
      warnings.push_back(fmt::format(
          "{} was taken as the reset, since it clears most flip-flops while it is {}; if it is "
          "data, give --reset none",
          names[bit], level ? "high" : "low"));
    }
  }
  return resets;
}

}  // namespace scgen::estimator
