#include "scgen/estimate/verilog/arrays.h"

#include <algorithm>
#include <set>
#include <utility>

#include "scgen/estimate/verilog/declarations.h"
#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen::estimator {
namespace {

// Of rewritten expressions, whose text multiplies with each level of indices.
constexpr int kDeepestNesting = 16;
constexpr std::size_t kLongestText = 1 << 24;

struct Array {
  std::vector<Brackets> dimensions;  // the unpacked ones first
  std::size_t unpacked = 0;
  int integer_bits = 0;  // if the elements are of a type such as int
  bool is_signed = false;
  bool can_flatten = false;
  bool flat = false;

  /// Whether these indices leave more than one element.
  [[nodiscard]] bool is_array_after(const std::vector<Brackets>& indices) const {
    return indices.size() < unpacked || (unpacked > 0 && !indices[unpacked - 1].mark.empty());
  }
};

/// The bounds of a dimension, as text.
struct Bounds {
  std::string left;
  std::string right;

  [[nodiscard]] std::string count() const {
    return fmt::format("(({0})>=({1})?({0})-({1})+1:({1})-({0})+1)", left, right);
  }
  /// How many elements lie to the right of those from index `low` to `high`.
  [[nodiscard]] std::string position(const std::string& low, const std::string& high) const {
    return fmt::format("(({0})>=({1})?({2})-({1}):({1})-({3}))", left, right, low, high);
  }
};

bool is_compound_assignment(const Token& token) {
  return token.is_any(
      {"+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>=", "<<<=", ">>>="});
}

class Flattener {
 public:
  explicit Flattener(TokenView tokens) : tokens_(tokens), declarations_(declarations_in(tokens)) {
    find_scopes_and_assignments();
    for (const auto& [start, declaration] : declarations_) declare(declaration);
    find_whole_uses();
  }

  Tokens rewrite(Stretch stretch) {
    if (++depth_ > kDeepestNesting) {
      refuse("{}: array indices or dimensions are nested more than {} deep; name some of them",
             at(stretch.begin).place(), kDeepestNesting);
    }
    Tokens result;
    for (std::size_t i = stretch.begin; i < std::min(stretch.end, tokens_.size());) {
      const auto declared = declarations_.find(i);
      if (declared != declarations_.end() && has_flat(declared->second)) {
        result.push_back(at(i).with(declaration_text(declared->second)));
        i = declared->second.whole.end;
      } else if (const Array* array = array_at(i); array != nullptr && array->flat) {
        i = rewrite_use(*array, i, result);
      } else {
        i = rewrite_other(i, result);
      }
    }
    --depth_;
    return result;
  }

 private:
  [[nodiscard]] const Token& at(std::size_t index) const { return token_at(tokens_, index); }
  std::string text(Stretch stretch) {
    std::string result = text_of(rewrite(stretch));
    if (result.size() > kLongestText) {
      refuse("{}: this expression over arrays is too large; split it", at(stretch.begin).place());
    }
    return result;
  }

  void find_scopes_and_assignments() {
    std::size_t scope = 0;
    int brackets = 0;
    bool assigned = false;  // in this statement, so a further <= compares
    for (std::size_t i = 0; i < tokens_.size(); ++i) {
      if (at(i).is_any({"begin", "function", "task"})) {
        parents_.push_back(scope);
        scope = parents_.size() - 1;
      }
      if (at(i).is_any({"end", "endfunction", "endtask"})) scope = parents_[scope];
      scopes_.push_back(scope);
      brackets += at(i).is_any({"(", "[", "{"}) - at(i).is_any({")", "]", "}"});
      const bool assigns = at(i).is("=") || is_compound_assignment(at(i)) ||
                           (at(i).is("<=") && brackets == 0 && !assigned);
      if (assigns) assignments_.insert(i);
      if (brackets == 0) assigned = (assigned || assigns) && !at(i).is(";");
    }
  }

  void declare(const Declaration& declaration) {
    Array element{.can_flatten = !declaration.named_type};
    bool crosses = false;  // a port or a parameter
    bool is_unsigned = false;
    for (std::size_t i = declaration.words.begin; i < declaration.words.end; ++i) {
      crosses = crosses || at(i).is_any({"input", "output", "inout", "parameter", "localparam"});
      is_unsigned = is_unsigned || at(i).is("unsigned");
      element.integer_bits += integer_type_bits(at(i));
      element.is_signed =
          !is_unsigned && (element.is_signed || at(i).is("signed") || element.integer_bits > 0);
    }
    const bool untyped = at(declaration.words.end - 1).is_any({"parameter", "localparam"});
    if (untyped && declaration.packed.empty()) {
      element.integer_bits = 32;
      element.is_signed = true;
    }
    for (const Declarator& declarator : declaration.declarators) {
      declared_names_.insert(declarator.name);
      Array& array = arrays_[{scopes_[declarator.name], at(declarator.name).name()}];
      const Array before = std::exchange(array, element);  // a port may be declared twice
      array.dimensions = declarator.unpacked;
      array.unpacked = declarator.unpacked.size();
      array.dimensions.insert(array.dimensions.end(), declaration.packed.begin(),
                              declaration.packed.end());
      array.is_signed = array.is_signed || before.is_signed;
      const bool needs = declaration.packed.size() > 1 ||
                         (array.unpacked > 0 && (crosses || !declarator.value.empty()));
      array.flat = array.can_flatten && (needs || before.flat);
      if (array.flat) flat_names_.insert(at(declarator.name).name());
    }
  }

  void find_whole_uses() {
    for (std::size_t i = 0; i < tokens_.size(); ++i) {
      // Yosys's own functions and sensitivity lists take a memory whole.
      const bool takes_memory =
          at(i).text.starts_with("$readmem") || at(i).text.starts_with("$writemem") ||
          at(i).is_any({"$size", "$bits", "$left", "$right", "$low", "$high", "@"});
      if (takes_memory && at(i + 1).is("(")) i = closing_bracket(tokens_, i + 1);
      Array* array = array_at(i);
      if (array == nullptr || !array->can_flatten) continue;
      if (!array->is_array_after(brackets_at(tokens_, i + 1))) continue;
      array->flat = true;
      flat_names_.insert(at(i).name());
    }
  }

  Array* lookup(std::size_t index) {
    for (std::size_t scope = scopes_[index];; scope = parents_[scope]) {
      const auto found = arrays_.find({scope, at(index).name()});
      if (found != arrays_.end()) return &found->second;
      if (scope == 0) return nullptr;
    }
  }

  /// What a token refers to, unless it names a port, a member or what is being declared.
  Array* array_at(std::size_t index) {
    if (!at(index).is_word() || declared_names_.contains(index)) return nullptr;
    const bool same_name_port =
        at(index - 2).is_any({"(", ","}) && at(index + 1).is_any({")", ","});
    if (at(index - 1).is("::") || (at(index - 1).is(".") && !same_name_port)) return nullptr;
    return lookup(index);
  }

  bool has_flat(const Declaration& declaration) {
    return std::ranges::any_of(declaration.declarators,
                               [&](const Declarator& one) { return lookup(one.name)->flat; });
  }

  Bounds bounds_of(const Array& array, std::size_t dimension) {
    if (dimension == array.dimensions.size()) return {std::to_string(array.integer_bits - 1), "0"};
    const Brackets& range = array.dimensions[dimension];
    if (range.mark.empty()) return {"0", fmt::format("({})-1", text(range.left))};
    return {text(range.left), text(range.right)};
  }

  /// The bits in what is left once `indexed` dimensions are.
  std::string bits_after(const Array& array, std::size_t indexed) {
    const bool whole_integer = array.integer_bits > 0 && indexed <= array.dimensions.size();
    std::string product = std::to_string(whole_integer ? array.integer_bits : 1);
    for (std::size_t i = indexed; i < array.dimensions.size(); ++i) {
      product += "*" + bounds_of(array, i).count();
    }
    return "(" + product + ")";
  }

  std::string declaration_text(const Declaration& declaration) {
    std::vector<std::string> parts;
    for (const Declarator& one : declaration.declarators) {
      const Array& array = *lookup(one.name);
      std::string part;
      for (std::size_t i = declaration.words.begin; i < declaration.words.end; ++i) {
        if (array.flat && array.unpacked > 0 && at(i).is_any({"signed", "unsigned"})) continue;
        part += (array.flat && integer_type_bits(at(i)) > 0 ? "logic" : at(i).text) + ' ';
      }
      part += array.flat ? fmt::format("[{}-1:0]", bits_after(array, 0))
                         : text({declaration.words.end, declaration.declarators[0].name});
      const bool ranged = !array.flat && !one.unpacked.empty();
      part += ' ' + text({one.name, ranged ? one.unpacked.back().end() : one.name + 1});
      if (!one.value.empty()) {
        part += " = " + (array.flat ? value_text(array, 0, one.value) : text(one.value));
      }
      parts.push_back(part);
    }
    return join(parts, declaration.in_list ? ", " : "; ");
  }

  /// A value for what is left of an array once `indexed` dimensions are.
  std::string value_text(const Array& array, std::size_t indexed, Stretch value) {
    const bool pattern = at(value.begin).is("'");
    const std::size_t open = value.begin + (pattern ? 1 : 0);
    const bool braces = at(open).is("{") && closing_bracket(tokens_, open) + 1 == value.end;
    if (!braces || indexed >= (pattern ? array.dimensions.size() : array.unpacked)) {
      return text(value);
    }
    const Stretch items{open + 1, value.end - 1};
    if (at(items.begin).is("default") && at(items.begin + 1).is(":") &&
        find_outside_brackets(tokens_, items.begin, {","}) == items.end) {
      return filled(array, indexed, {items.begin + 2, items.end});
    }
    const std::size_t inner = find_outside_brackets(tokens_, items.begin, {"{", ","});
    if (inner > items.begin && at(inner).is("{") && !at(inner - 1).is("'") &&
        closing_bracket(tokens_, inner) + 1 == items.end) {
      return fmt::format("{{{}{}}}", text({items.begin, inner}),
                         list_text(array, indexed + 1, {inner + 1, items.end - 1}));
    }
    return list_text(array, indexed + 1, items);
  }

  /// '{default: value}
  std::string filled(const Array& array, std::size_t indexed, Stretch value) {
    const bool deep = !at(value.begin).is("'") && indexed < array.unpacked;
    const std::size_t level = deep ? array.unpacked : indexed + 1;
    return fmt::format("{{({}/{}){}}}", bits_after(array, indexed), bits_after(array, level),
                       list_text(array, level, value));
  }

  std::string list_text(const Array& array, std::size_t indexed, Stretch items) {
    const std::string bits = bits_after(array, indexed);
    std::vector<std::string> parts;
    for (std::size_t i = items.begin; i < items.end;) {
      const std::size_t end = std::min(items.end, find_outside_brackets(tokens_, i, {","}));
      const Array* other = array_at(i);
      const bool several = other != nullptr && other->is_array_after(brackets_at(tokens_, i + 1));
      const std::string part = value_text(array, indexed, {i, end});
      parts.push_back(several ? part : fmt::format("{}'({})", bits, part));
      i = end + 1;
    }
    return "{" + join(parts, ",") + "}";
  }

  /// An index has a width and a sign of its own, which the sum around it must not change.
  std::string index_text(Stretch index, const Bounds& bounds) {
    const bool negative = bounds.left.starts_with('-') || bounds.right.starts_with('-');
    return fmt::format("{}({})", negative ? "" : "$unsigned", text(index));
  }

  std::string select_text(const Array& array, const std::vector<Brackets>& indices) {
    std::vector<std::string> offsets;
    std::string count = "1";
    for (std::size_t i = 0; i < indices.size(); ++i) {
      const Bounds bounds = bounds_of(array, i);
      const Brackets& index = indices[i];
      std::string low = index_text(index.mark == ":" ? index.right : index.left, bounds);
      std::string high = low;
      if (index.mark == ":") count = Bounds{text(index.left), text(index.right)}.count();
      if (index.mark.size() == 2) count = "(" + text(index.right) + ")";
      if (index.mark == "+:") high += "+" + count + "-1";
      if (index.mark == "-:") low += "-" + count + "+1";
      offsets.push_back(bounds.position(low, high) + "*" + bits_after(array, i + 1));
    }
    return fmt::format("[{} +: {}*{}]", join(offsets, "+"), count,
                       bits_after(array, indices.size()));
  }

  /// Returns the index of the next token.
  std::size_t rewrite_use(const Array& array, std::size_t name, Tokens& result) {
    const std::vector<Brackets> indices = brackets_at(tokens_, name + 1);
    if (indices.size() > array.dimensions.size() + (array.integer_bits > 0 ? 1 : 0)) {
      refuse("{}: the array {} has fewer dimensions than indices", at(name).place(),
             one_line(at(name).name()));
    }
    const std::size_t next = indices.empty() ? name + 1 : indices.back().end();
    const std::string target =
        text_of({&at(name), 1}) + (indices.empty() ? "" : select_text(array, indices));
    const bool is_signed = array.is_signed && array.unpacked > 0 &&
                           indices.size() == array.unpacked && !array.is_array_after(indices);
    const std::string read = is_signed ? "$signed(" + target + ")" : target;
    if (!assignments_.contains(next)) {
      result.push_back(at(name).with(at(next).is_any({"++", "--"}) ? target : read));
      return next;
    }
    std::size_t start = next + 1;
    if (at(start).is("#") && at(start + 2).is_any({"'", "{"})) start += 2;  // a delay
    const Stretch value{start, find_outside_brackets(tokens_, start, {";", ","})};
    const std::string& op = at(next).text;
    if (is_compound_assignment(at(next))) {
      result.push_back(at(name).with(
          fmt::format("{} = {} {} ({})", target, read, op.substr(0, op.size() - 1), text(value))));
    } else {
      const bool sliced = !indices.empty() && !indices.back().mark.empty();
      result.push_back(at(name).with(fmt::format(
          "{} {} {}", target, op, value_text(array, indices.size() - (sliced ? 1 : 0), value))));
    }
    return value.end;
  }

  /// Copies a token, unless it would mean something else beside a flattened array.
  std::size_t rewrite_other(std::size_t index, Tokens& result) {
    const Token& token = at(index);
    if (at(index - 1).is(".") && at(index + 1).is("[") && flat_names_.contains(token.name())) {
      refuse("{}: the array {} is reached through a hierarchical name; declare it in the module",
             token.place(), one_line(token.name()));
    }
    const bool query = token.is_any({"$size", "$left", "$right", "$low", "$high"});
    const Array* array = query ? array_at(index + 2) : nullptr;
    if (array == nullptr || !array->flat) {
      result.push_back(token);
      return index + 1;
    }
    if (!token.is("$size") || !at(index + 3).is(")")) {
      refuse("{}: {} cannot be used on the array {}; write the number", token.place(), token.text,
             one_line(at(index + 2).name()));
    }
    result.push_back(token.with(bounds_of(*array, 0).count()));
    return index + 4;
  }

  TokenView tokens_;
  std::map<std::size_t, Declaration> declarations_;
  std::vector<std::size_t> scopes_;      // of each token
  std::vector<std::size_t> parents_{0};  // of each scope
  std::set<std::size_t> assignments_;
  std::set<std::size_t> declared_names_;
  std::set<std::string> flat_names_;
  std::map<std::pair<std::size_t, std::string>, Array> arrays_;  // by scope and name; scalars too
  int depth_ = 0;
};

}  // namespace

Tokens flatten_arrays(TokenView module) { return Flattener(module).rewrite({0, module.size()}); }

}  // namespace scgen::estimator
