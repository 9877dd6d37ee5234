#pragma once

// Wiring through a hierarchy. A module reads a signal of any module around it, and every module in
// between gets a port for it, in the order of first use. A signal that nobody reads costs no port.

#include <deque>
#include <string>
#include <variant>
#include <vector>

#include "scgen/netlist/builder.h"

namespace scgen {

class Scope;

struct Signal {
  const Scope* owner = nullptr;
  std::string name;  // of the ports that bring it to inner modules
  Bus nets;          // in its owner
};

/// A module and the outer signals on its inputs. Each placement takes the nets that those signals
/// have at that time, so they must outlive it.
struct Subcircuit {
  ModulePtr module;
  std::vector<const Signal*> inputs;
};

class Scope : public Builder {
 public:
  using Builder::Builder;
  /// Nets of this module, or a signal to read.
  using Feed = std::variant<Bus, const Signal*>;

  [[nodiscard]] Signal define(std::string name, Bus nets) const {
    return {this, std::move(name), std::move(nets)};
  }
  /// The signal's nets in this module. The first reading of an outer one declares an input.
  const Bus& read(const Signal& signal);
  /// What is placed from now on takes `net` as its reset, in place of this module's.
  void reset_instances_by(Net net) { instance_reset_ = {net}; }

  /// An instance with `inputs` on its ports after `rst`. Returns its outputs.
  Bus place(const ModulePtr& module, std::string name, const std::vector<Feed>& inputs = {},
            const Site& site = {});
  Bus place(const Subcircuit& inner, std::string name, const Site& site);

  [[nodiscard]] Subcircuit close();

 private:
  [[nodiscard]] std::vector<Bus> reset_for(const Module& module);

  std::vector<const Signal*> outer_;
  std::deque<Bus> ports_;  // of each of those
  Bus instance_reset_;
};

}  // namespace scgen
