#include "scgen/generators/fold/tiling.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "scgen/generators/neuron.h"
#include "scgen/network/layer_name.h"
#include "scgen/support/error.h"

namespace scgen {
namespace {

constexpr double kSuggestedProducts = 1e6;  // about as many as a parallel LeNet5 has

int divided_up(int whole, int parts) { return (whole + parts - 1) / parts; }

/// The fold near `wanted` that leaves the least of the hardware idle.
int even_fold_near(const Layer& layer, double wanted, Storage storage) {
  const int most = largest_fold(layer, storage);
  const auto bounded = [&](double fold) {
    return static_cast<int>(std::clamp<double>(fold, 1, most));
  };
  int best = 1;
  double least = INFINITY;
  const int last = bounded(std::ceil(wanted * 1.25));
  for (int fold = bounded(wanted / 1.25); fold <= last; fold += 1 + fold / 256) {
    const Tiling tiling = smallest_tilings(layer, fold, storage)[0];
    const double idle = std::log(1.0 * tiling.neurons() * tiling.passes());
    const double penalty = idle + 0.2 * std::abs(std::log(tiling.passes() / wanted));
    if (penalty >= least) continue;
    least = penalty;
    best = tiling.passes();
  }
  return best;
}

}  // namespace

int largest_fold(const Layer& layer, Storage storage) {
  return storage == Storage::fixed ? positions_of(layer) : layer.output().size();
}

std::vector<Tiling> smallest_tilings(const Layer& layer, int fold, Storage storage) {
  const int all_positions = positions_of(layer);
  std::vector<Tiling> best;
  for (int passes = 1; passes <= std::min(fold, all_positions); ++passes) {
    const int positions = divided_up(all_positions, passes);
    if (divided_up(all_positions, positions) != passes) continue;  // fewer passes would do
    const int groups = storage == Storage::fixed ? 1 : std::min(fold / passes, layer.filters);
    const int filters = divided_up(layer.filters, groups);
    const Tiling tiling{positions, filters, passes, divided_up(layer.filters, filters)};
    if (!best.empty() && tiling.neurons() < best[0].neurons()) best.clear();
    if (best.empty() || tiling.neurons() == best[0].neurons()) best.push_back(tiling);
  }
  return best;
}

std::int64_t products_built(const Layer& layer, int fold, const CircuitOptions& options) {
  const Tiling tiling = smallest_tilings(layer, fold, options.storage)[0];
  const bool selects = choose_pool(layer, Adder::split, options, false) == PoolBlock::select;
  const std::int64_t convolved = std::int64_t{layer.convolved().height} * layer.convolved().width;
  const std::int64_t windows =
      std::int64_t{tiling.positions} * (selects ? 1 : layer.pool_window.size());
  return (tiling.position_passes > 1 ? windows : std::min(windows, convolved)) * tiling.filters *
         layer.fan_in();
}

/// The layers take turns, so the time goes with the sum of their folds. For a given sum of
/// multipliers that is least where each fold goes with the root of its layer's products.
std::vector<int> balanced_folds(const Network& network, double products,
                                const CircuitOptions& options) {
  std::vector<double> roots;
  double sum = 0;
  for (const Layer& layer : network.layers)
    sum += roots.emplace_back(std::sqrt(static_cast<double>(products_built(layer, 1, options))));
  std::vector<int> folds;
  for (const Layer& layer : network.layers) {
    const double wanted = std::max(1.0, roots[folds.size()] * sum / products);
    folds.push_back(even_fold_near(layer, wanted, options.storage));
  }
  return folds;
}

void check_hardware(const Network& network, const CircuitOptions& options) {
  std::int64_t products = 0;
  for (std::size_t i = 0; i < network.layers.size(); ++i) {
    const Layer& layer = network.layers[i];
    const int fold = options.layers.at(i).fold;
    if (fold > 1 && options.storage == Storage::sram) {
      refuse(
          "--fold cannot use --storage sram, the paper's memory that shows all its words at once; "
          "add --storage macro, or latches");
    }
    if (fold > positions_of(layer) && layer.filters > 1 && options.storage == Storage::fixed) {
      refuse(
          "--storage fixed folds only over positions, of which {} has {}; lower its --fold to "
          "that, or use --storage macro or latches",
          layer_label(i, layer), positions_of(layer));
    }
    products += products_built(layer, fold, options);
  }
  if (products <= kMaxProducts) return;
  CircuitOptions suggested = options;
  suggested.storage = Storage::macro;
  refuse(
      "the circuit would do {} multiplications at once; the limit is {}. Fold it, for example with "
      "--storage macro --fold {}",
      products, kMaxProducts,
      fmt::join(balanced_folds(network, kSuggestedProducts, suggested), ","));
}

}  // namespace scgen
