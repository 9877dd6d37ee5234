#include "scgen/flows/accuracy/block_trials.h"

#include <algorithm>
#include <cmath>

#include "scgen/netlist/builder.h"
#include "scgen/simulate/lane_counter.h"
#include "scgen/simulate/simulator.h"
#include "scgen/support/error.h"
#include "scgen/support/process.h"
#include "scgen/support/progress.h"
#include "scgen/support/random.h"

namespace scgen {
namespace {

using Coding = Operand::Coding;
using Word = std::uint64_t;

constexpr int kProbabilityBits = 24;

/// 64 streams, each with a probability of its own.
class StreamWord {
 public:
  void set(int lane, double probability) {
    const auto code =
        static_cast<Word>(std::clamp(std::ldexp(probability, kProbabilityBits), 0.0, 0x1p24 - 1));
    for (int bit = 0; bit < kProbabilityBits; ++bit)
      planes_[bit] |= ((code >> (kProbabilityBits - 1 - bit)) & 1) << lane;
  }

  /// Compares random fractions from their top bit down, until every lane is decided.
  Word draw(Random& random) const {
    Word ones = 0;
    Word open = ~Word{0};
    for (int bit = 0; open != 0 && bit < kProbabilityBits; ++bit) {
      const Word decided = open & random.next();
      ones |= decided & planes_[bit];
      open &= ~decided;
    }
    return ones;
  }

 private:
  std::array<Word, kProbabilityBits> planes_{};
};

/// The stimulus of 64 trials. `inputs` holds a word for each of the design's input nets.
class TrialWord {
 public:
  TrialWord(const Program& program, const Experiment& experiment, std::uint64_t seed)
      : random_(seed) {
    for (const Port& port : program.design().inputs) inputs.resize(port.nets.back() + 1);
    for (const Operand& operand : experiment.operands) {
      const Bus& nets = program.port(operand.port);
      feeds_.push_back(
          {&operand, nets[0], std::vector<StreamWord>(nets.size() / operand.width()),
           operand.coding == Coding::two_line ? program.port(operand.port + "_sign")[0] : 0});
    }
    for (int lane = 0; lane < 64; ++lane) {
      OperandValues values;
      for (Feed& feed : feeds_) {
        std::vector<double>& drawn = values.emplace_back();
        for (std::size_t i = 0; i < feed.streams.size(); ++i)
          drawn.push_back(draw_value(feed, i, lane));
      }
      trials.push_back({values.empty() ? 0 : values[0][0], experiment.ideal(values)});
    }
  }

  void next_cycle() {
    for (const Feed& feed : feeds_) {
      const Coding coding = feed.operand->coding;
      if (coding == Coding::binary || coding == Coding::signed_binary) continue;
      Word* word = &inputs[feed.first];
      for (const StreamWord& stream : feed.streams) {
        if (feed.operand->size == 1) {
          *word++ = stream.draw(random_);
          continue;
        }
        LaneCounter count;
        for (int i = 0; i < feed.operand->size; ++i) count.add(stream.draw(random_));
        for (int bit = 0; bit < feed.operand->width(); ++bit) *word++ = count.bit(bit);
      }
    }
  }

  std::vector<Word> inputs;
  std::vector<Trial> trials;

 private:
  struct Feed {
    const Operand* operand;
    Net first;
    std::vector<StreamWord> streams;
    Net first_sign;
  };

  double draw_value(Feed& feed, std::size_t index, int lane) {
    const Operand& operand = *feed.operand;
    const double value = random_.uniform(operand.low, operand.high);
    switch (operand.coding) {
      case Coding::bipolar:
      case Coding::count:
        feed.streams[index].set(lane, (value + 1) / 2);
        return value;
      case Coding::two_line:
        inputs[feed.first_sign + index] |= Word{value < 0} << lane;
        [[fallthrough]];
      case Coding::unipolar:
        feed.streams[index].set(lane, std::abs(value));
        return value;
      default:
        break;
    }
    const int fraction_bits = operand.size - (operand.coding == Coding::signed_binary ? 1 : 0);
    const auto code = static_cast<std::int64_t>(std::floor(std::ldexp(value, fraction_bits)));
    for (int bit = 0; bit < operand.size; ++bit) {
      inputs[feed.first + index * operand.size + bit] |= static_cast<Word>((code >> bit) & 1)
                                                         << lane;
    }
    return std::ldexp(code, -fraction_bits);
  }

  Random random_;
  std::vector<Feed> feeds_;
};

void check_driven(const Module& block, const Experiment& experiment) {
  for (const Port& port : block.inputs) {
    const auto feeds = [&](const Operand& o) {
      return port.name == o.port || port.name == o.port + "_sign";
    };
    if (port.name != "rst" && std::ranges::none_of(experiment.operands, feeds)) {
      refuse("nothing would drive the port '{}' in a simulation; leave out the option that adds it",
             port.name);
    }
  }
}

void run_batch(const Program& program, Net reset, const Experiment& experiment, int length,
               std::vector<TrialWord>& words, Progress& progress) {
  std::vector<std::pair<Net, double>> read;
  for (const auto& [port, weight, bits] : experiment.readings) {
    const Bus& nets = program.port(port);
    for (int i = 0; i < std::min<int>(bits, std::ssize(nets)); ++i)
      read.emplace_back(nets[i], std::ldexp(weight, i));
  }
  Simulator simulator(program);
  if (reset != kZero) {
    simulator.set_all(Bus{reset}, 1);
    simulator.step();
  }
  std::vector<LaneCounter> ones(words.size() * read.size());
  std::vector<Word> lanes(program.lanes() / 64);
  const int first_read = experiment.reads_at_end ? length : 0;
  const int readings = experiment.reads_at_end ? 1 : length;
  for (int cycle = 0; cycle < first_read + readings; ++cycle) {
    for (TrialWord& word : words) word.next_cycle();
    for (Net net = 2; net < words[0].inputs.size(); ++net) {
      for (std::size_t w = 0; w < words.size(); ++w) lanes[w] = words[w].inputs[net];
      simulator.set(net, lanes);
    }
    simulator.step();
    if (cycle < length) progress.advance();
    for (std::size_t i = 0; cycle >= first_read && i < ones.size(); ++i) {
      ones[i].add(simulator.get(read[i % read.size()].first, static_cast<int>(i / read.size())));
    }
  }
  for (std::size_t i = 0; i < ones.size(); ++i) {
    for (std::size_t lane = 0; lane < 64; ++lane) {
      words[i / read.size()].trials[lane].measured +=
          read[i % read.size()].second * static_cast<double>(ones[i].value(lane)) / readings;
    }
  }
}

}  // namespace

std::vector<Trial> run_trials(const ModulePtr& block, const Experiment& experiment, int length,
                              std::size_t count, std::uint64_t seed) {
  check_driven(*block, experiment);
  const Program program(block);
  const Net reset = block->has_input("rst") ? program.port("rst")[0] : kZero;
  const std::size_t lanes = program.lanes();
  const std::size_t batches = (count + lanes - 1) / lanes;
  const int threads = static_cast<int>(std::min<std::size_t>(core_count(), batches));
  std::vector<Trial> trials(count);
  Progress progress("simulating", batches * length);
  run_threads(threads, [&](int thread) {
    for (std::size_t first = thread * lanes; first < count; first += threads * lanes) {
      const std::size_t end = std::min(count, first + lanes);
      std::vector<TrialWord> words;
      for (std::size_t at = first; at < end; at += 64)
        words.emplace_back(program, experiment, Random((seed << 32) + at).next());
      run_batch(program, reset, experiment, length, words, progress);
      for (std::size_t at = first; at < end; ++at) {
        trials[at] = words[(at - first) / 64].trials[at % 64];
        trials[at].measured += experiment.offset;
      }
    }
  });
  return trials;
}

Errors errors_of(const std::vector<Trial>& trials) {
  Errors errors;
  double magnitude = 0;
  const auto count = static_cast<double>(trials.size());
  for (const Trial& trial : trials) {
    const double error = trial.measured - trial.ideal;
    errors.mean_absolute += std::abs(error) / count;
    errors.root_mean_square += error * error / count;
    errors.mean += error / count;
    errors.largest = std::max(errors.largest, std::abs(error));
    magnitude += std::abs(trial.ideal) / count;
  }
  errors.root_mean_square = std::sqrt(errors.root_mean_square);
  errors.relative = errors.mean_absolute / magnitude;
  return errors;
}

}  // namespace scgen
