// --help, the man page and the completion script, all from the declarations.

#include <fmt/core.h>

#include <array>
#include <utility>

#include "cli/command.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

using Type = Parameter::Type;

constexpr std::size_t kColumn = 24;
constexpr std::size_t kWidth = 100;

struct Entry {
  std::string name;
  std::string summary;
  std::string example;
};

Entry describe(const std::string& design) {
  if (const Block* block = find_block(design)) return {design, block->summary, block->example};
  if (design == "lenet5") return {design, "LeNet5 with trained weights", "--config 6"};
  return {design, "any network, from an ONNX model, a design file or a shape",
          "--model m.onnx --input-scale 1/255"};
}

std::string usage(const Command& command) {
  constexpr std::array kOperands{"", " DESIGN", " [DESIGN]", " DESIGN", " FILE..."};
  return fmt::format("scgen{}{} [OPTIONS]", command.name.empty() ? "" : ' ' + command.name,
                     kOperands.at(static_cast<std::size_t>(command.takes)));
}

std::string example(const std::string& name, const std::string& arguments) {
  return "scgen " + (name.empty() ? "" : name + ' ') + arguments;
}

std::string spelling(const Parameter& parameter) {
  constexpr std::array kOperands{" N", " X", "", " NAME", " TEXT", " PATH"};
  return "--" + parameter.name + kOperands.at(static_cast<std::size_t>(parameter.type)) +
         (parameter.is_list ? ",..." : "");
}

std::string meaning(const Parameter& parameter) {
  std::vector<std::string> facts;
  if (!parameter.range().empty()) facts.push_back(parameter.range());
  if (!parameter.fallback.empty()) facts.push_back("default " + parameter.fallback);
  if (parameter.is_required) facts.emplace_back("required");
  return parameter.help + (facts.empty() ? "" : " [" + join(facts, "; ") + ']');
}

std::string two_columns(const std::string& left, const std::string& right) {
  std::string text;
  std::string line = fmt::format("  {:{}}", left, kColumn - 2);
  for (const std::string& word : split(right, ' ')) {
    if (line.size() + word.size() >= kWidth)
      text += std::exchange(line, std::string(kColumn, ' ')) + '\n';
    line += ' ' + word;
  }
  return text + line + '\n';
}

std::string option_list(const std::string& heading, const Parameters& parameters) {
  std::string text = '\n' + heading + ":\n";
  for (const Parameter& parameter : parameters)
    text += two_columns(spelling(parameter), meaning(parameter));
  return text;
}

std::string design_list() {
  std::string text = "\nDesigns:\n";
  for (const std::string& name : design_names()) text += two_columns(name, describe(name).summary);
  return text;
}

std::string roff(const std::string& text) {
  return "\\&" + replace_all(replace_all(text, "\\", "\\e"), "-", "\\-") + '\n';
}

std::string roff_section(const Entry& entry, const std::string& title,
                         const Parameters& parameters) {
  std::string text = ".SS " + roff(title) + roff(entry.summary + '.') + ".PP\n.EX\n" +
                     roff(example(entry.name, entry.example)) + ".EE\n";
  for (const Parameter& parameter : parameters)
    text += ".TP\n.B " + roff(spelling(parameter)) + roff(meaning(parameter));
  return text;
}

/// A case of the completion script: adds the options, and the choices of the one just typed.
std::string completion_case(const std::string& name, const Parameters& parameters) {
  std::string options;
  std::string choices;
  for (const Parameter& parameter : parameters) {
    options += " --" + parameter.name;
    if (parameter.choices.empty()) continue;
    choices += fmt::format("\n      [[ $3 == --{} ]] && choices='{}'", parameter.name,
                           join(parameter.choices, " "));
  }
  return fmt::format("    {})\n      options+='{}'{}\n      ;;\n", name, options, choices);
}

}  // namespace

std::string overview() {
  std::string text =
      "scgen generates gate-level Verilog for stochastic-computing neural networks and measures "
      "it.\n\nUsage:\n";
  text += two_columns("scgen DESIGN", commands()[0].summary) +
          two_columns("scgen COMMAND ...", "see below; add --help to either for options") +
          two_columns("scgen --version", "print the version") + "\nCommands:\n";
  for (const Command& command : commands()) {
    if (!command.name.empty()) text += two_columns(command.name, command.summary);
  }
  text += design_list() + "\nExamples:\n";
  for (std::size_t i = 0; i < 4; ++i) {
    if (commands()[i].run) text += "  " + example(commands()[i].name, commands()[i].example) + '\n';
  }
  return text;
}

std::string help(const Command& command, const std::string& design) {
  const Parameters of_design = design.empty() ? Parameters() : parameters_of(design);
  const bool generates = command.name.empty();
  const Entry entry =
      generates ? describe(design) : Entry{command.name, command.summary, command.example};
  std::string text = fmt::format("Usage: {}\n  {}\n\nExample:\n  {}\n",
                                 generates ? "scgen " + design + " [OPTIONS]" : usage(command),
                                 entry.summary, example(entry.name, entry.example));
  if (!design.empty()) text += option_list("Options of " + design, of_design);
  text += option_list(generates ? "Output" : "Options of " + command.name, command.parameters);
  return design.empty() && command.takes_design() ? text + design_list() : text;
}

std::string manual_page() {
  std::string text = fmt::format(
      ".TH SCGEN 1 \"\" \"scgen {}\"\n.SH NAME\nscgen \\- generate and measure "
      "stochastic-computing neural networks\n.SH SYNOPSIS\n",
      version());
  for (const Command& command : commands()) text += roff(usage(command)) + ".br\n";
  text += ".SH COMMANDS\n";
  for (const Command& command : commands())
    text += roff_section({command.name, command.summary, command.example}, usage(command),
                         command.parameters);
  text += ".SH DESIGNS\n";
  for (const std::string& name : design_names())
    text += roff_section(describe(name), name, parameters_of(name));
  text += ".SH ENVIRONMENT\n";
  for (const auto& [name, use] :
       Values{{"SCGEN_CACHE", "the folder of cached results (default: ~/.cache/scgen)"},
              {"SCGEN_DATA",
               "a folder with mnist/ and liberty/nangate45/, searched before ~/.local/share/scgen"},
              {"SCGEN_ISA", "portable, avx2 or avx512: the simulator's instruction set"},
              {"SCGEN_JOBS", "how many cores to use"},
              {"SCGEN_PYTHON",
               "the Python that has PyTorch (default: /usr/bin/python3 or the one on the PATH)"}}) {
    text += ".TP\n.B " + roff(name) + roff(use);
  }
  return text +
         ".SH EXIT STATUS\n0 on success, 2 for bad arguments or input, 1 for anything else.\n";
}

std::string bash_completion() {
  std::string cases;
  std::vector<std::string> names;
  std::vector<std::string> with_design;
  for (const Command& command : commands()) {
    if (command.name.empty()) continue;
    names.push_back(command.name);
    if (command.takes_design()) with_design.push_back(command.name);
    cases += completion_case(command.name, command.parameters);
  }
  for (const std::string& name : design_names())
    cases += completion_case(name, parameters_of(name));
  return fmt::format(R"(# bash completion for scgen
_scgen() {{
  local word options=--help choices='' designs='{0}'
  for word in "${{COMP_WORDS[@]:1:2}}"; do
    case $word in
{1}    esac
  done
  [[ " $designs " == *" ${{COMP_WORDS[1]}} "* ]] && options+=' --top --prefix --output'
  if ((COMP_CWORD == 1)); then
    choices="{2} $designs --help --version"
  elif [[ $2 == -* ]]; then
    choices=$options
  elif ((COMP_CWORD == 2)) && [[ ' {3} ' == *" $3 "* ]]; then
    choices=$designs
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$2")
}}
complete -o default -F _scgen scgen
)",
                     join(design_names(), " "), cases, join(names, " "), join(with_design, " "));
}

}  // namespace scgen
