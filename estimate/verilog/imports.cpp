#include "scgen/estimate/verilog/imports.h"

#include <algorithm>
#include <map>
#include <set>

#include "scgen/estimate/verilog/declarations.h"
#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen::estimator {
namespace {

using Names = std::set<std::string>;
using Imports = std::map<std::string, std::string>;  // the package of each name

/// The variables, parameters, types, enum items, functions and tasks of a section.
Names names_declared_in(TokenView tokens, bool in_functions_too) {
  Names names;
  const auto declarations = declarations_in(tokens);
  bool in_function = false;
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    const auto add_last_before = [&](std::initializer_list<std::string_view> ends) {
      names.insert(tokens[find_outside_brackets(tokens, i, ends) - 1].text);
    };
    if (tokens[i].is_any({"endfunction", "endtask"})) in_function = false;
    if (in_function && !in_functions_too) continue;
    if (tokens[i].is("typedef")) add_last_before({";"});
    if (tokens[i].is_any({"function", "task"})) {
      add_last_before({"(", ";"});
      in_function = true;
    }
    if (tokens[i].is("enum")) {
      for (std::size_t mark = find_outside_brackets(tokens, i, {"{"});
           token_at(tokens, mark).is_any({"{", ","});
           mark = find_outside_brackets(tokens, mark + 1, {","})) {
        names.insert(token_at(tokens, mark + 1).text);
      }
    }
    if (const auto found = declarations.find(i); found != declarations.end()) {
      for (const Declarator& one : found->second.declarators) names.insert(tokens[one.name].text);
    }
  }
  return names;
}

/// Takes the import statements out of `tokens`.
void take_imports(Tokens& tokens, const std::map<std::string, Names>& packages, Imports& imports) {
  for (std::size_t i = 0; i < tokens.size();) {
    if (!tokens[i].is("import") || !token_at(tokens, i + 2).is("::")) {
      ++i;
      continue;
    }
    const std::size_t end = std::min(find_outside_brackets(tokens, i, {";"}) + 1, tokens.size());
    for (std::size_t item = i + 1; item + 2 < end; item += 4) {
      const auto package = packages.find(tokens[item].text);
      if (package == packages.end()) {
        refuse("{}: the package {} is not defined; give its file with another --verilog",
               tokens[item].place(), one_line(tokens[item].text));
      }
      for (const std::string& name : package->second) {
        if (tokens[item + 2].is_any({"*", name})) imports[name] = package->first;
      }
    }
    tokens.erase(tokens.begin() + i, tokens.begin() + end);
  }
}

}  // namespace

void resolve_imports(std::vector<Section>& sections) {
  std::map<std::string, Names> packages;
  Imports everywhere;
  for (Section& section : sections) {
    if (section.kind == "package")
      packages[section.name] = names_declared_in(section.tokens, false);
  }
  for (Section& section : sections) {
    if (!section.system_verilog) continue;
    Imports imports = everywhere;
    take_imports(section.tokens, packages, imports);
    if (section.kind.empty()) everywhere = imports;
    if (imports.empty()) continue;
    for (const std::string& own : names_declared_in(section.tokens, true)) imports.erase(own);
    for (std::size_t i = 0; i < section.tokens.size(); ++i) {
      const auto found = imports.find(section.tokens[i].text);
      if (found == imports.end() || token_at(section.tokens, i - 1).is_any({".", "::"})) continue;
      section.tokens[i].text = found->second + "::" + found->first;
    }
  }
}

}  // namespace scgen::estimator
