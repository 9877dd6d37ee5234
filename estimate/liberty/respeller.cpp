#include "scgen/estimate/liberty/respeller.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "scgen/estimate/liberty/corner.h"
#include "scgen/estimate/liberty/spelling.h"
#include "scgen/estimate/liberty/tables.h"
#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen::estimator {
namespace {

using Kind = LibertyStatement::Kind;

constexpr int kMaxDepth = 32;

[[noreturn]] void refuse_unit(const LibertyNode& unit, const LibertyScanner& scanner) {
  scanner.refuse_here(fmt::format("the {} '{}' is not understood; write it like 1ns or 100pW",
                                  unit.name, joined(unit.values, ", ").substr(0, 40)));
}

void respell_simple(LibertyNode& node, const LibertyScanner& scanner) {
  static const std::map<std::string_view, std::string> bases{
      {"time_unit", "s"}, {"voltage_unit", "V"}, {"leakage_power_unit", "W"}};
  LibertyValue& value = node.values[0];
  if (const auto base = bases.find(node.name); base != bases.end()) {
    const std::string unit = plain_unit(value.text, base->second);
    if (unit.empty()) refuse_unit(node, scanner);
    value = {unit, true};
  }
  if (node.name == "function") value.quoted = true;  // a tie cell's 0 or 1 is no number
}

void respell_complex(LibertyNode& node, const LibertyScanner& scanner) {
  std::vector<LibertyValue>& values = node.values;
  if (node.name == "capacitive_load_unit") {
    const double ff = in_femto(joined(values, " "), "f");
    if (!(ff >= 1e-3 && ff <= 1e9)) refuse_unit(node, scanner);
    values = {{fmt::format("{}", ff < 1000 ? ff : ff / 1000)}, {ff < 1000 ? "ff" : "pf"}};
  } else if (node.name == "voltage_map" && values.size() == 2) {
    values[1].quoted = false;
  } else if ((node.name == "values" || node.name.starts_with("index_")) &&
             std::ranges::none_of(values, &LibertyValue::quoted)) {
    values = {{joined(values, ", "), true}};
  }
}

/// States what Liberty leaves to a default, where OpenSTA would not apply it.
void complete_cell(LibertyNode& cell, const LibertyNode* default_leakage) {
  if (default_leakage != nullptr && !default_leakage->values.empty() &&
      cell.attribute("cell_leakage_power") == nullptr) {
    cell.add("cell_leakage_power", default_leakage->values[0]);
  }
  std::vector<std::string> supplies;
  for (const LibertyNode& pin : cell.children) {
    if (pin.name == "pg_pin" && pin.text("pg_type") == "primary_power")
      supplies.push_back(pin.label());
  }
  for (LibertyNode& pin : cell.children) {
    if (supplies.size() == 1 && pin.is_group() && pin.name == "pin" &&
        pin.attribute("related_power_pin") == nullptr) {
      pin.add("related_power_pin", {supplies[0], true});
    }
  }
}

void complete(LibertyNode& library) {
  // Debian's OpenSTA would apply this model; later ones and the estimate do not.
  std::erase_if(library.children, [](const LibertyNode& node) {
    return node.kind == Kind::simple &&
           (node.name == "default_wire_load" || node.name == "default_wire_load_selection");
  });
  // Without this attribute OpenSTA would ignore the tables.
  if (library.attribute("delay_model") == nullptr &&
      std::ranges::count(library.children, "lu_table_template", &LibertyNode::name) > 0) {
    library.add("delay_model", {"table_lookup"});
  }
  const LibertyNode* default_leakage = library.attribute("default_cell_leakage_power");
  for (LibertyNode& cell : library.children) {
    if (cell.is_group() && cell.name == "cell") complete_cell(cell, default_leakage);
  }
}

/// OpenSTA acts on each statement as it comes, so each must follow those that it depends on.
int rank(const LibertyNode& node) {
  const std::string& name = node.name;
  if (node.kind == Kind::comment || node.kind == Kind::variable) return 0;
  if (node.is_group()) return name == "cell" ? 7 : 5;
  if (name == "default_operating_conditions" || name == "default_ocv_derate_group") return 6;
  if (name.ends_with("_unit") || name.starts_with("variable_") || name == "direction" ||
      name == "bus_type" || name == "members" || name == "capacitance") {
    return 1;
  }
  return name.ends_with("_range") ? 3 : name == "values" ? 4 : 2;
}

void put_in_order(LibertyNode& group) {
  if (!std::ranges::is_sorted(group.children, {}, rank))
    std::ranges::stable_sort(group.children, {}, rank);
  for (LibertyNode& node : group.children) put_in_order(node);
}

class Writer {
 public:
  explicit Writer(LibertyFile& file) : file_(file) {}

  void write(const LibertyNode& node, int depth) {
    std::string& text = file_.text;
    const std::size_t start = text.size();
    const bool is_cell = depth == 1 && node.is_group() && node.name == "cell";
    if (is_cell) file_.cell_from_line[line_] = node.label();
    text.append(depth, '\t');
    write_head(node);
    line_ += static_cast<int>(std::count(text.begin() + std::ptrdiff_t(start), text.end(), '\n'));
    if (!node.is_group()) return;
    for (const LibertyNode& child : node.children) write(child, depth + 1);
    text.append(depth, '\t').append("}\n");
    ++line_;
    if (!is_cell) return;
    file_.cell_from_line[line_] = "";
    LibertyCell& cell = file_.cells[node.label()] = {};
    cell.digest = std::hash<std::string_view>()(std::string_view(text).substr(start));
    for (const LibertyNode& child : node.children) {
      if (child.is_group() && child.name == "leakage_power")
        cell.leakage_supplies.push_back(child.text("related_pg_pin"));
    }
  }

 private:
  void write_head(const LibertyNode& node) {
    std::string& text = file_.text;
    if (node.kind == Kind::comment) {
      text.append("/*").append(replace_all(node.name, "*/", "* /")).append("*/\n");
      return;
    }
    const bool listed = node.is_group() || node.kind == Kind::complex;
    text.append(node.name).append(listed ? " (" : node.kind == Kind::simple ? " : " : " = ");
    for (const LibertyValue& value : node.values)
      text.append(&value == node.values.data() ? "" : ", ").append(spelt(value));
    text.append(node.is_group() ? ") {\n" : listed ? ");\n" : ";\n");
  }

  LibertyFile& file_;
  int line_ = 1;
};

/// The cells that have a second description for the corner, which is not read.
void note_scaled_cells(const LibertyNode& library, LibertyFile& file) {
  for (const LibertyNode& node : library.children) {
    if (node.name == "scaled_cell" && node.values.size() == 2 &&
        node.values[1].text == file.corner.name) {
      file.faults[node.label()] = "its scaled_cell group is not read";
    }
  }
}

}  // namespace

void Respeller::add(LibertyStatement statement, const LibertyScanner& scanner) {
  // Comments outside the cells hold the licence.
  if (statement.kind == Kind::comment && depth() > 1) return;
  if (statement.kind != Kind::comment && depth() == 0 &&
      (statement.kind != Kind::begin || statement.name != "library")) {
    scanner.refuse_syntax();
  }
  LibertyNode node{statement.kind, std::string(statement.name), std::move(statement.values)};
  size_ += sizeof node + node.name.size();
  for (const LibertyValue& value : node.values) size_ += sizeof value + value.text.size();
  if (node.kind == Kind::begin) {
    if (depth() == kMaxDepth) scanner.refuse_here("its groups are nested too deeply");
    open_.push_back(std::move(node));
    return;
  }
  if (node.kind == Kind::end) {
    node = std::move(open_.back());
    open_.pop_back();
  } else if (node.kind == Kind::complex) {
    respell_complex(node, scanner);
  } else if (node.kind != Kind::comment) {
    respell_simple(node, scanner);
  }
  open_.back().children.push_back(std::move(node));
}

LibertyFile Respeller::finish() && {
  LibertyFile file{std::move(path_)};
  Writer writer(file);
  for (LibertyNode& node : open_[0].children) {
    if (node.is_group()) {
      file.corner = corner_of(node);
      file.has_capacitance_unit = node.attribute("capacitive_load_unit") != nullptr;
      file.has_leakage_unit = node.attribute("leakage_power_unit") != nullptr;
      note_scaled_cells(node, file);
      complete(node);
      apply_k_factors(node);
      file.faults.merge(repair_tables(node));
      put_in_order(node);
    }
    writer.write(node, 0);
  }
  return file;
}

}  // namespace scgen::estimator
