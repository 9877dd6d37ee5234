#include "scgen/estimate/verilog/diagnosis.h"

#include <algorithm>
#include <charconv>
#include <sstream>

#include "scgen/estimate/verilog/declarations.h"
#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen::estimator {
namespace {

constexpr std::size_t kLongestQuote = 100;

struct Advice {
  const char* sign;
  const char* text;
};

/// By words in Yosys's message.
constexpr Advice kByMessage[] = {
    {"undefined macro", "give the file that defines it in an earlier --verilog"},
    {"random'", "random numbers exist only in simulation; use an LFSR or an input"},
    {"random_range'", "random numbers exist only in simulation; use an LFSR or an input"},
    {"resolve function name", "that function is not defined, or exists only in simulation"},
    {"resolve task name", "that task is not defined, or exists only in simulation"},
    {"While loops", "write a for loop with constant bounds"},
    {"for-loop is not constant",
     "a loop needs constant bounds; put the condition in an if inside it"},
    {"non-synthesizable event list", "a list may hold edges or levels, but not both"},
    {"edge sensitive events",
     "test each asynchronous reset in the block's outermost ifs, with the polarity of its edge, "
     "and use one clock edge"},
    {"yields non-constant value",
     "assign the register in the reset's branch too, or move it to a block with no reset"},
    {"has no default value", "give it one with --param"},
    {"Can not open file", "put the file beside the Verilog that reads it"},
    {"unpacked dimensions", "an array port of a named type cannot be read; spell out the type"},
    {"AST_CELLTYPE", "an array of gates needs a statement of its own, with no delay"},
    {"Can't map port", "the module has no such port"},
    {"object for defparam", "the module has no such parameter"},
    {"cannot be legalized",
     "a latch with a set or a reset cannot be mapped; instantiate the library's cell"},
    {"unexpected end of file", "an end or an endmodule is missing"},
    {"unexpected $end", "an end or an endmodule is missing"},
};

/// By a token on the line of a syntax error.
constexpr Advice kByToken[] = {
    {"foreach", "a foreach loop cannot be read; write a for loop"},
    {"inside", "the inside operator cannot be read; write the comparisons"},
    {"return", "a return before a function's end cannot be read; assign to the function's name"},
    {"break", "a break cannot be read; guard the loop's body with a flag"},
    {"continue", "a continue cannot be read; guard the loop's body with an if"},
    {"disable", "a disable statement cannot be read; guard the block with a flag"},
    {"void", "a void function cannot be read; write a task"},
    {"type", "a type parameter cannot be read; pass the width instead"},
    {"automatic", "an automatic variable cannot be read; declare it in the module"},
    {"real", "a real variable cannot be synthesised; use fixed point"},
    {"shortreal", "a real variable cannot be synthesised; use fixed point"},
    {"string", "a string variable cannot be synthesised; use a vector"},
    {"time", "a time variable cannot be synthesised; use a vector"},
    {"event", "a named event cannot be synthesised; use a signal"},
    {"forever",
     "a forever loop cannot be synthesised; if this is a testbench, name the design with --top"},
    {"wait", "a wait statement cannot be synthesised; write a state machine"},
    {"fork", "a fork cannot be synthesised; write separate always blocks"},
    {"force", "a force statement cannot be synthesised; use a multiplexer"},
    {"deassign", "a procedural assign cannot be synthesised; use a multiplexer"},
    {"do", "a do-while loop cannot be read; write a for loop"},
    {"class", "a class cannot be synthesised"},
    {"primitive", "a user-defined primitive cannot be read; write it as a module"},
    {"entity", "this is VHDL, which cannot be read; convert it to Verilog"},
    {"typedef", "this typedef cannot be read; spell out the type where it is used"},
    {"struct", "only a packed struct can be read"},
    {"pullup", "a pull-up cannot be mapped; drive the net"},
    {"pulldown", "a pull-down cannot be mapped; drive the net"},
    {"nmos", "a transistor cannot be mapped; use a gate"},
    {"pmos", "a transistor cannot be mapped; use a gate"},
};

std::string advice_for_line(const std::string& line) {
  const Tokens tokens = tokenise(replace_all(line, "`", ""));
  for (const Advice& advice : kByToken) {
    if (std::ranges::count(tokens, advice.sign, &Token::text) > 0) return advice.text;
  }
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    const Token& next = token_at(tokens, i + 1);
    if (tokens[i].is("'") && next.is("{")) {
      return "an assignment pattern can be read only as the whole value of an array; write a "
             "concatenation";
    }
    if (tokens[i].is("'") && next.is("("))
      return "a cast to a named type cannot be read; leave it out";
    if (tokens[i].is_any({"input", "output"}) && next.is_word() && !is_type_word(next) &&
        token_at(tokens, i + 2).is_word()) {
      return "a port's named type must be defined earlier, and an array of one cannot be read; "
             "spell out the type";
    }
    if (tokens[i].is("{") && next.is_any({"<", ">"})) {
      return "a streaming operator cannot be read; write a loop";
    }
    if (tokens[i].is("@") && !token_at(tokens, i - 1).text.starts_with("always")) {
      return "an event control inside a block cannot be synthesised; write a state machine";
    }
    if (tokens[i].is("assign") && i > 0 && tokens[i - 1].is_any({"else", ")", "begin"})) {
      return "an assign inside an always block cannot be synthesised; leave out the word";
    }
  }
  if (token_at(tokens, 0).is_any({"endmodule", "always", "always_ff", "always_comb"})) {
    return "an end or a semicolon may be missing before it";
  }
  return "if the code is right, Yosys 0.23 lacks this construct; write it as Verilog-2005, or "
         "convert the file with sv2v";
}

/// Without its comment; empty if it cannot be had.
std::string source_line(const VerilogSource& source, const Path& file, int number) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(file, ignored) && file != source.path) return "";
  std::istringstream text(
      file == source.path ? source.text : read_text(file, "the Verilog file", kMaxVerilogBytes));
  std::string line;
  while (number-- > 0 && std::getline(text, line)) continue;
  return one_line(trim(line.substr(0, line.find("//"))));
}

/// The line that a message of the form "file:line: ..." is about.
std::string line_of(const std::string& message, const VerilogSource& source) {
  for (std::size_t colon = message.find(':'); colon != std::string::npos;
       colon = message.find(':', colon + 1)) {
    int number = 0;
    const char* end = message.data() + message.size();
    const auto [after, error] = std::from_chars(message.data() + colon + 1, end, number);
    if (error == std::errc() && std::string_view(after, end).starts_with(": ")) {
      return source_line(source, message.substr(0, colon), number);
    }
  }
  return "";
}

}  // namespace

std::string explain_error(const std::string& message, const VerilogSource& source) {
  const auto says = [&](const char* words) { return message.find(words) != std::string::npos; };
  const std::string line = line_of(message, source);
  std::string text = message.substr(0, message.find_last_not_of(".!") + 1);
  // The parser's names for what it expected mean nothing to a user.
  if (says("syntax error")) text = text.substr(0, text.find("syntax error")) + "syntax error";
  if (!line.empty()) {
    const std::size_t remedy = std::min(text.find("; "), text.size());
    text.insert(remedy, fmt::format(" in '{}{}'", line.substr(0, kLongestQuote),
                                    line.size() > kLongestQuote ? "..." : ""));
  }
  for (const Advice& advice : kByMessage) {
    if (says(advice.sign)) return text + "; " + advice.text;
  }
  return says("syntax error") ? text + "; " + advice_for_line(line) : text;
}

}  // namespace scgen::estimator
