#include "scgen/estimate/timed/gate_shape.h"

#include <algorithm>

namespace scgen::estimator {
namespace {

/// The paths by which `input`, having changed to its value in `high`, changes `output`.
GateShape::Paths paths_taken(const Cell& cell, int input, int output, PinSet high) {
  const auto edge_of = [&](int pin) { return (high >> pin & 1) != 0 ? kRise : kFall; };
  const PinSet causes = cell.pins[input].role == Pin::Role::state && cell.memory
                            ? cell.memory->clock.support()
                            : PinSet{1} << input;
  // A condition that holds goes before none, and that before whatever else the library offers.
  const auto fit = [&](const TimingPath& path) {
    if (path.effect != edge_of(output)) return 0;
    if ((causes >> path.from & 1) == 0) return 1;
    if (path.from == input && path.cause != edge_of(input)) return 2;
    return !path.when ? 3 : path.when->holds(high) ? 4 : 2;
  };
  int best = 0;
  for (const TimingPath& path : cell.pins[output].paths) best = std::max(best, fit(path));
  GateShape::Paths taken;
  for (const TimingPath& path : cell.pins[output].paths) {
    if (fit(path) == best) taken.push_back(&path);
  }
  return taken;
}

void add_state(GateShape& shape, std::size_t state) {
  const Cell& cell = *shape.cell;
  PinSet high = 0;
  for (std::size_t i = 0; i < shape.inputs.size(); ++i) high |= (state >> i & 1) << shape.inputs[i];
  std::uint8_t& values = shape.values.emplace_back();
  for (std::size_t j = 0; j < shape.outputs.size(); ++j)
    values |= (cell.pins[shape.outputs[j]].function.holds(high) ? 1 : 0) << j;
  for (std::size_t j = 0; j < shape.outputs.size(); ++j)
    high |= (values >> j & 1) << shape.outputs[j];
  for (const int output : shape.outputs) {
    for (const int input : shape.inputs) {
      std::pair taken(output, paths_taken(cell, input, output, high));
      const auto known = std::ranges::find(shape.paths, taken);
      shape.path_at.push_back(known - shape.paths.begin());
      if (known == shape.paths.end()) shape.paths.push_back(std::move(taken));
    }
  }
}

}  // namespace

std::vector<GateShape> shapes_of(const Cell& cell) {
  std::vector<GateShape> shapes;
  for (const int output : cell.outputs) {
    if (!cell.pins[output].floats.is_zero()) continue;
    std::vector<int> inputs;
    for_each_pin(cell.pins[output].function.support(), [&](int pin) { inputs.push_back(pin); });
    if (shapes.empty() || shapes.back().inputs != inputs ||
        shapes.back().outputs.size() == GateShape::kMostOutputs) {
      shapes.push_back({&cell, std::move(inputs)});
    }
    shapes.back().outputs.push_back(output);
  }
  for (GateShape& shape : shapes) {
    for (std::size_t state = 0; state < std::size_t{1} << shape.inputs.size(); ++state)
      add_state(shape, state);
  }
  return shapes;
}

}  // namespace scgen::estimator
