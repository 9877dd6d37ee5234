// Between a Graph and ONNX's protobuf messages.

#include <google/protobuf/io/coded_stream.h>
#include <google/protobuf/wire_format_lite.h>
#include <onnx/onnx_pb.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <set>

#include "scgen/network/onnx/external_data.h"
#include "scgen/network/onnx/graph.h"
#include "scgen/support/error.h"
#include "scgen/support/hash.h"

namespace scgen::onnx_io {
namespace {

namespace pb = google::protobuf;
static_assert(std::endian::native == std::endian::little, "raw_data is copied as it stands");

[[noreturn]] void refuse_damaged() { refuse("the file is not ONNX, or is truncated or damaged"); }

/// Two bytes of a file can become a message of hundreds in memory, so count before parsing.
class Census {
 public:
  void visit(std::string_view bytes, const pb::Descriptor& type, int depth = 0) {
    using Wire = pb::internal::WireFormatLite;
    if (depth > kMaxDepth) refuse("messages nest deeper than the limit of {}", kMaxDepth);
    pb::io::CodedInputStream in(reinterpret_cast<const std::uint8_t*>(bytes.data()),
                                static_cast<int>(bytes.size()));
    while (const std::uint32_t tag = in.ReadTag()) {
      if (Wire::GetTagWireType(tag) != Wire::WIRETYPE_LENGTH_DELIMITED) {
        if (Wire::GetTagWireType(tag) == Wire::WIRETYPE_START_GROUP) refuse_damaged();
        if (!Wire::SkipField(&in, tag)) refuse_damaged();
        add_numbers(1);
        continue;
      }
      int length = 0;
      if (!in.ReadVarintSizeAsInt(&length) || !in.Skip(length)) refuse_damaged();
      if (++records_ > kMaxRecords) refuse("it has more than the limit of {} fields", kMaxRecords);
      visit_field(bytes.substr(in.CurrentPosition() - length, length),
                  type.FindFieldByNumber(Wire::GetTagFieldNumber(tag)), depth);
    }
  }

 private:
  static constexpr int kMaxDepth = 16;
  static constexpr int kMaxRecords = 200'000;

  void visit_field(std::string_view bytes, const pb::FieldDescriptor* field, int depth) {
    if (field == nullptr) return;
    if (field->message_type() != nullptr) {
      visit(bytes, *field->message_type(), depth + 1);
    } else if (field->type() == pb::FieldDescriptor::TYPE_FLOAT) {
      add_numbers(std::ssize(bytes) / 4);
    } else if (field->type() == pb::FieldDescriptor::TYPE_DOUBLE) {
      add_numbers(std::ssize(bytes) / 8);
    } else if (field->is_packable()) {  // a varint ends with a byte below 128
      add_numbers(std::ranges::count_if(bytes, [](unsigned char byte) { return byte < 128; }));
    }
  }
  void add_numbers(std::int64_t more) {
    if ((numbers_ += more) > kMaxStoredValues) {
      refuse("it stores more than the limit of {} numbers", kMaxStoredValues);
    }
  }

  int records_ = 0;
  std::int64_t numbers_ = 0;
};

double from_half(unsigned bits) {
  const int exponent = static_cast<int>(bits >> 10 & 31);
  const int fraction = static_cast<int>(bits & 1023);
  double size = std::ldexp(exponent == 0 ? 2 * fraction : 1024 + fraction, exponent - 25);
  if (exponent == 31) size = fraction == 0 ? INFINITY : NAN;
  return (bits & 0x8000) != 0 ? -size : size;
}

/// From raw_data, where each is a `Raw`, or else from the typed field.
template <class Raw, class Field>
std::vector<double> numbers_in(const onnx::TensorProto& proto, const Field& typed,
                               std::size_t expected) {
  const std::string& raw = proto.raw_data();
  const std::size_t stored = raw.empty() ? typed.size() : raw.size() / sizeof(Raw);
  if (stored != expected || raw.size() % sizeof(Raw) != 0) {
    refuse("the tensor {} holds {} values where its shape needs {}", in_quotes(proto.name()),
           stored, expected);
  }
  if (raw.empty()) return {typed.begin(), typed.end()};
  std::vector<double> values(stored);
  for (std::size_t i = 0; i < stored; ++i) {
    Raw value;
    std::memcpy(&value, &raw[i * sizeof(Raw)], sizeof(Raw));
    values[i] = static_cast<double>(value);
  }
  return values;
}

std::vector<double> short_floats_in(const onnx::TensorProto& proto, std::size_t expected) {
  std::vector<double> values = numbers_in<std::uint16_t>(proto, proto.int32_data(), expected);
  for (double& value : values) {
    const std::uint32_t bits = static_cast<std::int32_t>(value) & 0xffff;
    value = proto.data_type() == onnx::TensorProto::FLOAT16 ? from_half(bits)
                                                            : std::bit_cast<float>(bits << 16);
  }
  return values;
}

/// Two to a byte, the first in its low half.
std::vector<double> nibbles_in(const onnx::TensorProto& proto, std::size_t expected) {
  const auto bytes = numbers_in<std::uint8_t>(proto, proto.int32_data(), (expected + 1) / 2);
  const bool is_signed = static_cast<Type>(proto.data_type()) == Type::i4;
  std::vector<double> values(expected);
  for (std::size_t i = 0; i < expected; ++i) {
    const int nibble = static_cast<int>(bytes[i / 2]) >> (i % 2 * 4) & 15;
    values[i] = is_signed && nibble > 7 ? nibble - 16 : nibble;
  }
  return values;
}

std::vector<double> values_in(const onnx::TensorProto& p, std::size_t n) {
  switch (static_cast<Type>(p.data_type())) {
    case Type::f32:
      return numbers_in<float>(p, p.float_data(), n);
    case Type::f64:
      return numbers_in<double>(p, p.double_data(), n);
    case Type::f16:
    case Type::bf16:
      return short_floats_in(p, n);
    case Type::u4:
    case Type::i4:
      return nibbles_in(p, n);
    case Type::boolean:
    case Type::u8:
      return numbers_in<std::uint8_t>(p, p.int32_data(), n);
    case Type::i8:
      return numbers_in<std::int8_t>(p, p.int32_data(), n);
    case Type::u16:
      return numbers_in<std::uint16_t>(p, p.int32_data(), n);
    case Type::i16:
      return numbers_in<std::int16_t>(p, p.int32_data(), n);
    case Type::u32:
      return numbers_in<std::uint32_t>(p, p.uint64_data(), n);
    case Type::i32:
      return numbers_in<std::int32_t>(p, p.int32_data(), n);
    case Type::u64:
      return numbers_in<std::uint64_t>(p, p.uint64_data(), n);
    case Type::i64:
      return numbers_in<std::int64_t>(p, p.int64_data(), n);
    default:
      refuse("the tensor {} has the unsupported data type {}; export with float32 weights",
             in_quotes(p.name()), p.data_type());
  }
}

/// Checks every tensor's declared size before the first is unpacked.
void check_tensor_sizes(const onnx::GraphProto& graph) {
  std::int64_t total = 0;
  const auto add = [&](const onnx::TensorProto& tensor) {
    total += count({tensor.dims().begin(), tensor.dims().end()});
  };
  for (const auto& tensor : graph.initializer()) add(tensor);
  for (const auto& node : graph.node()) {
    for (const auto& attribute : node.attribute()) add(attribute.t());
  }
  if (total > kMaxStoredValues) {
    refuse("its tensors hold {} numbers; the limit is {}", total, kMaxStoredValues);
  }
}

/// Returns the tensors that it filled.
std::vector<const onnx::TensorProto*> load_external_data(onnx::GraphProto& graph,
                                                         const Path& file) {
  std::vector<const onnx::TensorProto*> loaded;
  const auto load = [&](onnx::TensorProto& tensor) {
    if (tensor.data_location() != onnx::TensorProto::EXTERNAL) return;
    Metadata entries;
    for (const auto& entry : tensor.external_data()) entries[entry.key()] = entry.value();
    const std::size_t values = count({tensor.dims().begin(), tensor.dims().end()});
    tensor.set_raw_data(read_external_data(file, entries, values * sizeof(double)));
    loaded.push_back(&tensor);
  };
  for (auto& tensor : *graph.mutable_initializer()) load(tensor);
  for (auto& node : *graph.mutable_node()) {
    for (auto& attribute : *node.mutable_attribute()) {
      if (attribute.has_t()) load(*attribute.mutable_t());
    }
  }
  return loaded;
}

Tensor from_proto(const onnx::TensorProto& proto) {
  const Dims dims(proto.dims().begin(), proto.dims().end());
  if (proto.data_type() == onnx::TensorProto::STRING && proto.string_data_size() == count(dims)) {
    Tensor list = text_list({proto.string_data().begin(), proto.string_data().end()});
    list.dims = dims;
    return list;
  }
  return {dims, values_in(proto, count(dims)), static_cast<Type>(proto.data_type())};
}

/// Goes by the field that is set, since old files leave out the attribute's type.
void add_attribute(const onnx::AttributeProto& a, Node& node) {
  if (a.has_t()) {
    node.numbers[a.name()] = from_proto(a.t());
  } else if (a.has_s()) {
    node.texts[a.name()] = a.s();
  } else if (a.has_f() || a.type() == onnx::AttributeProto::FLOAT) {
    node.numbers[a.name()] = {{}, {a.f()}};
  } else if (a.has_i() || a.type() == onnx::AttributeProto::INT) {
    node.numbers[a.name()] = integer_scalar(a.i());
  } else if (!a.strings().empty()) {
    node.numbers[a.name()] = text_list({a.strings().begin(), a.strings().end()});
  } else if (!a.floats().empty()) {
    node.numbers[a.name()] = {{a.floats_size()}, {a.floats().begin(), a.floats().end()}};
  } else if (!a.ints().empty() || a.type() == onnx::AttributeProto::INTS) {
    node.numbers[a.name()] = integer_list({a.ints().begin(), a.ints().end()});
  }
}

bool is_standard(const std::string& domain) { return domain.empty() || domain == "ai.onnx"; }

Node from_proto(const onnx::NodeProto& proto) {
  Node node{is_standard(proto.domain()) ? proto.op_type() : proto.domain() + "." + proto.op_type(),
            proto.name(),
            {proto.input().begin(), proto.input().end()},
            {proto.output().begin(), proto.output().end()}};
  for (const auto& attribute : proto.attribute()) add_attribute(attribute, node);
  return node;
}

Port from_proto(const onnx::ValueInfoProto& proto) {
  Port port{proto.name()};
  for (const auto& dim : proto.type().tensor_type().shape().dim()) {
    port.dims.push_back(dim.dim_value() > 0 ? dim.dim_value() : -1);
  }
  return port;
}

template <class Raw>
std::string raw_bytes(const std::vector<double>& values) {
  std::string bytes(values.size() * sizeof(Raw), '\0');
  for (std::size_t i = 0; i < values.size(); ++i) {
    const auto value = static_cast<Raw>(values[i]);
    std::memcpy(&bytes[i * sizeof(Raw)], &value, sizeof(Raw));
  }
  return bytes;
}

void to_proto(const Tensor& tensor, onnx::TensorProto& proto) {
  proto.mutable_dims()->Add(tensor.dims.begin(), tensor.dims.end());
  proto.set_data_type(static_cast<int>(tensor.type));
  switch (tensor.type) {
    case Type::f32:
      return proto.set_raw_data(raw_bytes<float>(tensor.values));
    case Type::i8:
      return proto.set_raw_data(raw_bytes<std::int8_t>(tensor.values));
    case Type::u8:
      return proto.set_raw_data(raw_bytes<std::uint8_t>(tensor.values));
    case Type::i32:
      return proto.set_raw_data(raw_bytes<std::int32_t>(tensor.values));
    case Type::text:
      return proto.mutable_string_data()->Add(tensor.texts.begin(), tensor.texts.end());
    case Type::i64:
      return proto.set_raw_data(raw_bytes<std::int64_t>(tensor.values));
    default:
      fail("cannot write tensors of ONNX type {}", static_cast<int>(tensor.type));
  }
}

void to_proto(const std::string& key, const Tensor& value, onnx::AttributeProto& proto) {
  proto.set_name(key);
  if (key == "value") {
    proto.set_type(onnx::AttributeProto::TENSOR);
    to_proto(value, *proto.mutable_t());
  } else if (value.type == Type::text) {
    proto.set_type(onnx::AttributeProto::STRINGS);
    proto.mutable_strings()->Add(value.texts.begin(), value.texts.end());
  } else if (!value.dims.empty() && is_real(value.type)) {
    proto.set_type(onnx::AttributeProto::FLOATS);
    for (const double item : value.values) proto.add_floats(static_cast<float>(item));
  } else if (!value.dims.empty()) {
    proto.set_type(onnx::AttributeProto::INTS);
    for (const std::int64_t item : value.integers()) proto.add_ints(item);
  } else if (is_real(value.type)) {
    proto.set_type(onnx::AttributeProto::FLOAT);
    proto.set_f(static_cast<float>(value.values.at(0)));
  } else {
    proto.set_type(onnx::AttributeProto::INT);
    proto.set_i(value.integers().at(0));
  }
}

void to_proto(const Node& node, onnx::NodeProto& proto) {
  proto.set_op_type(node.op);
  proto.set_name(node.name);
  for (const std::string& input : node.inputs) proto.add_input(input);
  for (const std::string& output : node.outputs) proto.add_output(output);
  for (const auto& [key, value] : node.numbers) to_proto(key, value, *proto.add_attribute());
  for (const auto& [key, text] : node.texts) {
    auto& attribute = *proto.add_attribute();
    attribute.set_name(key);
    attribute.set_type(onnx::AttributeProto::STRING);
    attribute.set_s(text);
  }
}

void to_proto(const Port& port, onnx::ValueInfoProto& proto) {
  proto.set_name(port.name);
  auto& type = *proto.mutable_type()->mutable_tensor_type();
  type.set_elem_type(onnx::TensorProto::FLOAT);
  for (const std::int64_t size : port.dims) {
    auto& dim = *type.mutable_shape()->add_dim();
    size < 0 ? dim.set_dim_param("N") : dim.set_dim_value(size);
  }
}

void refuse_function_calls(const onnx::ModelProto& model) {
  std::set<std::pair<std::string, std::string>> functions;
  for (const auto& function : model.functions())
    functions.emplace(function.domain(), function.name());
  for (const auto& node : model.graph().node()) {
    if (!is_standard(node.domain()) && functions.contains({node.domain(), node.op_type()})) {
      refuse(
          "it calls its own function {}; save it after onnxscript.optimizer.optimize or "
          "onnx.inliner.inline_local_functions",
          in_quotes(node.op_type()));
    }
  }
}

onnx::ModelProto parse_model(std::string_view bytes) {
  if (bytes.size() > kMaxModelBytes) {
    refuse("it is larger than the limit of {} MiB", kMaxModelBytes / kMiB);
  }
  if (bytes.starts_with("version https://git-lfs")) {
    refuse("the file is a Git LFS pointer; fetch the model with 'git lfs pull'");
  }
  if (bytes.starts_with("PK") || bytes.starts_with("\x89HDF")) {
    refuse("the file is an archive or a framework's checkpoint; export the model to ONNX");
  }
  Census().visit(bytes, *onnx::ModelProto::descriptor());
  onnx::ModelProto model;
  if (!model.ParseFromArray(bytes.data(), static_cast<int>(bytes.size())) || !model.has_graph()) {
    refuse_damaged();
  }
  if (model.graph().node_size() > kMaxNodes) {
    refuse("it has {} nodes; the limit is {}", model.graph().node_size(), kMaxNodes);
  }
  if (model.graph().sparse_initializer_size() > 0) {
    refuse("it has sparse initializers; export it with dense ones");
  }
  refuse_function_calls(model);
  check_tensor_sizes(model.graph());
  return model;
}

}  // namespace

Graph decode(std::string_view bytes, const Path& file) {
  onnx::ModelProto model = parse_model(bytes);
  load_external_data(*model.mutable_graph(), file);
  Graph graph{.opset = 0};
  for (const auto& set : model.opset_import()) {
    if (is_standard(set.domain())) graph.opset = set.version();
  }
  for (const auto& entry : model.metadata_props()) graph.metadata[entry.key()] = entry.value();
  for (const auto& tensor : model.graph().initializer()) {
    graph.constants[tensor.name()] = from_proto(tensor);
  }
  for (const auto& input : model.graph().input()) {
    if (!graph.constants.contains(input.name())) graph.inputs.push_back(from_proto(input));
  }
  for (const auto& output : model.graph().output()) graph.outputs.push_back(from_proto(output));
  for (const auto& node : model.graph().node()) graph.nodes.push_back(from_proto(node));
  return graph;
}

std::string digest(std::string_view bytes, const Path& file) {
  onnx::ModelProto model = parse_model(bytes);
  Hasher hasher;
  hasher.add(bytes);
  for (const auto* tensor : load_external_data(*model.mutable_graph(), file)) {
    hasher.add(tensor->raw_data());
  }
  return hasher.hex();
}

std::string encode(const Graph& graph) {
  onnx::ModelProto model;
  model.set_ir_version(7);  // the one that came with opset 13
  model.set_producer_name("scgen");
  model.add_opset_import()->set_version(graph.opset);
  for (const auto& [key, value] : graph.metadata) {
    auto& entry = *model.add_metadata_props();
    entry.set_key(key);
    entry.set_value(value);
  }
  auto& proto = *model.mutable_graph();
  proto.set_name("network");
  for (const Port& port : graph.inputs) to_proto(port, *proto.add_input());
  for (const Port& port : graph.outputs) to_proto(port, *proto.add_output());
  for (const Node& node : graph.nodes) to_proto(node, *proto.add_node());
  for (const auto& [name, tensor] : graph.constants) {
    auto& initializer = *proto.add_initializer();
    initializer.set_name(name);
    to_proto(tensor, initializer);
  }
  return model.SerializeAsString();
}

}  // namespace scgen::onnx_io
