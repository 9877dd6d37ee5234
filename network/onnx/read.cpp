// Walks a graph from its input to its output and accounts for every node.
//
// A node either computes on constants, extends the chain, or belongs to the head.

#include <algorithm>
#include <set>

#include "scgen/network/onnx.h"
#include "scgen/network/onnx/composite.h"
#include "scgen/network/onnx/head.h"
#include "scgen/network/onnx/metadata.h"
#include "scgen/network/onnx/operators.h"
#include "scgen/network/onnx/order.h"
#include "scgen/support/error.h"

namespace scgen {
namespace {

using namespace onnx_io;

using Kind = Computed::Kind;

constexpr int kOldestOpset = 6;
constexpr std::int64_t kMaxFoldedValues = 4 * kMaxWeights;
constexpr std::int64_t kMaxWork = 10 * kMaxWeights;  // values read or written while importing

const Port& only_input(const Graph& graph) {
  if (graph.inputs.size() != 1) {
    refuse(
        "it has {} inputs besides its weights; export it with one, the image, and with its "
        "weights included",
        graph.inputs.size());
  }
  const Port& input = graph.inputs[0];
  const Dims& dims = input.dims;
  if (dims.empty() || dims.size() > 4 ||
      std::count(dims.begin() + (dims.size() > 1 ? 1 : 0), dims.end(), -1) > 0) {
    refuse(
        "its input {} has the shape {}; export it with 1 to 4 dimensions, all fixed but the batch",
        in_quotes(input.name), show(dims));
  }
  return input;
}

std::int64_t batch_size(const Port& input) {
  if (input.dims.size() == 1 || input.dims[0] < 1) return 1;
  if (input.dims[0] > kMaxMapSize) refuse("its batch is beyond the limit of {}", kMaxMapSize);
  return input.dims[0];
}

Dims one_image(Dims dims) {
  if (dims.size() > 1) dims[0] = 1;
  return dims;
}

bool is_weighted(const Node& node) {
  return node.op == "Conv" || node.op == "Gemm" || node.op == "MatMul";
}

[[noreturn]] void refuse_operator() {
  refuse("the operator is not supported here; docs/models.md lists those that are");
}

class Importer {
 public:
  Importer(Graph graph, const InputScaling& input)
      : graph_(std::move(graph)),
        batch_(batch_size(only_input(graph_))),
        chain_(one_image(only_input(graph_).dims), is_ours(graph_.metadata),
               Range{0, 255}.scaled(input.scale, input.offset)),
        tip_(only_input(graph_).name),
        weighted_left_(std::ranges::count_if(graph_.nodes, is_weighted)) {
    values_[tip_] = {chain_.dims(), Kind::features};
  }

  Network run(std::vector<std::string>& warnings) && {
    for (const Node& node : graph_.nodes) {
      try {
        visit(node);
      } catch (const InputError& error) {
        refuse("{}: {}", mention(node), error.what());
      }
    }
    sort_classes(results(), chain_);
    Network network = std::move(chain_).finish();
    apply_metadata(graph_.metadata, network);
    check(network);
    if (quantised_) {
      warnings.emplace_back(
          "the model's activations are quantised, and scgen does not round them, so the float "
          "error may differ a little from that in an ONNX runtime");
    }
    return network;
  }

 private:
  [[nodiscard]] bool is_end(const std::string& name) const {
    return name == tip_ || (values_.contains(name) && values_.at(name).kind != Kind::features);
  }

  [[nodiscard]] Computed in_head(const std::string& name) const {
    return name == tip_ ? Computed{values_.at(name).dims, Kind::outputs} : values_.at(name);
  }

  /// The graph's outputs that tell the class.
  [[nodiscard]] std::vector<Computed> results() const {
    std::vector<Computed> found;
    std::set<std::string> seen;
    for (const Port& port : graph_.outputs) {
      if (seen.insert(port.name).second && is_end(port.name) && in_head(port.name).names_class()) {
        found.push_back(in_head(port.name));
      }
    }
    if (found.empty()) {
      refuse("none of its outputs holds scores or a class; export it with {} as an output",
             in_quotes(tip_));
    }
    return found;
  }

  void visit(const Node& node) {
    if (node.outputs.empty() || node.outputs[0].empty()) refuse("it has no output");
    const std::string& output = node.outputs[0];
    Call call{node, graph_.opset};
    const std::vector<std::string> variables = look_up_inputs(call);
    const std::string variable = variables.empty() ? "" : variables[0];
    if (variables.empty()) {
      define_constant(output, fold(call));
    } else if (variables.size() > 1) {
      values_[output] = visit_join(node, variables);
    } else if (node.op == "Shape" || node.op == "Size") {
      define_constant(output, measure(node, batched(values_.at(variable).dims)));
    } else if (!is_end(variable)) {
      refuse("the graph branches at {}; only chains of layers are supported", in_quotes(variable));
    } else if (in_head_ || starts_head(node)) {
      in_head_ = true;
      values_[output] = visit_head(call, in_head(variable));
    } else {
      extend_chain(call);
      tip_ = output;
      values_[output] = {chain_.dims(), Kind::features};
    }
    if (is_weighted(node)) --weighted_left_;
  }

  /// Fills in the constants; returns the inputs that depend on the image.
  std::vector<std::string> look_up_inputs(Call& call) {
    std::vector<std::string> variables;
    for (const std::string& name : call.node.inputs) {
      const bool only_type = call.node.op == "CastLike" && !call.constants.empty();
      const auto constant = graph_.constants.find(name);
      const bool is_constant = !name.empty() && constant != graph_.constants.end();
      call.constants.push_back(is_constant ? &constant->second : nullptr);
      if (is_constant) {
        if (constant->second.type == Type::text && !in_head_) {
          refuse("its input {} holds text, not numbers", in_quotes(name));
        }
        values_read_ += std::ssize(constant->second.values);
      } else if (!name.empty()) {
        if (!values_.contains(name)) {
          refuse("its input {} is not a constant or the first output of a node", in_quotes(name));
        }
        if (!only_type) variables.push_back(name);
      }
    }
    if (in_head_) values_read_ += count(chain_.dims());  // its labels
    if (values_read_ + chain_.work() > kMaxWork) {
      refuse("the nodes up to it handle more than the limit of {} values", kMaxWork);
    }
    return variables;
  }

  void define_constant(const std::string& name, std::optional<Tensor> tensor) {
    if (!tensor) refuse_operator();
    if ((values_folded_ += std::ssize(tensor->values)) > kMaxFoldedValues) {
      refuse("the nodes up to it compute more than the limit of {} constants", kMaxFoldedValues);
    }
    graph_.constants[name] = std::move(*tensor);
  }

  [[nodiscard]] Dims batched(Dims dims) const {
    if (batch_ > 1) dims.at(0) = batch_;
    return dims;
  }

  [[nodiscard]] Dims reshaped_image(const Call& call, const Dims& dims) const {
    Dims result = reshaped(call, batched(dims));
    if (batch_ == 1) return result;
    if (result.empty() || result[0] != batch_) refuse("it mixes the images of a batch");
    result[0] = 1;
    return result;
  }

  void extend_chain(const Call& call) {
    static const std::set<std::string> two_sided{"Add", "Div", "Max", "Min", "Mul", "Sub", "Sum"};
    const Node& node = call.node;
    const Operator apply = find_operator(node.op);
    if (apply == nullptr && !is_reshaping(node.op)) refuse_operator();
    if (node.inputs[0] != tip_ && !two_sided.contains(node.op)) {
      refuse("the image's values must be its first input");
    }
    if (apply == nullptr) return chain_.reshape(reshaped_image(call, chain_.dims()));
    if (batch_ > 1 && node.op == "Transpose" &&
        (node.integers("perm").empty() || node.integers("perm")[0] != 0)) {
      refuse("it moves the batch axis; export the model with a batch of 1");
    }
    quantised_ |= node.op == "QuantizeLinear" || node.op == "DynamicQuantizeLinear";
    apply(call, chain_);
  }

  [[nodiscard]] bool starts_head(const Node& node) const {
    if (node.op != "Sigmoid" && node.op != "Exp" && node.op != "ReduceMax")
      return is_ranking(node.op);
    if (node.op == "ReduceMax" && chain_.dims().size() > 2) return false;
    return weighted_left_ == 0 && std::ranges::count(chain_.dims(), count(chain_.dims())) > 0;
  }

  [[nodiscard]] Computed visit_join(const Node& node, const std::vector<std::string>& inputs) {
    if (node.inputs.size() == 2) {
      if (auto result = join_in_head(node, in_head(inputs[0]), in_head(inputs[1]), chain_)) {
        return std::move(*result);
      }
    }
    refuse("it joins {} and {}; only chains of layers are supported", in_quotes(inputs[0]),
           in_quotes(inputs[1]));
  }

  [[nodiscard]] Computed visit_head(const Call& call, Computed in) const {
    if (!is_reshaping(call.node.op)) return extend_head(call, in, count(chain_.dims()), batch_);
    in.dims = reshaped_image(call, in.dims);
    return in;
  }

  Graph graph_;
  std::int64_t batch_;
  Chain chain_;
  std::string tip_;  // the value that the chain stands for
  std::ptrdiff_t weighted_left_;
  std::map<std::string, Computed> values_;
  bool in_head_ = false;
  bool quantised_ = false;
  std::int64_t values_read_ = 0;
  std::int64_t values_folded_ = 0;
};

[[noreturn]] void refuse_model(const Path& file, const InputError& cause) {
  refuse("cannot use the model{}: {}", file.empty() ? "" : " '" + file.string() + "'",
         cause.what());
}

Network import_model(std::string_view bytes, const Path& file, const InputScaling& input,
                     std::vector<std::string>& warnings) {
  try {
    Graph graph = decode(bytes, file);
    (void)is_ours(graph.metadata);  // a newer format explains any other fault
    if (graph.opset < kOldestOpset) {
      refuse("it uses opset {}; export it with opset {} or later", graph.opset, kOldestOpset);
    }
    order_nodes(graph);  // first, so that no node is refused that the outputs do not need
    expand_composites(graph);
    order_nodes(graph);
    return Importer(std::move(graph), input).run(warnings);
  } catch (const InputError& error) {
    refuse_model(file, error);
  }
}

}  // namespace

Network parse_onnx(std::string_view bytes) {
  std::vector<std::string> unheard;
  return import_model(bytes, {}, {}, unheard);
}

Network read_onnx(const Path& file) {
  std::vector<std::string> unheard;
  return read_onnx(file, {}, unheard);
}

Network read_onnx(const Path& file, const InputScaling& input, std::vector<std::string>& warnings) {
  return import_model(read_file(file, "the model", kMaxModelBytes), file, input, warnings);
}

std::string onnx_digest(const Path& file) {
  const std::string bytes = read_file(file, "the model", kMaxModelBytes);
  try {
    return digest(bytes, file);
  } catch (const InputError& error) {
    refuse_model(file, error);
  }
}

}  // namespace scgen
