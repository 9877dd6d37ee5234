#include "scgen/network/onnx/quantisation.h"

#include <algorithm>
#include <cmath>

#include "scgen/support/error.h"

namespace scgen::onnx_io {
namespace {

constexpr double kFewestLevels = 64;  // with fewer, rounding is part of what a network learns

struct Codes {
  Type type;
  double low;
  double high;
};

constexpr Codes kCodes[] = {{Type::u4, 0, 15},     {Type::i4, -8, 7},
                            {Type::u8, 0, 255},    {Type::i8, -128, 127},
                            {Type::u16, 0, 65535}, {Type::i16, -32768, 32767}};

Codes codes_of(const Call& call) {
  const std::int64_t named = call.node.integer("output_dtype", 0);
  const Type usual = named == 0 ? Type::u8 : static_cast<Type>(named);
  const Type type = call.optional(2) != nullptr ? call.operand(2).type : usual;
  if (!holds_codes(type)) {
    refuse("it quantises to type {}; only integers of 4, 8 and 16 bits are supported",
           static_cast<int>(type));
  }
  return *std::ranges::find(kCodes, type, &Codes::type);
}

/// A scale or zero point for each value of a tensor of `dims`.
std::vector<double> spread(const Tensor& parameter, const Node& node, const Dims& dims) {
  if (parameter.values.size() == 1) return std::vector<double>(count(dims), parameter.values[0]);
  const std::size_t axis = axis_index(node.integer("axis", 1), dims.size());
  const std::int64_t block = node.integer("block_size", 0);
  Dims blocks = dims;
  if (block > 0) blocks[axis] = (dims[axis] + block - 1) / block;
  if (block > 0 ? parameter.dims != blocks : count(parameter.dims) != dims[axis]) {
    refuse("its scale or zero point {} does not fit axis {} of {}", show(parameter.dims), axis,
           show(dims));
  }
  const std::int64_t inner = count({dims.begin() + static_cast<int>(axis) + 1, dims.end()});
  std::vector<double> values(count(dims));
  for (std::int64_t i = 0; i < std::ssize(values); ++i) {
    const std::int64_t place = i / inner % dims[axis];
    const std::int64_t outer = i / inner / dims[axis];
    values[i] =
        parameter
            .values[block > 0 ? (outer * blocks[axis] + place / block) * inner + i % inner : place];
  }
  return values;
}

struct Grid {
  Tensor scale;
  Tensor zero;
};

Grid grid_of(const Call& call, const Dims& dims) {
  const Tensor none{{}, {0}};
  const Tensor& zero = call.optional(2) != nullptr ? call.operand(2) : none;
  return {{dims, spread(call.operand(1), call.node, dims)}, {dims, spread(zero, call.node, dims)}};
}

void check_levels(double low, double high) {
  if (high - low + 1 < kFewestLevels) {
    refuse(
        "it rounds the image's values to {} levels, and scgen can leave rounding out only from {} "
        "on; export the model with float or 8-bit activations",
        high - low + 1, kFewestLevels);
  }
}

void check_scale(const Tensor& scale) {
  if (!std::ranges::all_of(scale.values, [](double s) { return s > 0 && std::isfinite(s); })) {
    refuse("its scale must be positive");
  }
}

}  // namespace

Tensor quantise_constant(const Call& call) {
  Tensor result = call.operand(0);
  const Grid grid = grid_of(call, result.dims);
  const Codes codes = codes_of(call);
  check_scale(grid.scale);
  for (std::size_t i = 0; i < result.values.size(); ++i) {
    // Divided as floats, since that decides which quotients are ties; those round to even.
    const float steps =
        static_cast<float>(result.values[i]) / static_cast<float>(grid.scale.values[i]);
    result.values[i] =
        std::clamp(std::nearbyint(steps) + grid.zero.values[i], codes.low, codes.high);
  }
  result.type = codes.type;
  return result;
}

Tensor dequantise_constant(const Call& call) {
  Tensor result{call.operand(0).dims, call.operand(0).values};
  const Grid grid = grid_of(call, result.dims);
  for (std::size_t i = 0; i < result.values.size(); ++i) {
    result.values[i] = (result.values[i] - grid.zero.values[i]) * grid.scale.values[i];
  }
  return result;
}

void quantise(const Call& call, Chain& chain) {
  const Codes codes = codes_of(call);
  check_levels(codes.low, codes.high);
  Grid grid = grid_of(call, chain.dims());
  check_scale(grid.scale);
  const bool plain = is_plain_quantiser(call);
  if (plain) {  // before scaling, so that a range from 0 is seen to be a ReLU
    const double step = grid.scale.values[0];
    const double zero = grid.zero.values[0];
    chain.saturate((codes.low - zero) * step, (codes.high - zero) * step, step);
  }
  for (double& scale : grid.scale.values) scale = 1 / scale;
  chain.transform(grid.scale, grid.zero);
  if (!plain) chain.saturate(codes.low, codes.high, 1);
}

void dequantise(const Call& call, Chain& chain) {
  Grid grid = grid_of(call, chain.dims());
  for (std::size_t i = 0; i < grid.zero.values.size(); ++i) {
    grid.zero.values[i] *= -grid.scale.values[i];
  }
  chain.transform(grid.scale, grid.zero);
}

void narrow_codes(double low, double high, Chain& chain) {
  check_levels(low, high);
  chain.saturate(low, high, 1);
}

bool holds_codes(Type type) { return std::ranges::count(kCodes, type, &Codes::type) > 0; }

bool is_plain_quantiser(const Call& call) {
  const auto single = [&](std::size_t input) { return call.operand(input).values.size() == 1; };
  return single(1) && call.operand(1).values[0] > 0 && (call.optional(2) == nullptr || single(2));
}

}  // namespace scgen::onnx_io
