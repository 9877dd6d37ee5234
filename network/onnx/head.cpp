#include "scgen/network/onnx/head.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "scgen/network/onnx/quantisation.h"
#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen::onnx_io {
namespace {

using Kind = Computed::Kind;

constexpr std::size_t kLongestLabel = 100;  // its text serves only messages

std::string show_labels(const Tensor& labels) {
  constexpr std::size_t kShown = 12;
  std::vector<std::string> names;
  for (std::size_t i = 0; i < std::min(kShown, labels.values.size()); ++i) {
    names.push_back(i < labels.texts.size() ? in_quotes(labels.texts[i])
                                            : fmt::to_string(labels.values[i]));
  }
  if (labels.values.size() > kShown) names.emplace_back("...");
  return join(names, ", ");
}

Tensor numbered(std::size_t classes) {
  Tensor labels{{static_cast<std::int64_t>(classes)}, std::vector<double>(classes), Type::i64};
  std::iota(labels.values.begin(), labels.values.end(), 0);
  return labels;
}

/// The first of these attributes that the node has.
const Tensor& label_list(const Node& node, std::initializer_list<const char*> keys) {
  for (const char* key : keys) {
    if (node.has(key)) return node.numbers.at(key);
  }
  refuse("it lists no class labels");
}

/// Each label replaced by the entry of `table` at its place among `keys`.
Tensor translated(const Tensor& labels, const Tensor& keys, const Tensor& table) {
  Tensor result{labels.dims, {}, table.type};
  std::map<double, std::size_t> places;
  for (std::size_t i = 0; i < std::min(keys.values.size(), table.values.size()); ++i) {
    if (!std::isnan(keys.values[i])) places[keys.values[i]] = i;
  }
  for (const double label : labels.values) {
    if (std::isnan(label) || !places.contains(label)) {
      refuse("its class labels {} do not cover the outputs {}", show_labels(table),
             show_labels(labels));
    }
    result.values.push_back(table.values[places.at(label)]);
    if (!table.texts.empty())
      result.texts.push_back(table.texts.at(places.at(label)).substr(0, kLongestLabel));
  }
  return result;
}

std::optional<Tensor> relabelled(const Call& call, const Tensor& labels) {
  const Node& node = call.node;
  if (node.op == "Cast") return labels;
  if (node.op == "Gather" || node.op == "ai.onnx.ml.ArrayFeatureExtractor") {
    const Tensor& table = call.operand(0);
    if (table.dims.empty() ||
        table.dims[node.op == "Gather" ? 0 : table.dims.size() - 1] != count(table.dims) ||
        (table.dims.size() > 1 && node.integer("axis", 0) != 0)) {
      refuse("its class labels have the shape {}, not that of a list", show(table.dims));
    }
    return translated(labels, numbered(table.values.size()), table);
  }
  if (node.op == "ai.onnx.ml.LabelEncoder") {
    const Tensor& table =
        label_list(node, {"values_int64s", "values_strings", "values_floats", "values_tensor"});
    return translated(
        labels, label_list(node, {"keys_int64s", "keys_strings", "keys_floats", "keys_tensor"}),
        table);
  }
  return std::nullopt;
}

/// Before opset 13, Softmax works on everything from its axis on.
void require_all_classes(const Call& call, const Dims& dims, std::int64_t outputs,
                         std::int64_t batch) {
  const bool arg_max = call.node.op == "ArgMax";
  const bool one_axis = arg_max || call.opset >= 13;
  const std::int64_t usual = one_axis ? (arg_max ? 0 : -1) : 1;
  const std::size_t axis = axis_index(call.node.integer("axis", usual), dims.size());
  const std::int64_t span = one_axis ? dims[axis] : count({dims.begin() + axis, dims.end()});
  if (span != outputs || (batch > 1 && axis == 0)) {
    refuse("it must span all of one image's outputs, not axis {} of {}", axis, show(dims));
  }
}

std::optional<Computed> rescored(const Call& call, const Computed& in, std::int64_t outputs) {
  const std::string& op = call.node.op;
  const bool positive = in.kind == Kind::probabilities;
  if (op == "ArgMax") return Computed{{1}, Kind::label, numbered(outputs)};
  if (op == "Softmax" || op == "Sigmoid" || op == "Exp") {
    return Computed{in.dims, Kind::probabilities, {}, op == "Sigmoid" && in.kind == Kind::outputs};
  }
  if (op == "LogSoftmax" || (op == "Log" && positive)) return Computed{in.dims, Kind::scores};
  if (op == "ai.onnx.ml.ZipMap") {
    return Computed{in.dims, Kind::scores,
                    label_list(call.node, {"classlabels_int64s", "classlabels_strings"})};
  }
  if ((op == "QuantizeLinear" || op == "DequantizeLinear") && is_plain_quantiser(call)) {
    return Computed{in.dims, positive ? in.kind : Kind::scores};
  }
  if (in.dims != Dims{1, count(in.dims)}) return {};
  if (op == "ai.onnx.ml.Normalizer" && positive) return Computed{in.dims, in.kind};
  if (op == "Sub" && in.logistic && outputs == 1 && call.optional(0) != nullptr &&
      call.operand(0).values == std::vector{1.0}) {
    return Computed{in.dims, Kind::complement};
  }
  const Dims axes = op.starts_with("Reduce") ? call.list("axes", 1) : Dims{};
  if (axes != Dims{1} && axes != Dims{-1}) return {};
  if (op == "ReduceMax") return Computed{{1, 1}, Kind::peak};
  if (op == "ReduceSum" && positive) return Computed{{1, 1}, Kind::total};
  return {};
}

}  // namespace

bool is_ranking(const std::string& op) {
  return op == "Softmax" || op == "LogSoftmax" || op == "ArgMax";
}

Computed extend_head(const Call& call, const Computed& in, std::int64_t outputs,
                     std::int64_t batch) {
  const Node& node = call.node;
  if (in.kind == Kind::label && in.labels) {
    if (auto labels = relabelled(call, *in.labels)) return {in.dims, in.kind, std::move(labels)};
  } else if (casts_to_real(call)) {
    return in;
  } else if (in.names_class()) {
    if (is_ranking(node.op)) require_all_classes(call, in.dims, outputs, batch);
    if (std::optional<Computed> result = rescored(call, in, outputs)) return std::move(*result);
  }
  refuse("it is not supported after a Softmax, ArgMax or last Sigmoid, which must end the network");
}

std::optional<Computed> join_in_head(const Node& node, const Computed& first,
                                     const Computed& second, Chain& chain) {
  if ((node.op == "Sub" && first.is_scores() && second.kind == Kind::peak) ||
      (node.op == "Div" && first.kind == Kind::probabilities && second.kind == Kind::total)) {
    return Computed{first.dims, first.is_scores() ? Kind::scores : first.kind};
  }
  // A classifier of two classes: [1 - sigmoid x, sigmoid x] ranks as [-x, x] does.
  if (node.op == "Concat" && first.kind == Kind::complement && second.logistic &&
      count(chain.dims()) == 1 && axis_index(node.integer("axis", 0), 2) == 1) {
    chain.select({{1, 2}, {0, 0}});
    chain.transform({{2}, {-1, 1}}, {{}, {0}});
    return Computed{{1, 2}, Kind::probabilities};
  }
  return std::nullopt;
}

void sort_classes(const std::vector<Computed>& results, Chain& chain) {
  const Tensor plain = numbered(count(chain.dims()));
  const Tensor* agreed = nullptr;
  for (const Computed& result : results) {
    if (!result.labels) continue;
    const Tensor& labels = *result.labels;
    std::vector<double> sorted = labels.values;
    std::erase_if(sorted, [](double label) { return std::isnan(label); });
    std::ranges::sort(sorted);
    if (sorted != plain.values || sorted.size() != labels.values.size()) {
      refuse(
          "its class labels are {}, but its {} outputs need the labels 0 to {}, in any order; "
          "renumber the classes in the model and in the data",
          show_labels(labels), plain.values.size(), plain.values.size() - 1);
    }
    if (agreed != nullptr && agreed->values != labels.values) {
      refuse("one of its outputs has the class labels {} and another {}; export only one of them",
             show_labels(*agreed), show_labels(labels));
    }
    agreed = &labels;
  }
  if (agreed == nullptr) return;
  Selection order{{1, count(chain.dims())}, std::vector<int>(plain.values.size())};
  for (int i = 0; i < std::ssize(order.picks); ++i) {
    order.picks[static_cast<std::size_t>(agreed->values[i])] = i;
  }
  chain.select(order);
}

}  // namespace scgen::onnx_io
