#include "scgen/network/onnx/graph.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen::onnx_io {
namespace {

/// Exporters write INT64_MAX for "to the end"; clamped, it is safe to add and subtract.
std::int64_t to_integer(double value) {
  if (value != std::trunc(value)) refuse("{} stands where a whole number is needed", value);
  return static_cast<std::int64_t>(std::clamp(value, -0x1p31, 0x1p31));
}

}  // namespace

std::int64_t count(const Dims& dims) {
  if (dims.size() > kMaxRank) {
    refuse("a tensor has {} dimensions; the limit is {}", dims.size(), kMaxRank);
  }
  std::int64_t extent = 1;  // ignoring zeros, so that no part of the product overflows either
  for (const std::int64_t size : dims) {
    if (size < 0) refuse("a tensor has the negative shape {}", show(dims));
    if (size > kMaxWeights || (extent *= std::max<std::int64_t>(size, 1)) > kMaxWeights) {
      refuse("a tensor of {} is beyond the limit of {} values", show(dims), kMaxWeights);
    }
  }
  return std::ranges::count(dims, 0) > 0 ? 0 : extent;
}

std::string show(const Dims& dims) {
  if (dims.size() > 2 * kMaxRank) return fmt::format("[{} numbers]", dims.size());
  return fmt::format("[{}]", fmt::join(dims, ", "));
}

std::string in_quotes(std::string_view name) { return "'" + one_line(name.substr(0, 100)) + "'"; }

bool is_real(Type type) {
  return type == Type::f16 || type == Type::bf16 || type == Type::f32 || type == Type::f64;
}

Dims Tensor::integers() const {
  Dims result(values.size());
  std::ranges::transform(values, result.begin(), to_integer);
  return result;
}

Tensor integer_list(const Dims& values) {
  return {{std::ssize(values)}, {values.begin(), values.end()}, Type::i64};
}

Tensor integer_scalar(std::int64_t value) { return {{}, {static_cast<double>(value)}, Type::i64}; }

Tensor text_list(std::vector<std::string> texts) {
  Tensor list{{std::ssize(texts)}, {}, Type::text, std::move(texts)};
  for (const std::string& text : list.texts) {
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    list.values.push_back(error == std::errc() && end == text.data() + text.size() ? value : NAN);
  }
  return list;
}

std::string mention(const Node& node) {
  const bool named = !node.name.empty() || node.outputs.empty();
  return in_quotes(node.op) + " node " + in_quotes(named ? node.name : node.outputs[0]);
}

double Node::real(const std::string& key, double otherwise) const {
  if (!has(key)) return otherwise;
  const std::vector<double>& values = numbers.at(key).values;
  if (values.size() != 1) refuse("the attribute '{}' must be one number", key);
  return values[0];
}

std::int64_t Node::integer(const std::string& key, std::int64_t otherwise) const {
  return to_integer(real(key, static_cast<double>(otherwise)));
}

Dims Node::integers(const std::string& key, const Dims& otherwise) const {
  return has(key) ? numbers.at(key).integers() : otherwise;
}

std::string Node::text(const std::string& key, const std::string& otherwise) const {
  const auto found = texts.find(key);
  return found == texts.end() ? otherwise : found->second;
}

}  // namespace scgen::onnx_io
