#pragma once

// The variables, ports and parameters that a module declares, as far as flattening needs them.

#include <map>
#include <string>
#include <vector>

#include "scgen/estimate/verilog/tokens.h"

namespace scgen::estimator {

/// Of a module's tokens, from `begin` up to `end`.
struct Stretch {
  std::size_t begin = 0;
  std::size_t end = 0;

  [[nodiscard]] bool empty() const { return begin == end; }
};

/// `[left mark right]`, where the mark is `:`, `+:` or `-:`; or `[left]`, with no mark.
struct Brackets {
  Stretch left;
  std::string mark;
  Stretch right;

  /// The token after them.
  [[nodiscard]] std::size_t end() const { return (mark.empty() ? left.end : right.end) + 1; }
};

/// All that follow each other from `from` on.
[[nodiscard]] std::vector<Brackets> brackets_at(TokenView tokens, std::size_t from);

/// A keyword that can start a declaration.
[[nodiscard]] bool is_type_word(const Token& token);
/// 32 for `int`, and so on; 0 for any other token.
[[nodiscard]] int integer_type_bits(const Token& token);

struct Declarator {
  std::size_t name = 0;
  std::vector<Brackets> unpacked;
  Stretch value;
};

struct Declaration {
  Stretch whole;  // without the final semicolon
  Stretch words;  // such as `input logic signed`
  bool named_type = false;
  bool in_list = false;  // between parentheses, where commas part declarations
  std::vector<Brackets> packed;
  std::vector<Declarator> declarators;
};

/// By their first tokens.
[[nodiscard]] std::map<std::size_t, Declaration> declarations_in(TokenView module);

}  // namespace scgen::estimator
