// Walks a graph from its input to its output and accounts for every node.
//
// A node either computes on constants, extends the chain, or belongs to the head: the Softmax,
// ArgMax and the like at the end, which cannot change which output is the largest.

#include <algorithm>
#include <set>

#include "scgen/network/onnx.h"
#include "scgen/network/onnx/metadata.h"
#include "scgen/network/onnx/operators.h"
#include "scgen/support/error.h"

namespace scgen {
namespace {

using namespace onnx_io;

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

bool is_ranking(const std::string& op) {
  return op == "Softmax" || op == "LogSoftmax" || op == "ArgMax";
}

[[noreturn]] void refuse_operator() {
  refuse("the operator is not supported here; docs/models.md lists those that are");
}

class Importer {
 public:
  explicit Importer(Graph graph)
      : graph_(std::move(graph)),
        batch_(batch_size(only_input(graph_))),
        chain_(one_image(only_input(graph_).dims), is_ours(graph_.metadata)),
        tip_(only_input(graph_).name),
        weighted_left_(std::ranges::count_if(graph_.nodes, is_weighted)) {
    values_[tip_] = {chain_.dims(), Kind::features};
  }

  Network run() && {
    for (const Node& node : graph_.nodes) {
      try {
        visit(node);
      } catch (const InputError& error) {
        const bool named = !node.name.empty() || node.outputs.empty();
        refuse("{} node {}: {}", in_quotes(node.op), in_quotes(named ? node.name : node.outputs[0]),
               error.what());
      }
    }
    if (std::ranges::none_of(graph_.outputs,
                             [&](const Port& port) { return names_class(port.name); })) {
      refuse("its last value {} is not an output; remove the nodes that lead nowhere",
             in_quotes(tip_));
    }
    Network network = std::move(chain_).finish();
    apply_metadata(graph_.metadata, network);
    check(network);
    return network;
  }

 private:
  /// `scores` and `probabilities` rank the classes as the chain's tip does. A `peak` (the
  /// largest score) and a `total` (of the probabilities) are steps of a Softmax that is spelt out.
  enum class Kind { features, scores, probabilities, label, peak, total };
  /// Something computed from the image; `dims` are for a batch of 1.
  struct Value {
    Dims dims;
    Kind kind;
  };

  [[nodiscard]] bool is_end(const std::string& name) const {
    return name == tip_ || (values_.contains(name) && values_.at(name).kind != Kind::features);
  }

  [[nodiscard]] Kind head_kind(const std::string& name) const {
    return name == tip_ ? Kind::scores : values_.at(name).kind;
  }

  [[nodiscard]] bool names_class(const std::string& name) const {
    return is_end(name) && head_kind(name) != Kind::peak && head_kind(name) != Kind::total;
  }

  void visit(const Node& node) {
    if (node.outputs.empty() || node.outputs[0].empty()) refuse("it has no output");
    const std::string& output = node.outputs[0];
    if (values_.contains(output) || graph_.constants.contains(output)) {
      refuse("its output {} is already defined", in_quotes(output));
    }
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
      values_[output] = visit_head(call, {values_.at(variable).dims, head_kind(variable)});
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
      const auto constant = graph_.constants.find(name);
      const bool is_constant = !name.empty() && constant != graph_.constants.end();
      call.constants.push_back(is_constant ? &constant->second : nullptr);
      if (is_constant) {
        values_read_ += std::ssize(constant->second.values);
      } else if (!name.empty()) {
        if (!values_.contains(name)) {
          refuse("its input {} is not a constant or the first output of an earlier node",
                 in_quotes(name));
        }
        variables.push_back(name);
      }
    }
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
    apply(call, chain_);
  }

  [[nodiscard]] bool starts_head(const Node& node) const {
    if (node.op != "Sigmoid" && node.op != "Exp" && node.op != "ReduceMax")
      return is_ranking(node.op);
    if (node.op == "ReduceMax" && chain_.dims().size() > 2) return false;
    return weighted_left_ == 0 && std::ranges::count(chain_.dims(), count(chain_.dims())) > 0;
  }

  /// Before opset 13, Softmax works on everything from its axis on.
  void require_all_classes(const Call& call, const Dims& dims) const {
    const bool arg_max = call.node.op == "ArgMax";
    const bool one_axis = arg_max || call.opset >= 13;
    const std::int64_t usual = one_axis ? (arg_max ? 0 : -1) : 1;
    const std::size_t axis = axis_index(call.node.integer("axis", usual), dims.size());
    const std::int64_t span = one_axis ? dims[axis] : count({dims.begin() + axis, dims.end()});
    if (span != count(chain_.dims()) || (batch_ > 1 && axis == 0)) {
      refuse("it must span all of one image's outputs, not axis {} of {}", axis, show(dims));
    }
  }

  void require_plain_classes(const Tensor& classes) const {
    bool plain = std::ssize(classes.values) == count(chain_.dims());
    for (int i = 0; i < std::ssize(classes.values); ++i) plain &= classes.values[i] == i;
    if (!plain) refuse("its classes must be 0, 1, 2 and so on, one for each output");
  }

  [[nodiscard]] Value visit_join(const Node& node, const std::vector<std::string>& inputs) const {
    const Kind first = head_kind(inputs[0]);
    const Kind second = head_kind(inputs[1]);
    const Dims& dims = values_.at(inputs[0]).dims;
    if (node.op == "Sub" && first == Kind::scores && second == Kind::peak) return {dims, first};
    if (node.op == "Div" && first == Kind::probabilities && second == Kind::total)
      return {dims, first};
    refuse("it joins {} and {}; only chains of layers are supported", in_quotes(inputs[0]),
           in_quotes(inputs[1]));
  }

  [[nodiscard]] std::optional<Value> visit_scores(const Call& call, const Value& in) const {
    const std::string& op = call.node.op;
    const bool positive = in.kind == Kind::probabilities;
    if (is_ranking(op)) require_all_classes(call, in.dims);
    if (op == "ArgMax") return Value{{1}, Kind::label};
    if (op == "Softmax" || op == "Sigmoid" || op == "Exp")
      return Value{in.dims, Kind::probabilities};
    if (op == "LogSoftmax" || op == "ai.onnx.ml.ZipMap" || (op == "Log" && positive)) {
      return Value{in.dims, Kind::scores};
    }
    const Dims axes = op.starts_with("Reduce") ? call.list("axes", 1) : Dims{};
    if (in.dims != Dims{1, count(in.dims)} || (axes != Dims{1} && axes != Dims{-1})) return {};
    if (op == "ReduceMax") return Value{{1, 1}, Kind::peak};
    if (op == "ReduceSum" && positive) return Value{{1, 1}, Kind::total};
    return {};
  }

  [[nodiscard]] Value visit_head(const Call& call, const Value& in) const {
    const std::string& op = call.node.op;
    if (is_reshaping(op)) return {reshaped_image(call, in.dims), in.kind};
    if (op == "Cast" &&
        (in.kind == Kind::label || is_real(static_cast<Type>(call.node.integer("to", 0))))) {
      return in;
    }
    if (in.kind == Kind::label && op == "ai.onnx.ml.ArrayFeatureExtractor") {
      require_plain_classes(call.operand(0));
      return in;
    }
    if (in.kind == Kind::scores || in.kind == Kind::probabilities) {
      if (const std::optional<Value> result = visit_scores(call, in)) return *result;
    }
    refuse(
        "it is not supported after a Softmax, ArgMax or last Sigmoid, which must end the network");
  }

  Graph graph_;
  std::int64_t batch_;
  Chain chain_;
  std::string tip_;  // the value that the chain stands for
  std::ptrdiff_t weighted_left_;
  std::map<std::string, Value> values_;
  bool in_head_ = false;
  std::int64_t values_read_ = 0;
  std::int64_t values_folded_ = 0;
};

[[noreturn]] void refuse_model(const Path& file, const InputError& cause) {
  refuse("cannot use the model{}: {}", file.empty() ? "" : " '" + file.string() + "'",
         cause.what());
}

Network import_model(std::string_view bytes, const Path& file) {
  try {
    Graph graph = decode(bytes, file);
    (void)is_ours(graph.metadata);  // a newer format explains any other fault
    if (graph.opset < kOldestOpset) {
      refuse("it uses opset {}; export it with opset {} or later", graph.opset, kOldestOpset);
    }
    return Importer(std::move(graph)).run();
  } catch (const InputError& error) {
    refuse_model(file, error);
  }
}

}  // namespace

Network parse_onnx(std::string_view bytes) { return import_model(bytes, {}); }

Network read_onnx(const Path& file) {
  return import_model(read_file(file, "the model", kMaxModelBytes), file);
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
