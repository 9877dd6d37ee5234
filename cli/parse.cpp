#include <algorithm>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>

#include "cli/command.h"
#include "scgen/support/error.h"

namespace scgen {
namespace {

namespace po = boost::program_options;

std::vector<po::option> split_options(const Parameters& known, bool flags_take_lists,
                                      std::vector<std::string> arguments) {
  po::options_description description;
  for (const Parameter& parameter : known) {
    const std::string name = parameter.name == "output" ? "output,o" : parameter.name;
    if (parameter.type != Parameter::Type::flag) {
      description.add_options()(name.c_str(), po::value<std::string>());
      continue;
    }
    description.add_options()(name.c_str(), po::value<std::string>()->implicit_value("true"));
    // Otherwise a flag has a value only as in --flag=false, and leaves the next word alone.
    if (!flags_take_lists) std::ranges::replace(arguments, "--" + name, "--" + name + "=true");
  }
  // No abbreviations: one that works today could become ambiguous in a later release.
  const int style = po::command_line_style::unix_style & ~po::command_line_style::allow_guessing;
  try {
    return po::command_line_parser(arguments)
        .options(description)
        .style(style)
        .allow_unregistered()
        .run()
        .options;
  } catch (const po::error& error) {
    refuse("{}", error.what());
  }
}

/// What goes between the values of an option that was given with one value a line. That form suits
/// lists, sweeps and repeatable options alike, so the Python module need not know which is which.
char separator_of(const Parameter& parameter, bool is_swept) {
  if (!is_swept) return parameter.is_list ? ',' : '\n';
  if (parameter.type == Parameter::Type::text || parameter.type == Parameter::Type::path)
    return '\n';
  return parameter.is_list ? '/' : ',';
}

}  // namespace

Invocation parse(const Command& command, const std::string& design,
                 const std::vector<std::string>& arguments) {
  const Parameters of_design = design.empty() ? Parameters() : parameters_of(design);
  const Parameters known = command.parameters + of_design;
  const bool lists = command.takes == Command::Takes::design_lists;
  Invocation invocation{{design}};
  Values own;
  for (const po::option& option : split_options(known, lists, arguments)) {
    if (option.position_key >= 0) {
      if (command.takes != Command::Takes::files)
        refuse("unexpected argument '{}'; options start with --", option.value.at(0));
      invocation.files.push_back(option.value.at(0));
      continue;
    }
    const Parameter& parameter = find_parameter(known, option.string_key);
    const bool is_designs = std::ranges::count(of_design, parameter.name, &Parameter::name) > 0;
    std::string value = option.value.empty() ? "true" : option.value[0];
    if (value.starts_with("--")) refuse("--{} needs a value", parameter.name);
    if (parameter.name == "also") {
      invocation.further_outputs.push_back(value);
      continue;
    }
    std::ranges::replace(value, '\n', separator_of(parameter, lists && is_designs));
    const auto [entry, added] =
        (is_designs ? invocation.design.values : own).emplace(parameter.name, value);
    if (added) continue;
    if (!parameter.is_repeatable && !(lists && is_designs))
      refuse("--{} is given twice", parameter.name);
    entry->second += '\n' + value;
  }
  invocation.settings = Settings(command.parameters, own);
  return invocation;
}

}  // namespace scgen
