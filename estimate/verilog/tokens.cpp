#include "scgen/estimate/verilog/tokens.h"

#include <algorithm>
#include <cctype>
#include <set>

#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen::estimator {
namespace {

bool is_space(char c) { return std::isspace(static_cast<unsigned char>(c)) != 0; }
bool in_word(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == '$';
}

const std::string* interned(std::string_view file) {
  static std::set<std::string, std::less<>> files;
  return &*files.emplace(file).first;
}

/// What follows the tool's name in a comment such as "synopsys translate_off".
std::string_view pragma_in(std::string_view comment) {
  const std::string_view body = trim(comment.substr(2));
  for (const std::string_view tool : {"synopsys", "synthesis", "pragma", "cadence"}) {
    if (body.starts_with(tool)) return trim(body.substr(tool.size()));
  }
  return {};
}

bool only_for_simulators(std::string_view directive) {
  return directive.starts_with("`delay_mode_") || directive.starts_with("`default_decay") ||
         directive.ends_with("unconnected_drive") || directive.ends_with("suppress_faults") ||
         directive.ends_with("able_portfaults") || directive.ends_with("celldefine") ||
         directive == "`begin_keywords" || directive == "`end_keywords" || directive == "`pragma" ||
         directive == "`line" || directive == "`protect" || directive == "`endprotect";
}

class Lexer {
 public:
  explicit Lexer(std::string_view text) : rest_(text) {}

  Tokens run() && {
    while (!rest_.empty()) {
      if (is_space(rest_[0])) {
        take(1);
        here_.glued = false;
      } else if (rest_.starts_with("/*")) {
        comment(take(std::min(rest_.find("*/", 2), rest_.size()) + 2));
      } else if (rest_[0] == '`') {
        directive(take(run_end(1, in_word)));
      } else {
        add(take(token_length()));
      }
    }
    return std::move(tokens_);
  }

 private:
  std::string_view take(std::size_t length) {
    const std::string_view taken = rest_.substr(0, length);
    rest_.remove_prefix(taken.size());
    here_.line += static_cast<int>(std::ranges::count(taken, '\n'));
    return taken;
  }
  std::string_view rest_of_line() { return trim(take(rest_.find('\n'))); }

  [[nodiscard]] std::size_t run_end(std::size_t from, bool (*belongs)(char)) const {
    while (from < rest_.size() && belongs(rest_[from])) ++from;
    return from;
  }

  [[nodiscard]] std::size_t token_length() const {
    if (in_word(rest_[0])) return run_end(0, in_word);
    if (rest_[0] == '\\') return run_end(0, [](char c) { return !is_space(c); });
    if (rest_[0] == '"') {
      std::size_t end = 1;
      while (end < rest_.size() && rest_[end] != '"') end += rest_[end] == '\\' ? 2 : 1;
      return end + 1;
    }
    if (rest_[0] == '\'') {  // the digits of a number are no identifier, even after a space
      const std::size_t base = run_end(1, in_word);
      const bool apart =
          base > 1 && base <= 3 &&
          std::string_view("bodhBODH").find(rest_[base - 1]) != std::string_view::npos &&
          (base == 2 || lower_case(rest_.substr(1, 1)) == "s");
      return apart ? run_end(run_end(base, is_space), in_word) : base;
    }
    for (const std::string_view op :
         {"<<<=", ">>>=", "===", "!==", "<<=", ">>=", "==", "!=", "<=", ">=", "+=", "-=",
          "*=",   "/=",   "%=",  "&=",  "|=",  "^=",  "+:", "-:", "::", "++", "--"}) {
      if (rest_.starts_with(op)) return op.size();
    }
    return 1;
  }

  void add(std::string_view text) {
    if (!skipping_) tokens_.push_back({std::string(text), here_.file, here_.line, here_.glued});
    here_.glued = true;
  }

  void comment(std::string_view text) {
    const std::string_view pragma = pragma_in(text);
    if (pragma.starts_with("translate_off")) skipping_ = true;
    if (pragma.starts_with("translate_on")) skipping_ = false;
    if (pragma.starts_with("full_case") || pragma.starts_with("parallel_case")) add(text);
    here_.glued = false;
  }

  void directive(std::string_view name) {
    if (name == "`file_push") {
      const std::string_view quoted = rest_of_line();
      outer_.push_back(here_);
      here_ = {"", interned(quoted.size() < 2 ? quoted : quoted.substr(1, quoted.size() - 2))};
    } else if (name == "`file_pop" && !outer_.empty()) {
      take(rest_.find('\n') + 1);
      here_ = outer_.back();
      outer_.pop_back();
    } else if (name == "`file_notfound" && !skipping_) {
      const std::string place = here_.place();
      refuse("{}: the `include file {} was not found; put it beside one of the --verilog files",
             place, one_line(rest_of_line()));
    } else if (only_for_simulators(name)) {
      if (!name.ends_with("celldefine")) rest_of_line();
    } else {
      add(name);
    }
  }

  std::string_view rest_;
  Token here_;
  Tokens outer_;  // the places of the open `include directives
  Tokens tokens_;
  bool skipping_ = false;
};

void append_token(std::string& text, const Token& token, const Token* before) {
  if (before != nullptr && !(token.glued && before->line == token.line)) text += ' ';
  text += token.text;
  if (token.text.starts_with('\\')) text += ' ';
}

}  // namespace

bool Token::is_any(std::initializer_list<std::string_view> words) const {
  return std::ranges::find(words, text) != words.end();
}

bool Token::is_word() const {
  return !text.empty() && (std::isalpha(static_cast<unsigned char>(text[0])) != 0 ||
                           text[0] == '_' || text[0] == '\\');
}

std::string Token::name() const { return text.substr(text.starts_with('\\') ? 1 : 0); }

std::string Token::place() const {
  return fmt::format("{}:{}", file == nullptr ? "" : one_line(*file), line);
}

Tokens tokenise(std::string_view preprocessed) { return Lexer(preprocessed).run(); }

std::string text_of(TokenView tokens) {
  std::string text;
  for (const Token& token : tokens) append_token(text, token, text.empty() ? nullptr : &token - 1);
  return text;
}

std::string placed_text_of(TokenView tokens) {
  std::string text;
  Token place;
  for (const Token& token : tokens) {
    if (token.file != nullptr) {
      if (token.file != place.file || token.line < place.line) {
        text += fmt::format("\n`file_push \"{}\"\n", *token.file);
        place = {"", token.file, 1};
      }
      for (; place.line < token.line; ++place.line) text += '\n';
    }
    append_token(text, token, &token == tokens.data() ? nullptr : &token - 1);
  }
  return text + '\n';
}

const Token& token_at(TokenView tokens, std::size_t index) {
  static const Token none;
  return index < tokens.size() ? tokens[index] : none;
}

std::size_t find_outside_brackets(TokenView tokens, std::size_t from,
                                  std::initializer_list<std::string_view> words) {
  int depth = 0;
  for (std::size_t i = from; i < tokens.size(); ++i) {
    if (depth == 0 && tokens[i].is_any(words)) return i;
    if (tokens[i].is_any({"(", "[", "{"})) ++depth;
    if (tokens[i].is_any({")", "]", "}"}) && depth-- == 0) return i;
  }
  return tokens.size();
}

std::size_t closing_bracket(TokenView tokens, std::size_t open) {
  return find_outside_brackets(tokens, open + 1, {});
}

}  // namespace scgen::estimator
