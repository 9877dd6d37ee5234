#include "scgen/estimate/verilog/sections.h"

#include <algorithm>
#include <map>
#include <set>

#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen::estimator {
namespace {

constexpr std::size_t kMostTopsListed = 8;

bool opens_section(const Token& token) {
  return token.is_any(
      {"module", "macromodule", "package", "interface", "primitive", "program", "class", "config"});
}

/// Where the attributes before `keyword` start, not before `limit`.
std::size_t start_of_attributes(TokenView file, std::size_t keyword, std::size_t limit) {
  std::size_t start = keyword;
  while (start >= limit + 4 && file[start - 1].is(")") && file[start - 2].is("*")) {
    std::size_t open = start - 4;
    while (open > limit && !(file[open].is("(") && file[open + 1].is("*"))) --open;
    start = open;
  }
  return start;
}

std::size_t end_of_section(TokenView file, std::size_t keyword, const std::string& kind) {
  const std::string closing = "end" + kind;
  for (std::size_t i = keyword + 1; i < file.size(); ++i) {
    if (file[i].is("module")) return i;  // the parser will miss the closing word
    if (!file[i].is(closing)) continue;
    return std::min(file.size(), i + (token_at(file, i + 1).is(":") ? 3 : 1));
  }
  return file.size();
}

/// The names that stand where a module's, an interface's or a package's can.
std::set<std::string> uses_of(const Section& section) {
  const TokenView tokens = section.tokens;
  std::set<std::string> names;
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    const Token& before = token_at(tokens, i - 1);
    const Token& after = token_at(tokens, i + 1);
    const bool label = before.is(":") && token_at(tokens, i - 2).is_any({"begin", "end"});
    if (!tokens[i].is_word() || before.is(".") || label) continue;
    const bool typed_port = after.is(".") && token_at(tokens, i + 3).is_word();
    const bool instance =
        after.is_word() && !after.is("or") && token_at(tokens, i + 2).is_any({"(", "[", ",", ")"});
    if (instance || typed_port || after.is_any({"#", "::"})) names.insert(tokens[i].name());
  }
  names.erase(section.name);
  return names;
}

/// Its semicolon, which is not that of an import in it.
std::size_t end_of_header(TokenView module) {
  std::size_t end = find_outside_brackets(module, 0, {";", "import"});
  while (token_at(module, end).is("import")) {
    end = find_outside_brackets(module, find_outside_brackets(module, end, {";"}) + 1,
                                {";", "import"});
  }
  return end;
}

bool has_ports(const Section& module) {
  const TokenView tokens = module.tokens;
  const std::size_t header_end = end_of_header(tokens);
  if (!token_at(tokens, header_end - 1).is(")") || token_at(tokens, header_end - 2).is("(")) {
    return false;
  }
  const std::size_t hash = find_outside_brackets(tokens, 0, {"#"});
  return hash >= header_end || closing_bracket(tokens, hash + 1) + 1 != header_end;
}

/// False for the empty modules that stand for library cells.
bool has_logic(const Section& module) {
  const TokenView tokens = module.tokens;
  for (std::size_t end = end_of_header(tokens); end + 1 < tokens.size();
       end = find_outside_brackets(tokens, end + 1, {";"})) {
    if (!tokens[end + 1].is_any(
            {"input", "output", "inout", "parameter", "localparam", "endmodule"})) {
      return true;
    }
  }
  return false;
}

bool same_text(const Section& a, const Section& b) {
  return std::ranges::equal(a.tokens, b.tokens, {}, &Token::text, &Token::text);
}

/// Of several definitions of one name, the one that counts.
Section* definition_among(const std::vector<Section*>& all) {
  Section* chosen = all[0];
  for (Section* other : all) {
    if (other->kind == "module" && !has_logic(*other)) continue;
    if (chosen->kind == "module" && !has_logic(*chosen)) chosen = other;
    if (same_text(*chosen, *other)) continue;
    refuse("the {} {} is defined in two ways, at {} and at {}; leave one of them out", other->kind,
           one_line(other->name), chosen->tokens[0].place(), other->tokens[0].place());
  }
  return chosen;
}

}  // namespace

std::vector<Section> sections_of(TokenView file, bool system_verilog) {
  std::vector<Section> sections;
  std::size_t done = 0;
  const auto cut = [&](std::size_t end, const std::string& kind, const std::string& name) {
    if (end == done) return;
    sections.push_back({kind, name, {file.begin() + done, file.begin() + end}, system_verilog});
    done = end;
  };
  for (std::size_t i = 0; i < file.size(); i = std::max(i + 1, done)) {
    if (!opens_section(file[i])) continue;
    const std::string kind = file[i].is("macromodule") ? "module" : file[i].text;
    const bool lifetime = token_at(file, i + 1).is_any({"automatic", "static"});
    cut(start_of_attributes(file, i, done), "", "");
    const std::size_t keyword = i - done;
    cut(end_of_section(file, i, kind), kind, token_at(file, i + (lifetime ? 2 : 1)).name());
    sections.back().tokens[keyword].text = kind;
  }
  cut(file.size(), "", "");
  return sections;
}

std::string choose_top(const std::vector<Section>& sections, const std::string& wanted,
                       const std::string& files, const std::string& file_stem,
                       std::vector<std::string>& warnings) {
  std::set<std::string> modules;
  std::set<std::string> tops;
  std::set<std::string> used;
  for (const Section& section : sections) {
    if (section.kind != "module" || !has_logic(section)) continue;
    modules.insert(section.name);
    if (!has_ports(section)) continue;
    tops.insert(section.name);
    used.merge(uses_of(section));
  }
  if (modules.empty()) refuse("{} holds no module with any logic; give a Verilog design", files);
  if (modules.contains(wanted)) return wanted;
  if (!wanted.empty()) {
    refuse("{} has no module '{}'{}", files, wanted,
           suggestion(wanted, {modules.begin(), modules.end()}));
  }
  if (tops.empty()) {
    refuse("{} holds only modules with no ports, such as the testbench {}; give the design's file",
           files, one_line(*modules.begin()));
  }
  if (!std::ranges::includes(used, tops)) {
    std::erase_if(tops, [&](const std::string& name) { return used.contains(name); });
  }
  if (tops.size() == 1) return *tops.begin();
  if (tops.contains(file_stem)) {
    warnings.push_back(fmt::format(
        "of {} top modules, {} was taken, as the file has its name; --top chooses another",
        tops.size(), file_stem));
    return file_stem;
  }
  std::vector<std::string> listed(tops.begin(), tops.end());
  listed.resize(std::min(listed.size(), kMostTopsListed));
  refuse("{} has no single top module; choose one with --top ({})", files,
         one_line(join(listed, ", ")));
}

std::vector<Section> sections_for(const std::string& top, std::vector<Section> sections) {
  std::map<std::string, std::vector<Section*>> unused;
  std::vector<const Section*> pending;
  for (Section& section : sections) {
    if (section.kind.empty()) {
      pending.push_back(&section);
    } else {
      unused[section.name].push_back(&section);
    }
  }
  const auto use = [&](const std::string& name) {
    if (const auto found = unused.extract(name))
      pending.push_back(definition_among(found.mapped()));
  };
  use(top);
  std::set<const Section*> needed;
  while (!pending.empty()) {
    const Section* section = pending.back();
    pending.pop_back();
    needed.insert(section);
    std::ranges::for_each(uses_of(*section), use);
  }
  std::vector<Section> kept;
  for (Section& section : sections) {
    if (needed.contains(&section)) kept.push_back(std::move(section));
  }
  std::stable_partition(kept.begin(), kept.end(),
                        [](const Section& s) { return s.kind == "package"; });
  return kept;
}

}  // namespace scgen::estimator
