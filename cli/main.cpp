#include <algorithm>
#include <csignal>
#include <iostream>

#include "cli/command.h"
#include "cli/output.h"
#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

using Arguments = std::vector<std::string>;

int print(const std::string& text) {
  emit({}, [&](std::ostream& out) { out << text; });
  return 0;
}

std::string take_first(Arguments& arguments) {
  std::string first = lower_case(arguments.front());
  arguments.erase(arguments.begin());
  return first;
}

const Command& take_command(Arguments& arguments) {
  const std::string word = lower_case(arguments[0]);
  std::vector<std::string> known = design_names();
  if (std::ranges::count(known, word) > 0) return commands()[0];
  for (const Command& command : commands()) {
    if (command.name.empty()) continue;
    known.push_back(command.name);
    if (command.name != word) continue;
    take_first(arguments);
    if (!command.run) fail("'{}' is {}", word, command.summary);
    return command;
  }
  const std::string hint = suggestion(word, known);
  refuse("unknown command or design '{}'{}", arguments[0],
         hint.empty() ? "; 'scgen --help' lists them" : hint);
}

int run(Arguments arguments) {
  if (arguments.empty()) refuse("name a design or a command; 'scgen --help' lists them");
  if (arguments[0] == "--version") return print("scgen " + version() + '\n');
  if (arguments[0] == "help") arguments[0] = "--help";
  const bool wants_help = std::erase(arguments, "--help") + std::erase(arguments, "-h") > 0;
  if (arguments.empty()) return print(overview());

  const Command& command = take_command(arguments);
  const bool names_design =
      command.takes_design() && !arguments.empty() && !arguments[0].starts_with('-');
  const std::string design = names_design ? take_first(arguments) : "";
  if (wants_help) return print(help(command, design));
  if (!names_design && command.takes_design() && command.takes != Command::Takes::optional_design) {
    refuse("{0} needs a design first, as in 'scgen {0} {1}'", command.name, command.example);
  }
  const Invocation invocation = parse(command, design, arguments);
  check_destinations(invocation);
  return command.run(invocation);
}

int report_failure(const std::string& message, int code) {
  std::cerr << "scgen: " << one_line(message) << '\n';
  return code;
}

}  // namespace
}  // namespace scgen

int main(int argc, char** argv) {
  std::ios::sync_with_stdio(false);
  std::signal(SIGXFSZ, SIG_IGN);  // a file-size limit then fails a write, as a full disk does
  try {
    return scgen::run({argv + 1, argv + argc});
  } catch (const scgen::InputError& error) {
    return scgen::report_failure(error.what(), 2);
  } catch (const std::bad_alloc&) {
    return scgen::report_failure("out of memory; try a smaller design", 1);
  } catch (const std::exception& error) {
    return scgen::report_failure(error.what(), 1);
  }
}
