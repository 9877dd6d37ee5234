#include "scgen/estimate/verilog/respell.h"

#include <map>
#include <set>

#include "scgen/estimate/verilog/declarations.h"
#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen::estimator {
namespace {

/// Keywords that plain Verilog may use as names, and here does: no keyword stands in such a place.
std::set<std::string> keywords_used_as_names(TokenView tokens) {
  std::set<std::string> names;
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    const Token& before = token_at(tokens, i - 1);
    if (tokens[i].is_any({"bit", "byte", "int", "logic", "var", "const", "rand", "final", "bind",
                          "priority", "unique", "packed", "cover", "checker", "property"}) &&
        (before.is_any({".", "module"}) ||
         (token_at(tokens, i + 1).is_any({",", ";", ")", "=", "<="}) &&
          !token_at(tokens, i - 2).is("$bits") && !token_at(tokens, i - 3).is("type")))) {
      names.insert(tokens[i].text);
    }
  }
  return names;
}

class Respeller {
 public:
  explicit Respeller(TokenView tokens) : tokens_(tokens), names_(keywords_used_as_names(tokens)) {}

  Tokens run() && {
    while (next_ < tokens_.size()) {
      if (names_.contains(at(0).text)) {
        replace(1, "\\" + at(0).text);
      } else if (!drop_checks() && !drop_ornaments() && !respell_operation() &&
                 !respell_instance()) {
        if (at(0).is("function")) {
          function_ = token_at(tokens_, find_outside_brackets(tokens_, next_, {"(", ";"}) - 1);
        }
        result_.push_back(tokens_[next_++]);
        if (closings_.erase(next_ - 1) > 0) result_.push_back({")"});
      }
    }
    for (const auto& [name, definition] : gate_modules_) result_.push_back({definition});
    return std::move(result_);
  }

 private:
  [[nodiscard]] const Token& at(std::ptrdiff_t offset) const {
    return token_at(tokens_, next_ + offset);
  }
  /// The number of tokens up to and with the first `word`.
  [[nodiscard]] std::size_t through(std::string_view word) const {
    return find_outside_brackets(tokens_, next_, {word}) + 1 - next_;
  }
  bool replace(std::size_t count, const std::string& text) {
    result_.push_back(at(0).with(text));
    next_ += count;
    return true;
  }

  /// Whether an assertion, or its label, starts here.
  [[nodiscard]] bool at_assertion() const {
    const bool labelled = at(0).is_word() && at(1).is(":") &&
                          at(-1).is_any({";", "begin", "end"}) && at(3).is("property");
    const int start = labelled ? 2 : 0;
    return at(start).is_any({"assert", "assume", "cover"}) &&
           at(start + 1).is_any({"(", "property", "final"});
  }

  bool drop_checks() {
    if (at_assertion()) {
      const auto statement_end = [&](std::size_t from) {
        const std::size_t end = find_outside_brackets(tokens_, from, {";", "begin"});
        if (!token_at(tokens_, end).is("begin")) return end + 1;
        return find_outside_brackets(tokens_, end, {"end"}) + 1;
      };
      std::size_t end = statement_end(next_);
      // After `assert (x);` an else belongs to an enclosing if.
      const bool acts =
          find_outside_brackets(tokens_, next_, {"else", "$display", "$info", "begin"}) < end;
      if (acts && find_outside_brackets(tokens_, next_, {"else"}) == end) end = statement_end(end);
      return replace(end - next_, ";");
    }
    if (at(0).is_any({"property", "sequence", "covergroup"}) && at(1).is_word() &&
        at(-1).is_any({";", "end"})) {
      const std::size_t length = through(at(0).is("covergroup") ? "endgroup" : "end" + at(0).text);
      if (next_ + length > tokens_.size()) return false;
      return replace(length + (at(static_cast<std::ptrdiff_t>(length)).is(":") ? 2 : 0), "");
    }
    return false;
  }

  bool drop_ornaments() {
    if (at(0).is_any({"timeunit", "timeprecision"})) return replace(through(";"), "");
    if (at(0).is_any({"unique", "unique0", "priority"}) && at(1).is("if")) return replace(1, "");
    if (at(0).is("string") && at(-1).is_any({"parameter", "localparam"}) && at(1).is_word()) {
      return replace(1, "");
    }
    if (at(0).is_any({"endfunction", "endtask", "endinterface"}) && at(1).is(":")) {
      return replace(3, at(0).text);
    }
    return false;
  }

  bool respell_operation() {
    if (at(0).is_any({"++", "--"}) && at(-1).is(";") && at(1).is_word() &&
        at(2).is_any({")", ";"})) {
      return replace(2, text_of({&at(1), 1}) + at(0).text);
    }
    if (const int bits = integer_type_bits(at(0)); bits > 0 && at(1).is("'") && at(2).is("(")) {
      closings_.insert(closing_bracket(tokens_, next_ + 2));
      return replace(1, fmt::format("$signed({}", bits));
    }
    // Only a return that ends its function is an assignment and nothing more.
    if (at(0).is("return") && token_at(tokens_, next_ + through(";")).is("endfunction")) {
      return replace(1, text_of({&function_, 1}) + " =");
    }
    return false;
  }

  bool respell_instance() {
    if (at(0).is("#") && at(-1).is_word() && !at(1).is("(") && at(2).is_word() && at(3).is("(")) {
      return replace(2, fmt::format("#({})", at(1).text));
    }
    // Yosys has arrays of modules, but not of gates.
    const bool gate = at(0).is_any({"and", "nand", "or", "nor", "xor", "xnor", "not", "buf"});
    if (!gate || !at(1).is_word() || !at(2).is("[")) return false;
    std::vector<std::string> pins;
    std::size_t mark = closing_bracket(tokens_, next_ + 2) + 1;
    for (; token_at(tokens_, mark).is_any({"(", ","});
         mark = find_outside_brackets(tokens_, mark + 1, {","})) {
      pins.push_back(fmt::format("p{}", pins.size()));
    }
    if (pins.size() < 2 || !token_at(tokens_, mark + 1).is(";")) return false;
    if (at(0).is_any({"not", "buf"}) && pins.size() > 2) return false;
    const std::string owner =
        token_at(tokens_, find_outside_brackets(tokens_, 0, {"module"}) + 1).name();
    const std::string name = fmt::format("\\{}.{}{} ", owner, at(0).text, pins.size());
    gate_modules_[name] =
        fmt::format("module {}(output p0, input {}); {} ({}); endmodule", name,
                    join({pins.begin() + 1, pins.end()}, ","), at(0).text, join(pins, ","));
    return replace(1, name);
  }

  TokenView tokens_;
  std::map<std::string, std::string> gate_modules_;
  std::set<std::string> names_;
  std::set<std::size_t> closings_;  // brackets after which one more is due
  Token function_;                  // the name of the last one
  std::size_t next_ = 0;
  Tokens result_;
};

}  // namespace

Tokens respell_system_verilog(TokenView module) { return Respeller(module).run(); }

}  // namespace scgen::estimator
