#include "scgen/simulate/simulator.h"

#include "tests/simulate/plain.h"
#include "tests/testing.h"

namespace scgen {
namespace {

/// Units whose ports are shared, not shared or mixed, and contiguous or scattered.
ModulePtr random_design(Random& random) {
  Builder b("top");
  Bus shared = b.input("shared", 6);
  Bus all = shared;
  append(all, b.input("varied", 6));
  append(all, Bus{kZero, kOne});
  for (int kind = 0; kind < 3; ++kind) {
    const ModulePtr unit = random_unit(random, 1 + static_cast<int>(random.below(12)),
                                       static_cast<int>(random.below(400)));
    for (int copy = 0; copy < 4; ++copy) {
      std::vector<Bus> inputs;
      for (std::size_t port = 0; port < unit->inputs.size(); ++port) {
        const Bus& from = copy == 0 || random.below(3) == 0 ? shared : all;
        const auto pick = [&] { return from[random.below(from.size())]; };
        inputs.push_back(random.below(2) == 0 ? slice(from, random.below(from.size() - 2), 3)
                                              : Bus{pick(), pick(), pick()});
      }
      const Bus outputs = b.instance(unit, fmt::format("u{}_{}", kind, copy), inputs);
      append(all, outputs);
      if (copy == 0) append(shared, outputs);
    }
  }
  b.output("y", slice(all, all.size() - 60, 60));
  return b.finish();
}

void expect_agreement(std::uint64_t seed, Isa isa) {
  Random random(seed);
  const ModulePtr top = random_design(random);
  const Program program(top, {"shared"}, isa);
  const int last_word = program.lanes() / 64 - 1;
  PlainSimulator plain(*top);
  Simulator whole(program);
  Simulator recorder(program);
  Simulator player(program);
  Word shared = 0;
  for (int cycle = 0; cycle < 24; ++cycle) {
    if (random.below(4) == 0) shared = random.next();  // held, so that units can settle
    std::vector<Word> inputs;
    for (int bit = 0; bit < 6; ++bit) inputs.push_back(0 - ((shared >> bit) & 1));
    for (Simulator* simulator : {&whole, &recorder})
      simulator->set_all(program.port("shared"), shared);
    for (const Net net : program.port("varied")) {
      std::vector<Word> lanes(last_word + 1);
      for (Word& word : lanes) word = random.next();
      inputs.push_back(lanes.back());
      for (Simulator* simulator : {&whole, &player}) simulator->set(net, lanes);
    }
    whole.step();
    player.step_lanes(recorder.step_shared());
    const std::vector<Word> expected = plain.step(inputs);
    for (std::size_t bit = 0; bit < expected.size(); ++bit) {
      ASSERT_EQ(whole.get(program.port("y")[bit], last_word), expected[bit]) << "cycle " << cycle;
      ASSERT_EQ(player.get(program.port("y")[bit], last_word), expected[bit])
          << "replayed cycle " << cycle;
    }
  }
}

TEST(Simulator, EveryInstructionSetAgreesWithPlainEvaluationOnRandomDesigns) {
  for (const Isa isa : supported_isas()) {
    for (std::uint64_t seed = 0; seed < 150 && !HasFailure(); ++seed) {
      SCOPED_TRACE(fmt::format("{}, seed {}", name_of(isa), seed));
      expect_agreement(seed, isa);
    }
  }
}

TEST(Simulator, APortCanBeSetAtOnce) {
  Builder b("inverters");
  b.output("y", b.inv(b.input("x", 3)));
  const Program program(b.finish());
  Simulator simulator(program);
  std::vector<Word> words(3 * program.lanes() / 64);
  words.back() = 5;
  simulator.set_port(program.port("x"), words);
  simulator.step();
  EXPECT_EQ(simulator.get_lane(program.port("y"), program.lanes() - 62), 3);
  EXPECT_EQ(simulator.get_lane(program.port("y"), program.lanes() - 63), 7);
}

TEST(Simulator, StateCanBePresetAndLanesSetOneByOne) {
  Builder b("accumulator");
  const Bus q = b.state(2);
  const Bus x = b.input("x", 2);
  b.drive(q, Bus{b.xor2(q[0], x[0]), b.xor2(q[1], x[1])});
  b.output("q", q);
  const Program program(b.finish());
  Simulator simulator(program);
  simulator.set_state(0, {false, true});
  simulator.set_lane(program.port("x"), 77, 3);
  simulator.step();
  simulator.step();
  EXPECT_EQ(simulator.get_lane(program.port("q"), 76), 2);
  EXPECT_EQ(simulator.get_lane(program.port("q"), 77), 1);
}

}  // namespace
}  // namespace scgen
