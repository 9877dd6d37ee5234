#include "scgen/estimate/liberty/respeller.h"

#include <algorithm>
#include <utility>

#include "scgen/estimate/liberty/spelling.h"
#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen::estimator {
namespace {

using Kind = LibertyStatement::Kind;

constexpr int kTableDepth = 4;  // within a library, a cell, a pin and its internal_power
constexpr int kMaxDepth = 32;

/// The group that must declare a table's template; "" if OpenSTA reads no such table.
std::string_view template_kind(std::string_view table) {
  static const std::set<std::string_view> timing{"cell_rise",
                                                 "cell_fall",
                                                 "rise_transition",
                                                 "fall_transition",
                                                 "rise_constraint",
                                                 "fall_constraint",
                                                 "rise_transition_degradation",
                                                 "fall_transition_degradation"};
  if (timing.contains(table) || table.starts_with("ocv_sigma_")) return "lu_table_template";
  if (table == "rise_power" || table == "fall_power" || table == "power")
    return "power_lut_template";
  return table == "ocv_derate_factors" ? "ocv_table_template" : "";
}

[[noreturn]] void refuse_unit(const LibertyStatement& unit, const LibertyScanner& scanner) {
  scanner.refuse_here(fmt::format("the {} '{}' is not understood; write it like 1ns or 100pW",
                                  unit.name, joined(unit.values, ", ").substr(0, 40)));
}

}  // namespace

void Respeller::add(LibertyStatement statement, const LibertyScanner& scanner) {
  if (statement.kind == Kind::comment) {
    // These hold the licence.
    if (depth_ <= 1) write("/*" + replace_all(std::string(statement.name), "*/", "* /") + "*/");
    return;
  }
  if (depth_ == 0 && (statement.kind != Kind::begin || statement.name != "library"))
    scanner.refuse_syntax();
  switch (statement.kind) {
    case Kind::begin:
      if (depth_ == kMaxDepth) scanner.refuse_here("its groups are nested too deeply");
      return begin_group(statement);
    case Kind::end:
      return end_group();
    case Kind::complex:
      return add_complex(statement, scanner);
    default:
      return add_simple(statement, scanner);
  }
}

void Respeller::begin_group(LibertyStatement& group) {
  const std::string name = group.values.empty() ? "" : group.values[0].text;
  if (depth_ == 1 && group.name == "cell") file_.cell_from_line[line_] = cell_ = name;
  if (!skipped_depth_ && lacks_template(group.name, name)) {
    file_.faults.try_emplace(cell_,
                             fmt::format("there is no {} '{}'", template_kind(group.name), name));
    skipped_depth_ = depth_;
  }
  if (!skipped_depth_) note_group(group, name);
  write_list(group, " {");
  ++depth_;
}

void Respeller::note_group(LibertyStatement& group, const std::string& name) {
  if (group.name.ends_with("_template") || group.name == "scaling_factors")
    declared_.emplace(group.name, name);
  // Without this attribute OpenSTA would ignore the tables.
  if (group.name == "lu_table_template" && !std::exchange(has_delay_model_, true))
    write("delay_model : table_lookup;");
  if (group.name != "power" || depth_ < kTableDepth) return;
  group.name = "rise_power";
  if (!both_edges_) both_edges_ = {depth_, file_.text.size()};
}

/// OpenSTA ignores a `power` table, which serves both edges, so it gets one for each.
void Respeller::repeat_for_falling_edge(std::size_t start) {
  const std::string_view rising = trim(std::string_view(file_.text).substr(start));
  write("fall" + std::string(rising.substr(std::string_view("rise").size())));
}

/// Looking such a template up would corrupt OpenSTA's list of them, so the table is left out.
bool Respeller::lacks_template(std::string_view table, const std::string& name) const {
  const std::string_view kind = template_kind(table);
  return !kind.empty() && name != "scalar" && !declared_.contains({std::string(kind), name});
}

void Respeller::end_group() {
  if (depth_ == 2 && !cell_.empty() && !cell_has_leakage_ && default_leakage_)
    write("cell_leakage_power : " + *default_leakage_ + ';');
  --depth_;
  write("}");
  if (skipped_depth_ == depth_) skipped_depth_.reset();
  if (both_edges_ && both_edges_->depth == depth_) {
    repeat_for_falling_edge(both_edges_->start);
    both_edges_.reset();
  }
  if (depth_ == 1) {
    file_.cell_from_line[line_] = cell_ = "";
    cell_has_leakage_ = false;
  }
}

void Respeller::add_simple(LibertyStatement& statement, const LibertyScanner& scanner) {
  static const std::map<std::string_view, std::string> bases{
      {"time_unit", "s"}, {"voltage_unit", "V"}, {"leakage_power_unit", "W"}};
  const std::string_view name = statement.name;
  LibertyValue& value = statement.values[0];
  // Debian's OpenSTA would apply this model; later ones and the estimate do not.
  if (name == "default_wire_load" || name == "default_wire_load_selection") return;
  // As with templates, looking up an undeclared name would corrupt OpenSTA.
  if (name == "scaling_factors" && !declared_.contains({"scaling_factors", value.text})) return;
  if (const auto base = bases.find(name); base != bases.end()) {
    const std::string unit = plain_unit(value.text, base->second);
    if (unit.empty()) refuse_unit(statement, scanner);
    value = {unit, true};
    file_.has_leakage_unit |= name == "leakage_power_unit";
  }
  has_delay_model_ |= name == "delay_model" && !skipped_depth_;
  cell_has_leakage_ |= name == "cell_leakage_power" && depth_ == 2;
  // OpenSTA ignores this default.
  if (name == "default_cell_leakage_power" && depth_ == 1) default_leakage_ = spelt(value);
  if (name == "function") value.quoted = true;  // a tie cell's 0 or 1 is no number
  write(fmt::format("{} {} {};", name, statement.kind == Kind::simple ? ':' : '=', spelt(value)));
}

void Respeller::add_complex(LibertyStatement& statement, const LibertyScanner& scanner) {
  const std::string_view name = statement.name;
  std::vector<LibertyValue>& values = statement.values;
  if (name == "capacitive_load_unit") {
    const double ff = in_femto(joined(values, " "), "f");
    if (!(ff >= 1e-3 && ff <= 1e9)) refuse_unit(statement, scanner);
    values = {{fmt::format("{}", ff < 1000 ? ff : ff / 1000)}, {ff < 1000 ? "ff" : "pf"}};
    file_.has_capacitance_unit = true;
  } else if (name == "voltage_map" && values.size() == 2) {
    values[1].quoted = false;
  } else if ((name == "values" || name.starts_with("index_")) &&
             std::ranges::none_of(values, &LibertyValue::quoted)) {
    values = {{joined(values, ", "), true}};
  }
  write_list(statement, ";");
}

void Respeller::write_list(const LibertyStatement& statement, std::string_view ending) {
  std::vector<std::string> values(statement.values.size());
  std::ranges::transform(statement.values, values.begin(), spelt);
  write(fmt::format("{} ({}){}", statement.name, join(values, ", "), ending));
}

void Respeller::write(const std::string& line) {
  if (skipped_depth_) return;
  file_.text.append(depth_, '\t').append(line).push_back('\n');
  line_ += 1 + static_cast<int>(std::ranges::count(line, '\n'));
}

}  // namespace scgen::estimator
