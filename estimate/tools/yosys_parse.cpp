#include <frontends/ast/ast.h>
#include <frontends/verilog/preproc.h>
#include <frontends/verilog/verilog_frontend.h>
#include <kernel/yosys.h>

#include <charconv>
#include <cmath>
#include <cstring>
#include <regex>
#include <sstream>

#include "scgen/estimate/tools/yosys_steps.h"
#include "scgen/estimate/verilog/arrays.h"
#include "scgen/estimate/verilog/imports.h"
#include "scgen/estimate/verilog/respell.h"
#include "scgen/estimate/verilog/sections.h"
#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen::estimator {
namespace {

namespace ast = Yosys::AST;

constexpr std::size_t kLongestValue = 4096;

std::vector<Section> preprocess(const std::vector<VerilogFile>& files, bool system_verilog) {
  std::list<std::string> folders;
  for (const VerilogFile& file : files) folders.push_back((Path(".") / file.path).parent_path());
  Yosys::define_map_t predefined;
  predefined.add("SYNTHESIS", "1");
  std::vector<Section> sections;
  for (const VerilogFile& file : files) {
    std::istringstream text(file.text + '\n');
    const Tokens tokens = tokenise(Yosys::frontend_verilog_preproc(
        text, file.path.string(), predefined, *Yosys::yosys_design->verilog_defines, folders));
    std::ranges::move(sections_of(tokens, system_verilog || file.is_system_verilog()),
                      std::back_inserter(sections));
  }
  return sections;
}

/// Modules are elaborated later, and only with the parameters that they are used with.
void parse(const std::vector<Section>& sections) {
  Tokens batch;
  for (const Section& section : sections) {
    Tokens tokens =
        section.system_verilog ? respell_system_verilog(section.tokens) : section.tokens;
    if (section.system_verilog && section.kind == "module") tokens = flatten_arrays(tokens);
    std::ranges::move(tokens, std::back_inserter(batch));
    const Section* next = &section == &sections.back() ? nullptr : &section + 1;
    if (next != nullptr && next->system_verilog == section.system_verilog) continue;
    std::istringstream text(placed_text_of(batch));
    std::vector<std::string> command{"verilog", "-nopp", "-defer"};
    if (section.system_verilog) command.emplace_back("-sv");
    Yosys::Frontend::frontend_call(Yosys::yosys_design, &text, "<design>", command);
    batch.clear();
  }
}

ast::AstNode* tree_of(const std::string& module) {
  auto* parsed = dynamic_cast<ast::AstModule*>(Yosys::yosys_design->module("$abstract\\" + module));
  if (parsed == nullptr)
    refuse("the module {} cannot be parsed; check its header", one_line(module));
  return parsed->ast;
}

/// Calls such as $display and $finish make no hardware, and Yosys refuses most of them.
void drop_simulation_tasks(ast::AstNode* node) {
  std::erase_if(node->children, [](const ast::AstNode* child) {
    const std::string_view name = child->str;
    const bool system = name.starts_with("$") || name.starts_with("\\$");
    return child->type == ast::AST_TCALL && system && !name.starts_with("\\$readmem");
  });
  for (ast::AstNode* child : node->children) drop_simulation_tasks(child);
}

/// Without parentheses, Yosys would take such a function for a net that nothing drives.
void refuse_simulation_functions(const ast::AstNode* node) {
  for (const char* name : {"$random", "$urandom", "$time", "$stime", "$realtime"}) {
    if (node->type != ast::AST_IDENTIFIER || !node->str.ends_with(name) ||
        node->str.size() > std::strlen(name) + 1)
      continue;
    refuse("{}:{}: {} exists only in simulation; use an LFSR, a counter or an input",
           node->filename, node->location.first_line, name);
  }
  for (const ast::AstNode* child : node->children) refuse_simulation_functions(child);
}

ast::AstNode* constant_of(const VerilogParameter& parameter, bool was_string) {
  static const std::regex whole(
      "[0-9][0-9_]*|([1-9][0-9]{0,4})?'[sS]?([bB][01_]+|[oO][0-7_]+|[dD][0-9_]+|[hH][0-9a-fA-F_]+"
      ")");
  const std::string& value = parameter.value;
  const std::string magnitude = value.substr(value.starts_with('-') ? 1 : 0);
  if (value.size() <= kLongestValue && std::regex_match(magnitude, whole)) {
    ast::AstNode* number = Yosys::VERILOG_FRONTEND::const2ast(magnitude);
    return value == magnitude ? number : new ast::AstNode(ast::AST_NEG, number);
  }
  double real = 0;
  const char* end = value.data() + value.size();
  if (std::from_chars(value.data(), end, real).ptr == end && std::isfinite(real)) {
    auto* number = new ast::AstNode(ast::AST_REALVALUE);
    number->realvalue = real;
    return number;
  }
  if (value.size() >= 2 && value.starts_with('"') && value.ends_with('"')) {
    return ast::AstNode::mkconst_str(value.substr(1, value.size() - 2));
  }
  if (was_string) return ast::AstNode::mkconst_str(value);
  refuse(
      "--param {}: '{}' is no Verilog constant; write one such as 10, -3, 8'hA5, 0.5 or \"text\"",
      parameter.name, one_line(value));
}

void set_parameter(const std::string& top, const VerilogParameter& parameter) {
  std::vector<std::string> known;
  for (ast::AstNode* node : tree_of(top)->children) {
    const bool named = node->str == "\\" + parameter.name;
    if (named && node->type == ast::AST_LOCALPARAM) {
      refuse("--param: {} is a localparam of {}; make it a parameter", parameter.name, top);
    }
    if (node->type != ast::AST_PARAMETER) continue;
    known.push_back(node->str.substr(1));
    if (!named) continue;
    std::vector<ast::AstNode*>& parts = node->children;
    const bool has_default = !parts.empty() && parts[0]->type != ast::AST_RANGE;
    ast::AstNode* value = constant_of(parameter, has_default && parts[0]->is_string);
    if (has_default) parts.erase(parts.begin());
    parts.insert(parts.begin(), value);
    return;
  }
  refuse("--param: {} has no parameter '{}'; it has {}", top, one_line(parameter.name),
         known.empty() ? "none" : join(known, ", "));
}

}  // namespace

void parse_verilog(const VerilogSource& source, bool system_verilog, VerilogDesign& design) {
  const std::vector<VerilogFile> files = source.files();
  std::vector<Section> sections = preprocess(files, system_verilog);
  const bool alone = files.size() == 1;
  design.top = choose_top(sections, source.top, alone ? source.path.string() : "the Verilog",
                          alone ? source.path.stem().string() : "", design.warnings);
  sections = sections_for(design.top, std::move(sections));
  resolve_imports(sections);
  parse(sections);
  for (const Section& section : sections) {
    if (section.kind != "module") continue;
    drop_simulation_tasks(tree_of(section.name));
    refuse_simulation_functions(tree_of(section.name));
  }
  for (const VerilogParameter& parameter : source.parameters) set_parameter(design.top, parameter);
  for (const Section& section : sections) {  // a port of an interface needs that elaborated
    if (section.kind != "interface") continue;
    Yosys::RTLIL::Module* parsed = Yosys::yosys_design->module("$abstract\\" + section.name);
    if (parsed != nullptr) parsed->derive(Yosys::yosys_design, {});
  }
}

}  // namespace scgen::estimator
