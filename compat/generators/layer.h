#pragma once

// A layer whose signals go by name. scgen/generators/layer/layer.h has one with typed ports.

#include <map>
#include <string>

#include "scgen/generators/layer/layer.h"

namespace scgen {

/// Buses by name. Modules that are wired from these take the ones they need, under the same names.
using Signals = std::map<std::string, Bus>;

/// An instance whose inputs are the signals of the same name. Returns its outputs.
inline Bus connect(Builder& b, const ModulePtr& module, std::string name, const Signals& signals) {
  std::vector<Bus> inputs;
  for (const Port& port : module->inputs) inputs.push_back(signals.at(port.name));
  return b.instance(module, std::move(name), inputs);
}

/// Layer `index` of a network. `available` gives the widths of the signals it may take: x, rst,
/// segment_end, restart, enable, load, load_filter, load_word and load_data.
[[nodiscard]] inline ModulePtr layer_module(const Plan& plan, std::size_t index,
                                            const Signals& available) {
  const Scope outer("outer");
  const auto named = [&](const std::string& name) {
    return outer.define(name, available.contains(name) ? available.at(name) : Bus());
  };
  const LayerPorts ports{
      named("x"),
      {named("restart"), named("enable"), named("segment_end")},
      {named("load"), named("load_filter"), named("load_word"), named("load_data")}};
  return parallel_layer({plan, index}, ports).module;
}

}  // namespace scgen
