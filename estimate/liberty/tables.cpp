#include "scgen/estimate/liberty/tables.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace scgen::estimator {
namespace {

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

/// All the numbers of an attribute, or nothing if it holds anything else.
std::optional<std::vector<double>> numbers_of(const LibertyNode& attribute) {
  std::vector<double> all;
  for (const LibertyValue& row : attribute.values) {
    const auto numbers = numbers_in(row.text);
    if (!numbers) return std::nullopt;
    all.insert(all.end(), numbers->begin(), numbers->end());
  }
  return all;
}

class TableRepairer {
 public:
  explicit TableRepairer(const LibertyNode& library) {
    for (const LibertyNode& node : library.children) {
      if (node.is_group() && node.name.ends_with("_template"))
        templates_[{node.name, node.label()}] = &node;
    }
  }

  /// Sets `fault` to the first one found, unless it is set.
  void repair(LibertyNode& group, std::string& fault) const {
    std::erase_if(group.children, [&](const LibertyNode& node) {
      const std::string found = node.is_group() ? fault_of(node, group) : "";
      if (fault.empty() && !found.empty()) fault = fmt::format("its {} table {}", node.name, found);
      return !found.empty();
    });
    for (std::size_t i = 0; i < group.children.size(); ++i) {
      LibertyNode& node = group.children[i];
      if (group.name != "internal_power" || node.name != "power" || !node.is_group()) continue;
      node.name = "fall_power";
      LibertyNode rising = node;
      rising.name = "rise_power";
      group.children.push_back(std::move(rising));
    }
    for (LibertyNode& node : group.children) {
      if (node.is_group() && !node.name.ends_with("_template")) repair(node, fault);
    }
  }

 private:
  [[nodiscard]] std::string fault_of(const LibertyNode& table, const LibertyNode& parent) const {
    for (const std::string edge : {"rise", "fall"}) {
      const auto delay = [&](const LibertyNode& node) { return node.name == "cell_" + edge; };
      if (table.name == edge + "_propagation" && std::ranges::none_of(parent.children, delay))
        return "is of an old form that is not read; it needs cell_" + edge;
    }
    const std::string_view kind = template_kind(table.name);
    if (kind.empty()) return "";
    const auto shape = templates_.find({std::string(kind), table.label()});
    // Looking such a template up would corrupt OpenSTA's list of them.
    if (shape == templates_.end() && table.label() != "scalar")
      return fmt::format("has no {} '{}'", kind, table.label());
    std::size_t size = 1;
    for (int axis = 1; axis <= 3 && shape != templates_.end(); ++axis) {
      if (shape->second->attribute(fmt::format("variable_{}", axis)) == nullptr) break;
      const std::string name = fmt::format("index_{}", axis);
      const LibertyNode* index = table.attribute(name);
      if (index == nullptr) index = shape->second->attribute(name);
      const auto points = index != nullptr ? numbers_of(*index) : std::nullopt;
      if (!points || points->empty() ||
          std::ranges::adjacent_find(*points, std::greater_equal()) != points->end()) {
        return fmt::format("has no {} of rising numbers", name);
      }
      size *= points->size();
    }
    const LibertyNode* values = table.attribute("values");
    const auto numbers = values != nullptr ? numbers_of(*values) : std::vector<double>();
    if (!numbers) return "holds something that is no number";
    if (numbers->size() == size) return "";
    return fmt::format("has {} values where its axes need {}", numbers->size(), size);
  }

  std::map<std::pair<std::string, std::string>, const LibertyNode*> templates_;  // kind and name
};

}  // namespace

std::map<std::string, std::string> repair_tables(LibertyNode& library) {
  // Those outside cells are for wires and variation, which are not used, and removing one later
  // would move the templates.
  std::erase_if(library.children, [](const LibertyNode& node) {
    return node.is_group() && (!template_kind(node.name).empty() || node.name == "scaled_cell");
  });
  const TableRepairer repairer(library);
  std::map<std::string, std::string> faults;
  for (LibertyNode& group : library.children) {
    if (!group.is_group() || group.name.ends_with("_template")) continue;
    std::string fault;
    repairer.repair(group, fault);
    if (group.name == "cell" && !fault.empty()) faults.try_emplace(group.label(), fault);
  }
  return faults;
}

}  // namespace scgen::estimator
