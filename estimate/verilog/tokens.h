#pragma once

// Verilog as a list of tokens, between Yosys's preprocessor and its parser. Each keeps its file and
// line, so that errors in rewritten text point at the user's.

#include <initializer_list>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace scgen::estimator {

struct Token {
  std::string text;
  const std::string* file = nullptr;  // none for text that was put in
  int line = 0;
  bool glued = false;  // no space came before it

  [[nodiscard]] bool is(std::string_view word) const { return text == word; }
  [[nodiscard]] bool is_any(std::initializer_list<std::string_view> words) const;
  /// An identifier or a keyword.
  [[nodiscard]] bool is_word() const;
  /// Without the backslash of an escaped identifier.
  [[nodiscard]] std::string name() const;
  /// "file:line"
  [[nodiscard]] std::string place() const;
  /// Other text in the same place.
  [[nodiscard]] Token with(std::string other) const { return {std::move(other), file, line}; }
};

using Tokens = std::vector<Token>;
using TokenView = std::span<const Token>;

/// Leaves out comments, `translate_off` regions and directives that only simulators heed. Refuses
/// an `include whose file was not found. File names live as long as the process.
[[nodiscard]] Tokens tokenise(std::string_view preprocessed);

/// On one line.
[[nodiscard]] std::string text_of(TokenView tokens);
/// With the directives and line ends that put every token in its place for Yosys.
[[nodiscard]] std::string placed_text_of(TokenView tokens);

/// An empty token beyond either end, so that looking around needs no check.
[[nodiscard]] const Token& token_at(TokenView tokens, std::size_t index);
/// The index of the first of `words` from `from` on that no bracket encloses, or of the bracket
/// that closes around `from`, or the size.
[[nodiscard]] std::size_t find_outside_brackets(TokenView tokens, std::size_t from,
                                                std::initializer_list<std::string_view> words);
/// The index of the bracket that closes the one at `open`, or the size.
[[nodiscard]] std::size_t closing_bracket(TokenView tokens, std::size_t open);

}  // namespace scgen::estimator
