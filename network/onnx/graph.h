#pragma once

// An ONNX model as plain values, which keeps protobuf's headers in one source file.

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "scgen/network/network.h"
#include "scgen/support/files.h"

namespace scgen::onnx_io {

inline constexpr std::size_t kMaxModelBytes = 64 * kMiB;
inline constexpr int kMaxNodes = 4096;
inline constexpr std::size_t kMaxRank = 8;
inline constexpr std::int64_t kMaxStoredValues = 2 * kMaxWeights;  // in all of a file's tensors

using Dims = std::vector<std::int64_t>;

/// The number of values in a tensor. Refuses negative sizes and more than kMaxWeights values.
[[nodiscard]] std::int64_t count(const Dims& dims);
/// "[1, 28, 28]"
[[nodiscard]] std::string show(const Dims& dims);
/// A name from a file, made fit for a message.
[[nodiscard]] std::string in_quotes(std::string_view name);

/// Numbered as in TensorProto.DataType.
enum class Type {
  f32 = 1,
  u8,
  i8,
  u16,
  i16,
  i32,
  i64,
  text,
  boolean,
  f16,
  f64,
  u32,
  u64,
  bf16 = 16,
  u4 = 21,
  i4
};
[[nodiscard]] bool is_real(Type type);

/// Row-major. A double holds every weight and every size that is within the limits.
struct Tensor {
  Dims dims;
  std::vector<double> values;
  Type type = Type::f32;
  std::vector<std::string> texts;  // of Type::text, whose values are what they spell, or NaN

  [[nodiscard]] Dims integers() const;
};
[[nodiscard]] Tensor integer_list(const Dims& values);
[[nodiscard]] Tensor integer_scalar(std::int64_t value);
[[nodiscard]] Tensor text_list(std::vector<std::string> texts);

struct Node {
  std::string op;  // "Conv"; outside the standard domain, "ai.onnx.ml.ZipMap"
  std::string name;
  std::vector<std::string> inputs;  // "" stands for an optional one left out
  std::vector<std::string> outputs;
  std::map<std::string, Tensor> numbers;  // attributes: scalars, lists and tensors
  std::map<std::string, std::string> texts;

  [[nodiscard]] bool has(const std::string& key) const { return numbers.contains(key); }
  [[nodiscard]] double real(const std::string& key, double otherwise) const;
  [[nodiscard]] std::int64_t integer(const std::string& key, std::int64_t otherwise) const;
  [[nodiscard]] Dims integers(const std::string& key, const Dims& otherwise = {}) const;
  [[nodiscard]] std::string text(const std::string& key, const std::string& otherwise) const;
};
/// "'Conv' node 'conv1'"
[[nodiscard]] std::string mention(const Node& node);

struct Port {
  std::string name;
  Dims dims;  // -1 where a size is symbolic
};

using Metadata = std::map<std::string, std::string>;

struct Graph {
  std::int64_t opset = 13;
  std::vector<Port> inputs;  // without those that an initializer fills
  std::vector<Port> outputs;
  std::map<std::string, Tensor> constants;
  std::vector<Node> nodes;
  Metadata metadata;
};

/// External data is looked for beside `file`, and refused if there is none.
[[nodiscard]] Graph decode(std::string_view bytes, const Path& file = {});
/// A hash of `bytes` and of the external data that decode reads.
[[nodiscard]] std::string digest(std::string_view bytes, const Path& file);
/// Tensors must be f32, u8, i8, i32, i64 or text.
[[nodiscard]] std::string encode(const Graph& graph);

}  // namespace scgen::onnx_io
