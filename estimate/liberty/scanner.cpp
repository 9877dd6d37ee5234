#include "scgen/estimate/liberty/scanner.h"

#include <algorithm>
#include <cctype>

#include "scgen/support/error.h"

namespace scgen::estimator {
namespace {

using Kind = LibertyStatement::Kind;

bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
bool is_in_name(char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_'; }

}  // namespace

std::size_t LibertyScanner::line() const {
  return 1 + std::ranges::count(text_.substr(0, at_), '\n');
}

void LibertyScanner::refuse_here(std::string_view cause) const {
  refuse("the library {}, line {}: {}", path_.string(), line(), cause);
}

void LibertyScanner::refuse_syntax() const {
  refuse("the library {} is cut short or is not Liberty (syntax error at line {})", path_.string(),
         line());
}

bool LibertyScanner::at_comment() const {
  const std::string_view rest = text_.substr(at_);
  return rest.starts_with("/*") || rest.starts_with("//");
}

bool LibertyScanner::take(char wanted) {
  if (at_end() || text_[at_] != wanted) return false;
  ++at_;
  return true;
}

bool LibertyScanner::take_continuation() {
  if (at_end() || text_[at_] != '\\') return false;
  const std::size_t next = text_.find_first_not_of(" \t", at_ + 1);
  if (next == std::string_view::npos || text_[next] != '\n') return false;
  at_ = next + 1;
  return true;
}

void LibertyScanner::take_character(std::string& text) {
  if (take('\\')) text += '\\';
  if (at_end()) refuse_syntax();
  text += is_space(text_[at_]) ? ' ' : text_[at_];
  ++at_;
}

std::string_view LibertyScanner::take_comment() {
  const bool block = text_[at_ + 1] == '*';
  const std::size_t start = at_ + 2;
  const std::size_t end = std::min(text_.find(block ? "*/" : "\n", start), text_.size());
  if (block && end == text_.size()) refuse_syntax();
  at_ = block ? end + 2 : end;
  return text_.substr(start, end - start);
}

void LibertyScanner::skip_spaces() {
  do {
    while (!at_end() && is_space(text_[at_])) ++at_;
  } while (take_continuation());
}

void LibertyScanner::skip_spaces_and_comments() {
  for (skip_spaces(); at_comment(); skip_spaces()) take_comment();
}

LibertyValue LibertyScanner::take_quoted() {
  LibertyValue value{.quoted = true};
  while (!take('"')) {
    if (!take_continuation()) take_character(value.text);
  }
  return value;
}

LibertyValue LibertyScanner::take_bare(std::string_view ends) {
  std::string text;
  while (!at_end() && ends.find(text_[at_]) == std::string_view::npos && !at_comment()) {
    if (take_continuation()) {
      text += ' ';
    } else {
      take_character(text);
    }
  }
  while (text.ends_with(' ') && !text.ends_with("\\ ")) text.pop_back();
  if (text.empty()) refuse_syntax();
  return {text};
}

LibertyValue LibertyScanner::take_simple_value() {
  skip_spaces_and_comments();
  if (take('"')) return take_quoted();
  const std::size_t start = at_;
  LibertyValue value = take_bare(";\n\":{}");
  if (at_end() || at_comment() || std::string_view(";\n}").find(text_[at_]) != std::string::npos) {
    return value;
  }
  at_ = start;  // the next statement follows on this line, with no semicolon before it
  return take_bare(" \t;\n\"{}");
}

std::vector<LibertyValue> LibertyScanner::take_list() {
  std::vector<LibertyValue> values;
  for (skip_spaces_and_comments(); !take(')'); skip_spaces_and_comments()) {
    if (!take(',')) values.push_back(take('"') ? take_quoted() : take_bare(" \t\n,;\"(){}"));
  }
  return values;
}

std::optional<LibertyStatement> LibertyScanner::next() {
  do {
    skip_spaces();
  } while (take(';'));
  if (at_end()) return std::nullopt;
  if (at_comment()) return LibertyStatement{Kind::comment, take_comment()};
  if (take('}')) return LibertyStatement{Kind::end};

  const std::size_t start = at_;
  while (!at_end() && is_in_name(text_[at_])) ++at_;
  const std::string_view name = text_.substr(start, at_ - start);
  if (name.empty()) refuse_syntax();
  skip_spaces_and_comments();
  if (take(':')) return LibertyStatement{Kind::simple, name, {take_simple_value()}};
  if (take('=')) return LibertyStatement{Kind::variable, name, {take_simple_value()}};
  if (!take('(')) refuse_syntax();
  std::vector<LibertyValue> values = take_list();
  const std::size_t after_list = at_;
  skip_spaces_and_comments();
  if (take('{')) return LibertyStatement{Kind::begin, name, std::move(values)};
  at_ = after_list;
  return LibertyStatement{Kind::complex, name, std::move(values)};
}

}  // namespace scgen::estimator
