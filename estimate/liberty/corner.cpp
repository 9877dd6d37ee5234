#include "scgen/estimate/liberty/corner.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "scgen/estimate/liberty/spelling.h"
#include "scgen/support/error.h"

namespace scgen::estimator {
namespace {

using Factors = std::map<std::string, double>;  // by what they scale, such as "cell_rise"

const LibertyNode* default_conditions(const LibertyNode& library) {
  const LibertyNode* named = library.attribute("default_operating_conditions");
  return named != nullptr ? library.group("operating_conditions", named->label()) : nullptr;
}

/// `name` is "process", "voltage" or "temperature".
std::optional<double> nominal(const LibertyNode& library, const std::string& name) {
  return number_of(library.text("nom_" + name), library);
}

std::optional<double> operating(const LibertyNode& library, const std::string& name) {
  const LibertyNode* conditions = default_conditions(library);
  const auto given =
      conditions != nullptr ? number_of(conditions->text(name), library) : std::nullopt;
  return given ? given : nominal(library, name);
}

void add_supplies(std::map<std::string, double>& volts, const LibertyNode& group,
                  const LibertyNode& library, double unit) {
  for (const LibertyNode& node : group.children) {
    if (node.name == "power_supply") add_supplies(volts, node, library, unit);
    if ((node.name != "voltage_map" && node.name != "power_rail") || node.values.size() != 2)
      continue;
    if (const auto value = number_of(node.values[1].text, library))
      volts[node.label()] = *value * unit;
  }
}

/// For a library that states no voltage of its own: the supply that its cells are on.
double main_supply(const LibertyNode& library, const std::map<std::string, double>& supplies) {
  for (const LibertyNode& cell : library.children) {
    for (const LibertyNode& pin : cell.children) {
      if (pin.name != "pg_pin" || pin.text("pg_type") != "primary_power") continue;
      const auto supply = supplies.find(pin.text("voltage_name"));
      if (supply != supplies.end()) return supply->second;
    }
  }
  double highest = 0;
  for (const auto& [name, volts] : supplies) highest = std::max(highest, volts);
  return highest;
}

/// Liberty's rule: the product of 1 + k (operating - nominal) over the three conditions.
Factors factors_in(const LibertyNode& group, const LibertyNode& library) {
  constexpr std::array<std::pair<std::string_view, const char*>, 3> kConditions{
      {{"k_process_", "process"}, {"k_volt_", "voltage"}, {"k_temp_", "temperature"}}};
  Factors factors;
  for (const auto& [prefix, condition] : kConditions) {
    const auto from = nominal(library, condition);
    const auto to = operating(library, condition);
    if (!from || !to || *from == *to) continue;
    for (const LibertyNode& node : group.children) {
      if (!node.name.starts_with(prefix) || &node != group.attribute(node.name)) continue;
      const double k = number_of(node.label(), library).value_or(0);
      factors.try_emplace(node.name.substr(prefix.size()), 1).first->second *=
          1 + k * (*to - *from);
    }
  }
  return factors;
}

/// The name that k-factors have for `node`, a statement in `parent`.
std::string scaled_as(const LibertyNode& node, const LibertyNode& parent) {
  if (node.name == "internal_power") return "";  // its tables are scaled, one level down
  if (parent.name == "internal_power") return node.is_group() ? "internal_power" : "";
  if (parent.name == "leakage_power") return node.name == "value" ? "cell_leakage_power" : "";
  for (const std::string edge : {"", "rise_", "fall_"}) {
    if (node.name == edge + "capacitance" || node.name == edge + "capacitance_range")
      return "pin_cap";
  }
  if (!node.name.ends_with("_constraint")) return node.name;
  const std::string& check = parent.text("timing_type");  // such as setup_rising
  return check.substr(0, check.find('_')) + '_' + node.name.substr(0, node.name.find('_'));
}

void multiply(LibertyNode& node, double factor) {
  for (LibertyNode& child : node.children) {
    if (child.name == "values") multiply(child, factor);
  }
  if (node.is_group()) return;
  for (LibertyValue& value : node.values) {
    auto numbers = numbers_in(value.text);
    if (!numbers) continue;
    for (double& number : *numbers) number *= factor;
    value.text = fmt::format("{:.9g}", fmt::join(*numbers, ", "));
  }
}

void scale(LibertyNode& group, const Factors& factors) {
  for (LibertyNode& node : group.children) {
    if (const auto factor = factors.find(scaled_as(node, group)); factor != factors.end()) {
      multiply(node, factor->second);
    } else {
      scale(node, factors);
    }
  }
}

bool differ(std::optional<double> a, std::optional<double> b) {
  return a && b && std::abs(*a - *b) > 1e-6;
}

}  // namespace

LibertyCorner corner_of(const LibertyNode& library) {
  const std::string& unit_text = library.text("voltage_unit");
  const double unit = unit_text.empty() ? 1 : in_femto(unit_text, "V") / 1e15;
  const LibertyNode* conditions = default_conditions(library);
  LibertyCorner corner{.name = conditions != nullptr ? conditions->label() : "nominal",
                       .volts = operating(library, "voltage").value_or(0) * unit,
                       .celsius = operating(library, "temperature"),
                       .process = operating(library, "process")};
  add_supplies(corner.supply_volts, library, library, unit);
  if (corner.volts <= 0) corner.volts = main_supply(library, corner.supply_volts);
  return corner;
}

std::string in_words(const LibertyCorner& corner) {
  return fmt::format("{}, {:g} V{}", corner.name, corner.volts,
                     corner.celsius ? fmt::format(", {:g} C", *corner.celsius) : "");
}

std::vector<std::string> check_one_corner(const std::vector<LibertyFile>& files) {
  std::vector<std::string> warnings;
  std::map<std::string, const LibertyFile*> first_with;  // by cell
  for (const LibertyFile& file : files) {
    const LibertyCorner& first = files[0].corner;
    const LibertyCorner& own = file.corner;
    if ((own.volts > 0 && differ(own.volts, first.volts)) || differ(own.celsius, first.celsius) ||
        differ(own.process, first.process)) {
      refuse("{} ({}) and {} ({}) are for different corners; give --liberty the files of one",
             files[0].path.string(), in_words(first), file.path.string(), in_words(own));
    }
    for (const auto& [name, cell] : file.cells) {
      const LibertyFile& earlier = *first_with.try_emplace(name, &file).first->second;
      if (earlier.cells.at(name).digest == cell.digest) continue;
      refuse("{} and {} differ in the cell {}, as two corners would; give --liberty only one",
             earlier.path.string(), file.path.string(), name);
    }
    if (own.name != first.name) {
      warnings.push_back(fmt::format("{} names its corner {}, and {} names it {}",
                                     files[0].path.filename().string(), first.name,
                                     file.path.filename().string(), own.name));
    }
  }
  return warnings;
}

void apply_k_factors(LibertyNode& library) {
  const Factors general = factors_in(library, library);
  for (LibertyNode& cell : library.children) {
    if (cell.name != "cell") continue;
    const LibertyNode* own = cell.attribute("scaling_factors");
    if (own != nullptr) own = library.group("scaling_factors", own->label());
    Factors factors = own != nullptr ? factors_in(*own, library) : Factors();
    for (const auto& [name, factor] : general) {
      const auto overrides = [&, &name = name](const LibertyNode& k) {
        return k.name.ends_with('_' + name);
      };
      if (own == nullptr || std::ranges::none_of(own->children, overrides)) factors[name] = factor;
    }
    if (!factors.empty()) scale(cell, factors);
    std::erase_if(cell.children, [](const auto& node) { return node.name == "scaling_factors"; });
  }
  std::erase_if(library.children, [](const LibertyNode& node) {
    return node.kind != LibertyStatement::Kind::comment &&
           (node.name == "scaling_factors" || node.name.starts_with("k_"));
  });
}

}  // namespace scgen::estimator
