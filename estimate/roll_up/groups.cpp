#include "scgen/estimate/roll_up/groups.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <unordered_map>
#include <utility>

#include "scgen/estimate/measure/ledger.h"
#include "scgen/support/error.h"

namespace scgen::estimator {
namespace {

/// Of one module. Further units take the module as it is, with tie cells on its constant inputs.
constexpr std::size_t kMostVariants = 64;
constexpr char kLive = 'x';
constexpr char kUnused = '-';

/// Where an output bit of a variant's module comes from.
struct Repeat {
  enum class Of { constant, input, output } of = Of::constant;
  Net index = 0;
};

class Grouper {
 public:
  Grouper(const Elaboration& design, const Library& library)
      : design_(design),
        library_(library),
        used_(design.net_count, false),
        depth_(design.net_count, 0) {
    result_.source_of.resize(design.net_count);
    std::iota(result_.source_of.begin(), result_.source_of.end(), 0);
    for (const Port& port : design.outputs) {
      for (const Net net : port.nets) used_[net] = true;
    }
    for (const Unit& unit : design.units) {
      for (const Net net : unit.inputs) used_[net] = true;
    }
  }

  Grouping run() && {
    std::map<std::tuple<int, int, std::string>, std::vector<std::size_t>> members;
    for (std::size_t index = 0; index < design_.units.size(); ++index) {
      const Unit& unit = design_.units[index];
      if (unit.module->is_memory()) continue;
      const int variant = variant_for(unit);
      members[{place(unit, variant), variant, layer_of(unit)}].push_back(index);
    }
    result_.group_of.resize(design_.units.size(), -1);
    for (auto& [key, units] : members) {
      for (const std::size_t unit : units) result_.group_of[unit] = std::ssize(result_.groups);
      result_.groups.push_back({std::get<1>(key), std::get<2>(key), std::move(units)});
    }
    return std::move(result_);
  }

 private:
  using Variants = std::map<std::string, int>;  // by a letter for each input and output bit

  int variant_for(const Unit& unit) {
    Variants*& variants = by_address_[unit.module];
    if (variants == nullptr) variants = &by_content_[fingerprint(*unit.module)];
    std::string pattern;
    for (const Net net : unit.inputs) {
      const Net source = result_.source_of[net];
      pattern += source <= kOne ? static_cast<char>('0' + source) : kLive;
    }
    for (Net i = 0; i < unit.output_count; ++i) {
      pattern += used_[unit.first_output + i] ? kLive : kUnused;
    }
    if (variants->size() >= kMostVariants && !variants->contains(pattern)) {
      std::ranges::fill(pattern, kLive);
    }
    const auto [entry, added] = variants->try_emplace(pattern, result_.variants.size());
    if (added) add_variant(*unit.module, pattern);
    return entry->second;
  }

  void add_variant(const Module& module, const std::string& pattern) {
    Logic logic = logic_of(module);
    auto letter = pattern.begin();
    for (Port& port : logic.netlist.inputs) {
      if (port.name == "clk") continue;
      for (Net& net : port.nets) {
        if (const char value = *letter++; value != kLive) {
          logic.drive(std::exchange(net, logic.netlist.net_count++), value == '1' ? kOne : kZero);
        }
      }
    }
    for (Port& port : logic.netlist.outputs) {
      for (Net& net : port.nets) net = *letter++ == kLive ? net : kZero;
    }
    result_.variants.push_back({&module, tidy(std::move(logic), library_)});
    drop_repeats(result_.variants.back(), repeats_.emplace_back());
  }

  /// A port that loses bits is split, so that the names of the rest still say what they are.
  static void drop_repeats(Variant& variant, std::vector<Repeat>& repeats) {
    CellNetlist& netlist = variant.logic.netlist;
    std::unordered_map<Net, Repeat> known{{kZero, {}}, {kOne, {Repeat::Of::constant, kOne}}};
    Net input = 0;
    for (const Port& port : netlist.inputs) {
      if (port.name == "clk") continue;
      for (const Net net : port.nets) known[net] = {Repeat::Of::input, input++};
    }
    for (const Port& port : std::exchange(netlist.outputs, {})) {
      std::vector<Port> bits;
      for (std::size_t bit = 0; bit < port.nets.size(); ++bit) {
        const Repeat own{Repeat::Of::output, static_cast<Net>(repeats.size())};
        const auto [entry, added] = known.try_emplace(port.nets[bit], own);
        repeats.push_back(entry->second);
        if (!added) continue;
        variant.kept_outputs.push_back(own.index);
        bits.push_back({fmt::format("{}__{}", port.name, bit), {port.nets[bit]}});
      }
      if (bits.size() == port.nets.size()) bits = {port};
      netlist.outputs.insert(netlist.outputs.end(), bits.begin(), bits.end());
    }
  }

  /// Resolves the unit's outputs and returns its depth.
  int place(const Unit& unit, int variant) {
    Bus& source_of = result_.source_of;
    int depth = 0;
    for (const Net net : unit.inputs) depth = std::max(depth, depth_[source_of[net]]);
    for (Net i = 0; i < unit.output_count; ++i) {
      const auto [of, index] = repeats_[variant][i];
      source_of[unit.first_output + i] = of == Repeat::Of::constant ? index
                                         : of == Repeat::Of::input  ? source_of[unit.inputs[index]]
                                                                    : unit.first_output + index;
      depth_[unit.first_output + i] = depth + 1;
    }
    return depth;
  }

  const Elaboration& design_;
  const Library& library_;
  Grouping result_;
  std::vector<bool> used_;
  std::vector<int> depth_;
  std::map<std::string, Variants> by_content_;
  std::map<const Module*, Variants*> by_address_;
  std::vector<std::vector<Repeat>> repeats_;  // by variant
};

}  // namespace

Grouping group_units(const Elaboration& design, const Library& library) {
  return Grouper(design, library).run();
}

}  // namespace scgen::estimator
