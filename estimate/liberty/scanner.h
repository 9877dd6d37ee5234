#pragma once

// Liberty's syntax as vendors write it, which is looser than its manual: semicolons and quotes may
// be missing, and a line may be continued anywhere.

#include <optional>
#include <string>
#include <vector>

#include "scgen/support/files.h"

namespace scgen::estimator {

struct LibertyValue {
  std::string text;  // without quotes and line breaks; backslash escapes stay
  bool quoted = false;
};

struct LibertyStatement {
  /// `name : value`, `name = value`, `name (values)`, `name (values) {`, `}` and a comment.
  enum class Kind { simple, variable, complex, begin, end, comment };

  Kind kind = Kind::end;
  std::string_view name;  // or a comment's text
  std::vector<LibertyValue> values;
};

class LibertyScanner {
 public:
  /// `text` must outlive the scanner and its statements; `path` is for messages.
  LibertyScanner(std::string_view text, Path path) : text_(text), path_(std::move(path)) {}

  /// Nothing at the end of the text.
  [[nodiscard]] std::optional<LibertyStatement> next();

  /// These name the file and the current line.
  [[noreturn]] void refuse_here(std::string_view cause) const;
  [[noreturn]] void refuse_syntax() const;

 private:
  [[nodiscard]] bool at_end() const { return at_ == text_.size(); }
  [[nodiscard]] bool at_comment() const;
  [[nodiscard]] std::size_t line() const;
  bool take(char wanted);
  bool take_continuation();
  void take_character(std::string& text);
  std::string_view take_comment();
  void skip_spaces();
  void skip_spaces_and_comments();
  LibertyValue take_quoted();
  LibertyValue take_bare(std::string_view ends);
  LibertyValue take_simple_value();
  std::vector<LibertyValue> take_list();

  std::string_view text_;
  Path path_;
  std::size_t at_ = 0;
};

}  // namespace scgen::estimator
