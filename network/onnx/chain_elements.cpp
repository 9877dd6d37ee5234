// The part of Chain that tracks which value of the map each element of the tensor is.

#include <algorithm>
#include <cmath>

#include "scgen/network/onnx/chain.h"
#include "scgen/support/error.h"

namespace scgen::onnx_io {
namespace {

constexpr double kRoundingError = 1e-12;

std::int64_t map_size(const Dims& dims) {
  double size = 1;
  for (const std::int64_t side : dims) size *= static_cast<double>(side);
  if (dims.size() > kMaxRank || size > kMaxMapSize) {
    refuse("a map of {} is beyond the limit of {} values", show(dims), kMaxMapSize);
  }
  return count(dims);
}

bool is_colour_count(int size) { return size == 1 || size == 3; }

}  // namespace

Chain::Chain(const Dims& dims, bool channel_first) : Chain(dims, channel_first, {0, 1}) {}

Chain::Chain(const Dims& dims, bool channel_first, const Range& inputs)
    : input_dims_(dims), channel_first_(channel_first), dims_(dims), ranges_{inputs} {
  const std::int64_t size = map_size(dims);
  for (int i = 0; i < size; ++i) elements_.push_back({i});
}

Shape Chain::nchw() const {
  if (dims_.size() != 4 || dims_[0] != 1) {
    refuse("it takes {}; only two-dimensional maps [N, C, H, W] are supported", show(dims_));
  }
  return {static_cast<int>(dims_[2]), static_cast<int>(dims_[3]), static_cast<int>(dims_[1])};
}

Shape Chain::map() const {
  return network_.layers.empty() ? input_.value_or(Shape{}) : network_.layers.back().output();
}

void Chain::reshape(const Dims& dims) {
  if (map_size(dims) != std::ssize(elements_)) {
    refuse("{} cannot be reshaped to {}", show(dims_), show(dims));
  }
  dims_ = dims;
}

void Chain::transpose(const Dims& permutation) { select(transposed(dims_, permutation)); }

void Chain::select(const Selection& selection) {
  dims_ = selection.dims;
  elements_ = selection.from(elements_);
  work_ += std::ssize(elements_);
}

void Chain::pad(const Dims& pads, double value) {
  Dims padded = dims_;
  for (std::size_t i = 0; i < pads.size(); ++i) padded[i % dims_.size()] += pads[i];
  std::vector<Element> framed(map_size(padded), {-1, 0, value});
  const Selection inside = cropped(padded, {pads.begin(), pads.begin() + std::ssize(dims_)}, dims_);
  for (std::size_t i = 0; i < elements_.size(); ++i) framed[inside.picks[i]] = elements_[i];
  dims_ = padded;
  elements_ = std::move(framed);
  work_ += std::ssize(elements_);
}

void Chain::transform(const Tensor& scale, const Tensor& offset) {
  while (dims_.size() < std::max(scale.dims.size(), offset.dims.size())) {
    dims_.insert(dims_.begin(), 1);
  }
  const Selection scales = broadcast(scale.dims, dims_);
  const Selection offsets = broadcast(offset.dims, dims_);
  for (std::size_t i = 0; i < elements_.size(); ++i) {
    Element& element = elements_[i];
    const double factor = scale.values[scales.picks[i]];
    const double addend = offset.values[offsets.picks[i]];
    element.scale *= factor;
    element.offset = element.offset * factor + addend;
    // A quantiser and its inverse must cancel exactly, or they would cost a relay.
    if (std::abs(element.scale - 1) < kRoundingError) element.scale = 1;
    if (std::abs(element.offset) < kRoundingError * std::abs(addend)) element.offset = 0;
    if (!std::isfinite(element.scale) || !std::isfinite(element.offset)) {
      refuse("its constants hold or give NaN or infinity");
    }
  }
  work_ += 2 * std::ssize(elements_);
  fold_backwards();
}

std::optional<Chain::ChannelAffines> Chain::channel_affines() const {
  ChannelAffines affines(map().channels);
  for (const Element& element : elements_) {
    if (element.source >= 0)
      affines[element.source % affines.size()] = {element.scale, element.offset};
  }
  for (const Element& element : elements_) {
    if (element.source >= 0 &&
        affines[element.source % affines.size()] != Affine{element.scale, element.offset}) {
      return std::nullopt;
    }
  }
  return affines;
}

Chain::ChannelAffines Chain::require_channel_affines() const {
  std::optional<ChannelAffines> affines = channel_affines();
  if (!affines) {
    refuse(
        "its input is scaled or shifted differently from pixel to pixel, which only a fully "
        "connected layer can absorb");
  }
  return std::move(*affines);
}

bool Chain::untransformed() const {
  return std::ranges::all_of(elements_, [](const Element& element) {
    return element.offset == 0 && (element.source < 0 || element.scale == 1);
  });
}

void Chain::forget_affines() {
  for (Element& element : elements_) {
    if (element.source >= 0) element = {element.source};
  }
}

void Chain::bind_input(const Shape& shape, bool channel_first) {
  input_ = shape;
  if (!channel_first) return;
  const int area = shape.height * shape.width;
  for (Element& element : elements_) {
    int& source = element.source;
    if (source >= 0) source = source % area * shape.channels + source / area;
  }
}

void Chain::guess_input() {
  if (input_) return;
  const std::vector<int> d(input_dims_.begin(), input_dims_.end());
  const int size = static_cast<int>(count(input_dims_));
  if (d.size() == 4 && channel_first_) return bind_input({d[2], d[3], d[1]}, true);
  if (std::ranges::max(d) == size) return bind_input({1, 1, size}, false);
  if (d.size() == 3) return bind_input({d[1], d[2], 1}, false);
  if (is_colour_count(d[3]) && !is_colour_count(d[1])) return bind_input({d[1], d[2], d[3]}, false);
  bind_input({d[2], d[3], d[1]}, true);
}

Window Chain::find_frame() const {
  const Shape outer = nchw();
  const auto real = [](const Element& element) { return element.source >= 0; };
  const int area = outer.height * outer.width;
  const int before = std::find_if(elements_.begin(), elements_.end(), real) - elements_.begin();
  const int after = std::find_if(elements_.rbegin(), elements_.rend(), real) - elements_.rbegin();
  if (before >= area || after >= area) refuse("its input has padded channels");
  return {.pad_top = before / outer.width,
          .pad_left = before % outer.width,
          .pad_bottom = after / outer.width,
          .pad_right = after % outer.width};
}

Chain::View Chain::view() {
  const auto reject = [&] {
    refuse("its input {} is a rearrangement of the previous map, not that map itself", show(dims_));
  };
  View seen{.frame = find_frame()};
  const Window& frame = seen.frame;
  const Shape outer = nchw();
  const Shape inner{outer.height - frame.pad_top - frame.pad_bottom,
                    outer.width - frame.pad_left - frame.pad_right, outer.channels};
  if (inner.height < 1 || inner.width < 1) reject();
  const Selection inside = cropped(dims_, {0, 0, frame.pad_top, frame.pad_left},
                                   {1, inner.channels, inner.height, inner.width});
  const int area = inner.height * inner.width;
  if (!input_) {
    if (inner.size() != count(input_dims_)) reject();
    bind_input(inner, inner.channels > 1 && elements_[inside.picks[area]].source == area);
  }
  if (inner != map()) reject();
  for (int i = 0; i < inner.size(); ++i) {
    if (elements_[inside.picks[i]].source != i % area * inner.channels + i / area) reject();
  }
  seen.affines = require_channel_affines();
  for (std::size_t i = 0; i < elements_.size(); ++i) {
    if (elements_[i].source >= 0) continue;
    seen.zero_frame &= elements_[i].offset == 0;
    seen.shifted_frame &=
        elements_[i].offset == seen.affines[i / (outer.height * outer.width)].offset;
  }
  work_ += 2 * std::ssize(elements_);
  return seen;
}

/// Whether a convolution can slide over the tensor. If so, the input has been bound.
bool Chain::shows_map() {
  const std::optional<Shape> input = input_;
  std::vector<Element> elements = elements_;
  try {
    (void)view();
    // An image that was declared with its sides keeps them.
    Dims declared = input_dims_;
    declared.resize(4, 1);
    if (input || std::ranges::max(declared) == count(declared) ||
        std::ranges::is_permutation(declared, Dims{1, map().height, map().width, map().channels})) {
      return true;
    }
  } catch (const InputError&) {  // the caller has another way
  }
  input_ = input;
  elements_ = std::move(elements);
  return false;
}

/// Makes the tensor the last layer's whole map, as NCHW.
void Chain::show_map(const ChannelAffines& affines) {
  const Shape shape = map();
  dims_ = {1, shape.channels, shape.height, shape.width};
  elements_.clear();
  for (int c = 0; c < shape.channels; ++c) {
    for (int source = c; source < shape.size(); source += shape.channels) {
      elements_.push_back({source, affines[c].scale, affines[c].offset});
    }
  }
  work_ += std::ssize(elements_);
}

}  // namespace scgen::onnx_io
