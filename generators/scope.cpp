#include "scgen/generators/scope.h"

#include <algorithm>

namespace scgen {

const Bus& Scope::read(const Signal& signal) {
  if (signal.owner == this) return signal.nets;
  const auto known = std::ranges::find(outer_, &signal);
  if (known != outer_.end()) return ports_[known - outer_.begin()];
  outer_.push_back(&signal);
  return ports_.emplace_back(input(signal.name, static_cast<int>(signal.nets.size())));
}

std::vector<Bus> Scope::reset_for(const Module& module) {
  if (!module.has_input("rst")) return {};
  return {instance_reset_.empty() ? Bus{reset()} : instance_reset_};
}

Bus Scope::place(const ModulePtr& module, std::string name, const std::vector<Feed>& inputs,
                 const Site& site) {
  std::vector<Bus> buses = reset_for(*module);
  for (const Feed& feed : inputs) {
    const auto* signal = std::get_if<const Signal*>(&feed);
    buses.push_back(signal != nullptr ? read(**signal) : std::get<Bus>(feed));
  }
  return instance(module, std::move(name), buses, site);
}

Bus Scope::place(const Subcircuit& inner, std::string name, const Site& site) {
  return place(inner.module, std::move(name), {inner.inputs.begin(), inner.inputs.end()}, site);
}

Subcircuit Scope::close() { return {finish(), std::move(outer_)}; }

}  // namespace scgen
