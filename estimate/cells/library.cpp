#include "scgen/estimate/cells/library.h"

#include <fnmatch.h>

#include <algorithm>
#include <array>

#include "scgen/estimate/known_libraries.h"
#include "scgen/support/error.h"

namespace scgen::estimator {
namespace {

constexpr double kLoadDelayInFo4 = 4;  // what its load may add to a cell's delay
constexpr double kSlowestBuffer = 2;   // times the fastest; anything slower is a delay cell

bool matches(const std::string& pattern, const std::string& name) {
  return fnmatch(pattern.c_str(), name.c_str(), 0) == 0;
}

void forbid(Library& library, const std::vector<std::string>& patterns, bool warn) {
  for (const std::string& pattern : patterns) {
    bool found = false;
    for (Cell& cell : library.cells) {
      if (!matches(pattern, cell.name)) continue;
      found = true;
      cell.barred = "is on the do-not-use list";
    }
    if (warn && !found) {
      library.warnings.push_back(fmt::format("the do-not-use name '{}' matches no cell", pattern));
    }
  }
}

void measure_drive(Library& library) {
  const Cell& inverter = library.cells[library.inverter];
  const double load = 4 * inverter.input().capacitance_ff;
  Response settled;
  for (int i = 0; i < 4; ++i) settled = inverter.output().slowest(settled.slew_ns, load);
  library.fo4_ns = settled.delay_ns;
  library.typical_slew_ns = settled.slew_ns;
  for (Cell& cell : library.cells) {
    for (Pin& pin : cell.pins) {
      const double light = pin.slowest(settled.slew_ns, load).delay_ns;
      const double heavy = pin.slowest(settled.slew_ns, 3 * load).delay_ns;
      pin.ns_per_ff = static_cast<float>((heavy - light) / (2 * load));
    }
  }
}

void choose_buffers(Library& library) {
  const double load = library.cells[library.inverter].input().capacitance_ff;
  const auto delay = [&](int type) {
    return library.cells[type].output().slowest(library.typical_slew_ns, load).delay_ns;
  };
  std::vector<int>& buffers = library.buffers;
  for (int type = 0; type < std::ssize(library.cells); ++type) {
    if (library.cells[type].usable() && library.cells[type].is_buffer()) buffers.push_back(type);
  }
  if (buffers.empty()) return;
  const double fastest = delay(std::ranges::min(buffers, {}, delay));
  std::erase_if(buffers, [&](int type) { return delay(type) > kSlowestBuffer * fastest; });
  std::ranges::stable_sort(buffers, {}, [&](int type) {
    return std::pair(library.cells[type].area_um2, library.cells[type].output().ns_per_ff);
  });
}

}  // namespace

Response Pin::slowest(double slew_ns, double load_ff) const {
  Response worst;
  for (const Arc& arc : arcs) {
    for (const Edge edge : {kRise, kFall}) {
      const Response one = arc.response(edge, slew_ns, load_ff);
      worst = {std::max(worst.delay_ns, one.delay_ns), std::max(worst.slew_ns, one.slew_ns)};
    }
  }
  return worst;
}

void Cell::require_readable() const {
  if (fault.empty()) return;
  refuse("the library's cell {} cannot be read: {}; mend it, or avoid the cell with --dont-use",
         name, fault);
}

bool Cell::is_gate() const {
  return understood && !memory && !outputs.empty() && inputs.size() <= 6 &&
         std::ranges::all_of(pins, [](const Pin& pin) { return pin.floats.is_zero(); });
}

std::uint64_t Cell::truth(int output) const {
  constexpr std::array<std::uint64_t, 6> kColumns{0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc,
                                                  0xf0f0f0f0f0f0f0f0, 0xff00ff00ff00ff00,
                                                  0xffff0000ffff0000, 0xffffffff00000000};
  std::array<std::uint64_t, kMaxPins> words{};
  const auto word_of = [&](int pin) { return words[pin]; };
  for (std::size_t i = 0; i < inputs.size(); ++i) words[inputs[i]] = kColumns[i];
  // One output's function may name another's.
  for (const int pin : outputs) words[pin] = pins[pin].function.evaluate(word_of);
  return pins[output].function.evaluate(word_of) & (~0ULL >> (64 - (1 << inputs.size())));
}

bool Cell::is_buffer() const {
  return inputs.size() == 1 && pins.size() == 2 && is_gate() && truth(outputs[0]) == 2;
}

bool Cell::is_inverter() const {
  return inputs.size() == 1 && pins.size() == 2 && is_gate() && truth(outputs[0]) == 1;
}

double Library::load_limit_ff(const Pin& output) const {
  double limit = output.max_load_ff > 0 ? output.max_load_ff : 1e9;
  if (output.ns_per_ff > 0) limit = std::min(limit, kLoadDelayInFo4 * fo4_ns / output.ns_per_ff);
  return limit;
}

int Library::smallest(const std::function<bool(const Cell&)>& fits) const {
  const auto rank = [](const Cell& cell) {
    return std::pair(cell.area_um2, cell.output().ns_per_ff);
  };
  int best = -1;
  for (int type = 0; type < std::ssize(cells); ++type) {
    const Cell& cell = cells[type];
    if (cell.usable() && fits(cell) && (best < 0 || rank(cell) < rank(cells[best]))) best = type;
  }
  return best;
}

void Library::refuse_without(const std::string& kind,
                             const std::function<bool(const Cell&)>& fits) const {
  const auto barred =
      std::ranges::find_if(cells, [&](const Cell& cell) { return !cell.usable() && fits(cell); });
  if (barred != cells.end()) {
    barred->require_readable();
    refuse("the library {} has no usable {}: {} {}", name, kind, barred->name, barred->barred);
  }
  const auto unknown = std::ranges::find(cells, kNoFunction, &Cell::barred);
  if (unknown != cells.end() && std::ranges::none_of(cells, &Cell::usable))
    refuse("the library {} has no usable {}: {} {}", name, kind, unknown->name, unknown->barred);
  refuse("the library {} has no usable {}; give all of its files", name, kind);
}

void Library::require_buffers() const {
  if (inverter < 0) refuse_without("inverter", &Cell::is_inverter);
  if (buffers.empty()) refuse_without("buffer", &Cell::is_buffer);
  cells[inverter].require_readable();  // every rule for buffering is measured on it
}

void Library::require_basic_cells() const {
  const auto and_like = [](const Cell& cell) {
    return cell.is_gate() && cell.inputs.size() == 2 && cell.outputs.size() == 1 &&
           std::popcount(cell.truth(cell.outputs[0])) % 2 == 1;
  };
  require_buffers();
  if (smallest(and_like) < 0) refuse_without("two-input NAND, NOR, AND or OR gate", and_like);
}

void prepare_for_synthesis(Library& library, const std::vector<std::string>& dont_use) {
  for (const KnownLibrary& known : known_libraries()) {
    if (!matches(known.liberty_name, library.name)) continue;
    library.node_nm = known.node_nm;
    library.wires = known.wires;
    forbid(library, known.dont_use, false);
  }
  forbid(library, dont_use, true);
  library.inverter = library.smallest(&Cell::is_inverter);
  if (library.inverter < 0) return;
  measure_drive(library);
  library.inverter = library.smallest(&Cell::is_inverter);  // now the strongest of equals
  measure_drive(library);
  choose_buffers(library);
}

}  // namespace scgen::estimator
