#pragma once

// Where a layer's weights come from. Each kind of storage is a file in this folder, a value of
// Storage, and a line in kinds.cpp.

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "scgen/generators/layer/operands.h"
#include "scgen/generators/storage.h"

namespace scgen {

struct Sequence;

/// One filter's weights, inside its feature map.
struct FilterWeights {
  Bus offset;  // the fields after the weights: see storage.h
  /// Places an instance `name` that multiplies one of Operands::windows, and returns its count.
  std::function<Bus(std::string name, int window)> add_inner_product;
  /// Likewise for the inner product, offset and ReLU as one unit, and returns its stream. May be
  /// empty.
  std::function<Bus(std::string name, int window, const Site& site)> add_neuron;
};

/// The weights of one layer, and the products that take them.
class WeightSource {
 public:
  virtual ~WeightSource() = default;

  /// The largest count of an inner product.
  [[nodiscard]] virtual int max_count() const = 0;
  /// Whether one feature map's module serves every filter.
  [[nodiscard]] virtual bool filters_are_alike() const = 0;
  /// Whether nothing reads this filter, whatever is loaded, so that it need not be built.
  [[nodiscard]] virtual bool is_unread(int /*filter*/) const { return false; }
  /// Points the signals that differ between filters at this one's nets.
  virtual void turn_to(int filter) = 0;
  /// Adds that filter's own part to its feature map.
  [[nodiscard]] virtual FilterWeights add_filter(Scope& map) = 0;
};

/// The layer that a WeightSource is built into. All of it outlives the source.
struct WeightContext {
  Scope& layer;
  const PlannedLayer& at;
  const LoadSignals& load;
  const LayerSources& sources;
  const Operands& operands;
  Random& seeds;
  const Sequence* sequence = nullptr;  // of a folded layer
};

struct StorageKind {
  Storage storage;
  std::string name;  // the value of --storage
  /// Adds to the layer what its filters share.
  std::unique_ptr<WeightSource> (*add)(const WeightContext&) = nullptr;
  /// What there is to load. Null if the network has no load port.
  std::vector<MemoryImage> (*image)(const Plan&) = nullptr;
  /// Refuses a layer that this kind cannot hold. May be null.
  void (*check)(const LayerPlan&) = nullptr;
  /// What loading leaves in its units. Null if each memory of the image is a unit.
  std::vector<LoadedState> (*states)(const Plan&) = nullptr;

  [[nodiscard]] bool is_loadable() const { return image != nullptr; }
};

[[nodiscard]] StorageKind sram_storage();
[[nodiscard]] StorageKind cell_storage();
[[nodiscard]] StorageKind latch_storage();
[[nodiscard]] StorageKind fixed_storage();
[[nodiscard]] StorageKind macro_storage();

[[nodiscard]] const StorageKind& storage_kind(Storage storage);
[[nodiscard]] std::vector<std::string> storage_names();
/// Refuses an unknown name.
[[nodiscard]] Storage storage_named(const std::string& name);

}  // namespace scgen
