#include "scgen/estimate/verilog/declarations.h"

namespace scgen::estimator {
namespace {

std::size_t after(const std::vector<Brackets>& brackets, std::size_t start) {
  return brackets.empty() ? start : brackets.back().end();
}

Declaration declaration_at(TokenView tokens, std::size_t start) {
  std::size_t i = start;
  while (is_type_word(token_at(tokens, i))) ++i;
  Declaration found{.words = {start, i}};
  if (token_at(tokens, i + 1).is("::")) i += 2;
  found.named_type = token_at(tokens, i).is_word() &&
                     token_at(tokens, after(brackets_at(tokens, i + 1), i + 1)).is_word();
  if (found.named_type) ++i;
  found.packed = brackets_at(tokens, i);
  i = after(found.packed, i);
  while (token_at(tokens, i).is_word() && !is_type_word(tokens[i])) {
    Declarator declarator{i, brackets_at(tokens, i + 1)};
    i = after(declarator.unpacked, i + 1);
    if (token_at(tokens, i).is("=")) {
      declarator.value = {i + 1, find_outside_brackets(tokens, i + 1, {",", ";"})};
      i = declarator.value.end;
    }
    if (!token_at(tokens, i).is_any({",", ";", ")"})) break;
    found.declarators.push_back(std::move(declarator));
    found.whole = {start, i};
    if (!tokens[i++].is(",")) break;
  }
  return found;
}

/// The colon of a range, which is not that of a conditional.
std::size_t mark_in(TokenView tokens, std::size_t from) {
  for (int conditions = 0;; ++from) {
    from = find_outside_brackets(tokens, from, {"?", ":", "+:", "-:"});
    if (token_at(tokens, from).is("?")) {
      ++conditions;
    } else if (!token_at(tokens, from).is(":") || conditions-- == 0) {
      return from;
    }
  }
}

}  // namespace

std::vector<Brackets> brackets_at(TokenView tokens, std::size_t from) {
  std::vector<Brackets> all;
  while (token_at(tokens, from).is("[")) {
    const std::size_t close = closing_bracket(tokens, from);
    if (close == tokens.size()) break;
    const std::size_t mark = mark_in(tokens, from + 1);
    all.push_back(mark == close ? Brackets{{from + 1, close}}
                                : Brackets{{from + 1, mark}, tokens[mark].text, {mark + 1, close}});
    from = close + 1;
  }
  return all;
}

bool is_type_word(const Token& token) {
  return integer_type_bits(token) > 0 ||
         token.is_any({"input", "output", "inout", "parameter", "localparam", "wire", "tri", "reg",
                       "logic", "bit", "var", "const", "genvar", "signed", "unsigned"});
}

int integer_type_bits(const Token& token) {
  if (token.is_any({"int", "integer"})) return 32;
  if (token.is("longint")) return 64;
  if (token.is("shortint")) return 16;
  return token.is("byte") ? 8 : 0;
}

std::map<std::size_t, Declaration> declarations_in(TokenView module) {
  std::map<std::size_t, Declaration> all;
  int parentheses = 0;
  for (std::size_t i = 0; i < module.size(); ++i) {
    parentheses += module[i].is("(") - module[i].is(")");
    if (module[i].is("{")) {  // the members of a struct are no variables
      i = closing_bracket(module, i);
    } else if (module[i].is("typedef")) {
      i = find_outside_brackets(module, i, {";"});
    } else if (module[i].is("function")) {  // nor is its result
      i = find_outside_brackets(module, i, {"(", ";"}) - 1;
    } else if (is_type_word(module[i])) {
      Declaration found = declaration_at(module, i);
      if (found.declarators.empty()) continue;
      found.in_list = parentheses > 0;
      i = found.whole.end - 1;
      all[found.whole.begin] = std::move(found);
    }
  }
  return all;
}

}  // namespace scgen::estimator
