#include "scgen/simulate/batch/wiring.h"

#include <algorithm>
#include <map>
#include <set>

#include "scgen/netlist/builder.h"
#include "scgen/simulate/batch/tasks.h"

namespace scgen {
namespace {

/// With fewer members, the variants cost more than they save.
constexpr std::size_t kSmallestGang = 4;
/// Only a module that is used often repays the compiling of a kernel for each case.
constexpr std::size_t kFewestUsesForCases = 16;
/// A unit with more producers, such as a buffer, would keep them from being packed with each other.
constexpr std::size_t kMostOwnProducers = 16;

/// Numbers keys from 0 as they first appear.
template <class Key>
std::uint32_t number_of(std::map<Key, std::uint32_t>& known, const Key& key) {
  return known.try_emplace(key, known.size()).first->second;
}

/// For each unit, the producers that feed no other.
std::vector<std::vector<UnitId>> own_producers(const Wiring& wiring) {
  std::vector<std::uint32_t> readers(wiring.units().back() + 1);
  for (const UnitId unit : wiring.units()) {
    for (const UnitId producer : wiring.producers(unit)) {
      if (producer != kNever) ++readers[producer];
    }
  }
  std::vector<std::vector<UnitId>> own(readers.size());
  for (const UnitId unit : wiring.units()) {
    if (wiring.producers(unit).size() > kMostOwnProducers) continue;
    for (const UnitId producer : wiring.producers(unit)) {
      if (producer != kNever && readers[producer] == 1) own[unit].push_back(producer);
    }
  }
  return own;
}

/// The units that are nobody's own, by the shape of their trees of own producers. Units of one
/// shape lie equally deep in the design, so none feeds another.
std::map<std::uint32_t, std::vector<UnitId>> roots_by_shape(
    const Wiring& wiring, const std::vector<std::vector<UnitId>>& own) {
  std::vector<std::uint32_t> depth(own.size());
  std::vector<std::uint32_t> shape(own.size());
  std::vector<bool> owned(own.size());
  std::map<std::vector<std::uint32_t>, std::uint32_t> shapes;
  for (const UnitId unit : wiring.units()) {
    for (const UnitId producer : wiring.producers(unit)) {
      if (producer != kNever) depth[unit] = std::max(depth[unit], depth[producer] + 1);
    }
    std::vector key{wiring.facts(unit).shared_class, depth[unit]};
    for (const UnitId producer : own[unit]) {
      key.push_back(shape[producer]);
      owned[producer] = true;
    }
    shape[unit] = number_of(shapes, key);
  }
  std::map<std::uint32_t, std::vector<UnitId>> roots;
  for (const UnitId unit : wiring.units()) {
    if (!owned[unit]) roots[shape[unit]].push_back(unit);
  }
  return roots;
}

}  // namespace

std::vector<BusView> ports_of(const Unit& unit) {
  std::vector<BusView> ports;
  BusView rest = unit.inputs;
  for (const Port& port : unit.module->inputs) {
    ports.push_back(rest.first(port.nets.size()));
    rest = rest.subspan(port.nets.size());
  }
  return ports;
}

Wiring::Wiring(const Program::Layout& layout) : layout_(layout), facts_(layout.calls.size()) {
  std::map<const Module*, std::size_t> uses;
  for (const Unit& each : layout.design.units) {
    first_outputs_.push_back(each.first_output);
    ++uses[each.module];
  }
  using Kind = std::pair<const Module*, std::vector<bool>>;
  std::map<Kind, std::uint32_t> kinds;
  std::map<Bus, std::uint32_t> shared_classes;
  std::map<Bus, std::uint32_t> lane_classes;
  Bus shared;
  Bus lanes;
  for (UnitId id = 0; id < facts_.size(); ++id) {
    if (layout.calls[id].shared) continue;
    units_.push_back(id);
    Facts& facts = facts_[id];
    shared.clear();
    lanes.clear();
    for (const BusView port : ports_of(unit(id))) {
      facts.shared_ports.push_back(
          std::ranges::all_of(port, [&](Net net) { return layout.shared[net]; }));
      append(facts.shared_ports.back() ? shared : lanes, port);
      if (facts.shared_ports.back() && port.size() == 1 && facts.controls.size() < kMostControls &&
          !unit(id).module->macro && uses[unit(id).module] >= kFewestUsesForCases) {
        facts.control_ports.push_back(facts.shared_ports.size() - 1);
        facts.controls.push_back(port[0]);
      }
    }
    const std::uint32_t kind = number_of(kinds, Kind(unit(id).module, facts.shared_ports));
    shared.push_back(kind);
    lanes.push_back(kind);
    facts.shared_class = number_of(shared_classes, shared);
    facts.lane_class = number_of(lane_classes, lanes);
    lanes.pop_back();
    if (facts.lane_class == producers_.size()) producers_.push_back(drivers(lanes));
  }
}

UnitId Wiring::driver(Net net) const {
  const auto after = std::ranges::upper_bound(first_outputs_, net) - first_outputs_.begin();
  return after == 0 ? kNever : static_cast<UnitId>(after - 1);
}

std::vector<UnitId> Wiring::drivers(BusView nets) const {
  std::vector<UnitId> found;
  std::set<UnitId> known;
  for (const Net net : nets) {
    if (layout_.shared[net]) continue;
    if (const UnitId id = driver(net); known.insert(id).second) found.push_back(id);
  }
  return found;
}

std::vector<Pack> pack_units(const Wiring& wiring, std::size_t parts) {
  std::vector<Pack> packs;
  if (parts == 1 || wiring.units().empty()) {
    for (const UnitId unit : wiring.units()) packs.push_back({unit});
    return packs;
  }
  const auto own = own_producers(wiring);
  for (const auto& [shape, roots] : roots_by_shape(wiring, own)) {
    for (std::size_t i = 0; i < roots.size(); ++i) {
      if (i % parts == 0) packs.emplace_back();
      packs.back().push_back(roots[i]);
    }
  }
  for (std::size_t next = 0; next < packs.size(); ++next) {
    for (std::size_t i = 0; i < own[packs[next][0]].size(); ++i) {
      Pack producers;
      for (const UnitId unit : packs[next]) producers.push_back(own[unit][i]);
      packs.push_back(std::move(producers));
    }
  }
  return packs;
}

std::vector<Job> form_jobs(const Wiring& wiring, std::vector<Pack> packs) {
  std::ranges::sort(packs);
  std::vector<Job> jobs;
  std::map<std::vector<std::uint32_t>, std::vector<Pack>> by_lane_inputs;
  for (Pack& pack : packs) {
    if (wiring.state_bits(pack[0]) > 0) {
      jobs.push_back({{std::move(pack)}});
      continue;
    }
    std::vector<std::uint32_t> classes;
    for (const UnitId unit : pack) classes.push_back(wiring.facts(unit).lane_class);
    by_lane_inputs[classes].push_back(std::move(pack));
  }
  for (auto& [classes, members] : by_lane_inputs) {
    if (members.size() >= kSmallestGang) {
      jobs.push_back({std::move(members)});
    } else {
      for (Pack& pack : members) jobs.push_back({{std::move(pack)}});
    }
  }
  std::ranges::sort(jobs, {}, [](const Job& job) { return job.packs[0][0]; });
  return jobs;
}

}  // namespace scgen
