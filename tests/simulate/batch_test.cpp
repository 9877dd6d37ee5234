#include "scgen/simulate/batch.h"

#include <numeric>
#include <utility>

#include "scgen/generators/adders.h"
#include "scgen/generators/arithmetic.h"
#include "scgen/netlist/macro.h"
#include "tests/simulate/plain.h"
#include "tests/testing.h"

namespace scgen {
namespace {

using Words = std::vector<Word>;

/// For a design with the inputs `shared` and `varied`. Each holds its value for stretches of
/// random length, so that units come to rest and start again.
struct Stimulus {
  std::vector<Words> shared;               // by cycle, then bit: all zeros or all ones
  std::vector<std::vector<Words>> varied;  // by cycle, then bit, then 64 lanes

  Stimulus(Random& random, const Module& top, int cycles) {
    bool busy = true;
    for (int cycle = 0; cycle < cycles; ++cycle) {
      busy ^= cycle > 0 && random.below(12) == 0;
      shared.push_back(cycle > 0 ? shared.back() : Words(top.port("shared").nets.size()));
      varied.push_back(cycle > 0 ? varied.back()
                                 : std::vector(top.port("varied").nets.size(), Words(8)));
      if (busy && random.below(4) > 0) {
        for (Word& bit : shared.back()) bit = 0 - random.below(2);
      }
      if (!busy || random.below(4) == 0) continue;
      for (Words& bit : varied.back()) std::ranges::generate(bit, [&] { return random.next(); });
    }
  }

  /// Both ports, for one word of lanes.
  [[nodiscard]] Words inputs(int cycle, int word) const {
    Words all = shared[cycle];
    for (const Words& bit : varied[cycle]) all.push_back(bit[word]);
    return all;
  }
};

/// The port `y` in each cycle, for the last word of lanes. It runs twice, as batches do.
std::vector<Words> run_batch(const Program& program, const Schedule& schedule,
                             const Stimulus& stimulus, std::size_t recording_bytes) {
  const auto set_shared = [&](Simulator& simulator, int cycle) {
    if (cycle > 0 && stimulus.shared[cycle] == stimulus.shared[cycle - 1]) return;
    for (std::size_t bit = 0; const Net net : program.port("shared"))
      simulator.set(net, {&stimulus.shared[cycle][bit++], 1});
  };
  const int cycles = static_cast<int>(stimulus.shared.size());
  const SharedTrace trace(schedule, {cycles, [&] { return Simulator(program); }, set_shared},
                          recording_bytes);
  BatchSimulator simulator(schedule);
  const auto feed = [&](int cycle) {
    if (cycle > 0 && stimulus.varied[cycle] == stimulus.varied[cycle - 1]) return;
    for (std::size_t bit = 0; const Net net : program.port("varied"))
      simulator.set(net, stimulus.varied[cycle][bit++]);
  };
  std::vector<Words> outputs(cycles);
  simulator.run(trace, feed, [](int) {});
  simulator.run(trace, feed, [&](int cycle) {
    for (const Net net : program.port("y")) outputs[cycle].push_back(simulator.get(net).back());
  });
  return outputs;
}

/// `make_model` gives something with PlainSimulator's step.
void expect_agreement(Random& random, const ModulePtr& top, int cycles, const auto& make_model) {
  const Stimulus stimulus(random, *top, cycles);
  for (const Isa isa : supported_isas()) {
    const Program program(top, {"shared"}, isa);
    const Schedule schedule(program, 64 << random.below(4));
    SCOPED_TRACE(fmt::format("{}, {} lanes", name_of(isa), schedule.lanes()));
    const auto outputs = run_batch(program, schedule, stimulus, random.below(2) * kMiB);
    auto model = make_model();
    for (int cycle = 0; cycle < cycles; ++cycle) {
      ASSERT_EQ(outputs[cycle], model.step(stimulus.inputs(cycle, schedule.lanes() / 64 - 1)))
          << "cycle " << cycle;
    }
  }
}

void expect_agreement(Random& random, const ModulePtr& top, int cycles) {
  expect_agreement(random, top, cycles, [&] { return PlainSimulator(*top); });
}

Bus pick(Random& random, const Bus& from, std::size_t count) {
  Bus nets(count);
  for (Net& net : nets) net = from[random.below(from.size())];
  return nets;
}

/// Random units in the pattern of a network: in each layer, one for each row of shared inputs and
/// each column of others. Units with state follow, some under a control, and some on several.
ModulePtr random_layers(Random& random) {
  Builder b("top");
  Bus shared = b.input("shared", 6);
  Bus varied = b.input("varied", 8);
  Bus y;
  int count = 0;
  const auto place = [&](const ModulePtr& unit, const std::vector<Bus>& inputs) {
    return b.instance(unit, fmt::format("u{}", count++), inputs);
  };
  const auto some = [&](int most) { return 1 + static_cast<int>(random.below(most)); };
  for (int layer = 0; layer < 2; ++layer) {
    append(shared, place(random_unit(random, 1, some(30), 8), {pick(random, shared, 3)}));
    const ModulePtr product = random_unit(random, 3, some(40), 0);
    const ModulePtr neuron = random_unit(random, 4, some(30), 6, 1);
    std::vector<std::array<Bus, 2>> columns(some(9));
    for (auto& [lanes, mixed] : columns) {
      lanes = pick(random, varied, 3);
      mixed = {pick(random, varied, 1)[0], pick(random, shared, 1)[0], kOne};
    }
    const Bus control = pick(random, shared, 1);
    Bus outputs;
    for (int rows = some(6); rows > 0; --rows) {
      const Bus row = pick(random, shared, 3);
      for (const auto& [lanes, mixed] : columns) {
        const Bus own = place(product, {lanes, row, mixed});
        const Bus other = random.below(8) == 0 && !outputs.empty() ? outputs : own;
        append(outputs,
               place(neuron, {control, pick(random, own, 1), {row[0]}, pick(random, other, 1)}));
      }
    }
    append(y, pick(random, varied = outputs, 40));
  }
  append(y, pick(random, shared, 8));
  b.output("y", y);
  return b.finish();
}

TEST(Batch, AgreesWithPlainEvaluationOnRandomLayers) {
  for (std::uint64_t seed = 0; seed < 60 && !HasFailure(); ++seed) {
    SCOPED_TRACE(fmt::format("seed {}", seed));
    Random random(seed);
    expect_agreement(random, random_layers(random), 1 + static_cast<int>(random.below(80)));
  }
}

/// Five filters at each of `windows` windows.
ModulePtr filters(Random& random, const ModulePtr& product, int windows) {
  Builder b("top");
  const Bus shared = b.input("shared", 50);
  const Bus varied = b.input("varied", 50);
  std::vector<Bus> xs(windows);
  for (Bus& x : xs) x = pick(random, varied, product->inputs[0].nets.size());
  Bus y;
  for (int filter = 0; filter < 5; ++filter) {
    std::vector<Bus> inputs;
    for (const Port& port : product->inputs)
      inputs.push_back(pick(random, shared, port.nets.size()));
    for (const Bus& x : xs) {
      inputs[0] = x;
      append(y, b.instance(product, fmt::format("u{}", y.size()), inputs));
    }
  }
  b.output("y", y);
  return b.finish();
}

TEST(Batch, InnerProductsOfEveryKindAgreeThroughSeveralStages) {
  Random random(1);
  for (const int inputs : {1, 7, 26, 601}) {
    SCOPED_TRACE(fmt::format("{} inputs", inputs));
    for (const Adder adder : {Adder::mux, Adder::apc, Adder::exact, Adder::split})
      expect_agreement(random, filters(random, inner_product("product", adder, inputs), 2), 5);
    expect_agreement(random, filters(random, ternary_inner_product("product", inputs), 2), 5);
  }
}

TEST(Batch, FiltersShareTheirProductsAndFewLanesCostLess) {
  Random random(1);
  const Program program(filters(random, inner_product("product", Adder::exact, 100), 8),
                        {"shared"});
  const std::uint64_t whole = Schedule(program, program.lanes()).operations_per_cycle();
  EXPECT_LT(whole, program.operations_per_cycle());
  EXPECT_EQ(Schedule(program, 1).operations_per_cycle(), whole / (program.lanes() / 64));
}

TEST(Batch, AddersAreChainedOnlyWhereNothingElseReadsThem) {
  for (std::uint64_t seed = 0; seed < 60 && !HasFailure(); ++seed) {
    SCOPED_TRACE(fmt::format("seed {}", seed));
    Random random(seed);
    Builder b("top");
    Bus inputs = b.input("shared", 4);
    append(inputs, b.input("varied", 60));
    BitHeap heap(b, 2 + static_cast<int>(random.below(7)));
    for (const Net net : inputs) heap.add(net, random.below(4) == 0 ? 1 : 0);
    b.output("y", heap.add_constant(static_cast<int>(random.below(8))).sum(seed % 2 == 0));
    Module tapped = *b.finish();
    for (auto taps = random.below(3); taps > 0; --taps)
      tapped.outputs[0].nets.push_back(
          tapped.gates[random.below(tapped.gates.size())].outputs().back());
    expect_agreement(random, std::make_shared<Module>(tapped), 3);
  }
}

constexpr Macro kShape{6, 4, 2};  // two addresses have no word
constexpr int kMacroInputs = 11;  // enable, write, 3 of address, 2 of mask, 4 of data

/// One macro for each lane, a bit at a time.
class PlainMacros {
 public:
  explicit PlainMacros(const Bus& taps) : taps_(taps) {}

  Words step(const Words& inputs) {
    Words outputs(kShape.bits);
    for (int lane = 0; lane < 64; ++lane) {
      const auto in = [&](int bit) { return (inputs[taps_[bit] - 2] >> lane) & 1; };
      const Word address = in(2) + 2 * in(3) + 4 * in(4);
      for (int bit = 0; bit < kShape.bits; ++bit) {
        outputs[bit] |= read_[lane][bit] << lane;
        if (in(0) == 0 || address >= kShape.words) continue;
        if (in(1) == 0) read_[lane][bit] = words_[lane][address][bit];
        if (in(1) != 0 && in(5 + bit / 2) != 0) words_[lane][address][bit] = in(7 + bit);
      }
    }
    return outputs;
  }

 private:
  using Row = std::array<Word, kShape.bits>;
  Bus taps_;
  std::array<Row, 64> read_{};
  std::array<std::array<Row, kShape.words>, 64> words_{};
};

TEST(Batch, MacrosAgreeWithAPlainModelWhicheverInputsAreShared) {
  for (std::uint64_t seed = 0; seed < 12 && !HasFailure(); ++seed) {
    SCOPED_TRACE(fmt::format("seed {}", seed));
    Random random(seed);
    Builder b("top");
    const std::array ports{b.input("shared", kMacroInputs), b.input("varied", kMacroInputs)};
    Bus taps;  // all shared, all with lanes, or mixed
    for (int bit = 0; bit < kMacroInputs; ++bit)
      taps.push_back(ports[seed % 3 == 2 ? random.below(2) : seed % 3][bit]);
    b.output("y",
             b.instance(
                 macro_module(kShape, "storage"), "macro",
                 {{taps[0]}, {taps[1]}, slice(taps, 2, 3), slice(taps, 5, 2), slice(taps, 7, 4)}));
    const ModulePtr top = b.finish();
    expect_agreement(random, top, 300, [&] { return PlainMacros(taps); });

    const Stimulus stimulus(random, *top, 300);
    const Program program(top, {"shared"});
    Simulator simulator(program);
    PlainMacros plain(taps);
    for (int cycle = 0; cycle < 300; ++cycle) {
      const Words inputs = stimulus.inputs(cycle, 0);
      for (Net net = 0; net < inputs.size(); ++net) simulator.set(net + 2, {&inputs[net], 1});
      simulator.step();
      for (std::size_t bit = 0; const Word expected : plain.step(inputs))
        ASSERT_EQ(simulator.get(program.port("y")[bit++]), expected) << "step " << cycle;
    }
  }
}

TEST(Batch, PresetsAndProbesAgreeWithASimulatorsAtEveryUnit) {
  for (std::uint64_t seed = 0; seed < 10 && !HasFailure(); ++seed) {
    SCOPED_TRACE(fmt::format("seed {}", seed));
    Random random(seed);
    const Program program(random_layers(random), {"shared"});
    const std::vector<Unit>& units = program.design().units;
    Bus probes;
    for (const Unit& unit : units) append(probes, unit.inputs);
    const Schedule schedule(program, 64, probes);
    BatchSimulator batch(schedule);
    Simulator stepped(program);
    std::vector<std::vector<bool>> states(units.size());
    const auto preset = [&](Simulator simulator) {
      for (std::size_t unit = 0; unit < units.size(); ++unit)
        simulator.set_state(unit, states[unit]);
      return simulator;
    };
    for (std::size_t unit = 0; unit < units.size(); ++unit) {
      while (states[unit].size() < stepped.state_bits(unit))
        states[unit].push_back(random.below(2) == 0);
      batch.preset(unit, states[unit]);
    }
    stepped = preset(std::move(stepped));
    std::vector<std::size_t> all(units.size());
    std::iota(all.begin(), all.end(), 0);
    std::map<std::size_t, Words> seen;
    stepped.watch(all, [&](std::size_t unit) {
      for (const Net net : units[unit].inputs) seen[unit].push_back(stepped.get(net));
    });
    const SharedScript script{12, [&] { return preset(Simulator(program)); },
                              [](Simulator&, int) {}};
    batch.run(
        SharedTrace(schedule, script, 0), [](int) {},
        [&](int cycle) {
          stepped.step();
          Words expected;
          for (const auto& [unit, words] : std::exchange(seen, {}))
            std::ranges::copy(words, std::back_inserter(expected));
          Words probed(probes.size());
          batch.get_probes(0, probed);
          EXPECT_EQ(probed, expected) << "cycle " << cycle;
        });
  }
}

TEST(Batch, OnlyOutputsAndProbesCanBeRead) {
  Random random(1);
  Builder b("top");
  const Bus inner = b.instance(random_unit(random, 1, 9), "first", {b.input("x", 3)});
  b.output("y", b.instance(random_unit(random, 1, 9), "second", {slice(inner, 0, 3)}));
  const Program program(b.finish());
  const Net net = program.design().units[0].first_output;
  EXPECT_THROW((void)BatchSimulator(Schedule(program, 64)).get(net), std::runtime_error);
  EXPECT_EQ(BatchSimulator(Schedule(program, 128, Bus{net})).get(net).size(), 2);
}

}  // namespace
}  // namespace scgen
