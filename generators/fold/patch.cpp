#include "scgen/generators/fold/patch.h"

#include <algorithm>
#include <map>

namespace scgen {
namespace {

/// By pass, a position of the convolution or of the padded input. The last pass may have none.
using Track = std::vector<std::int64_t>;

class PatchMaker {
 public:
  PatchMaker(const Layer& layer, int positions)
      : layer_(layer),
        padded_width_(layer.input.width + layer.kernel.pad_left + layer.kernel.pad_right) {
    const int all = layer.output().height * layer.output().width;
    passes_ = (all + positions - 1) / positions;
    for (int own = 0; own < positions; ++own) {
      std::vector<Track> windows(layer.pool_window.size());
      for (int position = own; position < all; position += positions) {
        const std::vector<int> pooled = layer.pooled_positions(position);
        for (std::size_t i = 0; i < pooled.size(); ++i) windows[i].push_back(pooled[i]);
      }
      std::vector<int>& numbers = patch_.pooled.emplace_back();
      for (const Track& window : windows) numbers.push_back(window_for(window));
    }
  }

  Patch take() && { return std::move(patch_); }

 private:
  int window_for(const Track& convolved) {
    const auto [entry, added] = windows_.try_emplace(convolved, windows_.size());
    if (!added) return entry->second;
    const Window& kernel = layer_.kernel;
    const int columns = layer_.convolved().width;
    std::vector<int>& slots = patch_.windows.emplace_back();
    for (int place = 0; place < kernel.size(); ++place) {
      Track track;
      for (const std::int64_t position : convolved) {
        const std::int64_t y = position / columns * kernel.stride_y + place / kernel.width;
        const std::int64_t x = position % columns * kernel.stride_x + place % kernel.width;
        track.push_back(y * padded_width_ + x);
      }
      slots.push_back(slot_for(track));
    }
    return entry->second;
  }

  int slot_for(const Track& padded) {
    const auto [entry, added] = slots_.try_emplace(padded, Patch::kPadding);
    if (!added) return entry->second;
    const Window& kernel = layer_.kernel;
    Patch::Slot slot{{},
                     static_cast<int>(padded[0] / padded_width_ % kernel.height * kernel.width +
                                      padded[0] % padded_width_ % kernel.width)};
    for (const std::int64_t at : padded) {
      const auto y = static_cast<int>(at / padded_width_) - kernel.pad_top;
      const auto x = static_cast<int>(at % padded_width_) - kernel.pad_left;
      const bool inside = y >= 0 && y < layer_.input.height && x >= 0 && x < layer_.input.width;
      slot.sources.push_back(inside ? y * layer_.input.width + x : Patch::kPadding);
    }
    if (std::ranges::max(slot.sources) < 0) return Patch::kPadding;
    slot.sources.resize(passes_, Patch::kUnused);
    patch_.slots.push_back(std::move(slot));
    return entry->second = static_cast<int>(patch_.slots.size()) - 1;
  }

  const Layer& layer_;
  std::int64_t padded_width_;
  int passes_ = 1;
  Patch patch_;
  std::map<Track, int> windows_;
  std::map<Track, int> slots_;
};

}  // namespace

Patch patch_of(const Layer& layer, int positions) { return PatchMaker(layer, positions).take(); }

}  // namespace scgen
