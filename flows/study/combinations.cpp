#include "scgen/flows/study/combinations.h"

#include <algorithm>

#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

using Type = Parameter::Type;

constexpr std::size_t kMaxPoints = 10'000;

void append_range(const Parameter& parameter, const std::string& text,
                  std::vector<std::string>& values) {
  const std::size_t dots = text.find("..");
  const std::size_t mark = text.find_first_of(":x", dots);
  const auto number = [&](const std::string& part) {
    return real_number(parameter.normalise(part));
  };
  const double first = number(text.substr(0, dots));
  const double last = number(text.substr(dots + 2, mark - dots - 2));
  const bool geometric = mark != std::string::npos && text[mark] == 'x';
  const Parameter step_rule = real(parameter.name, geometric ? 1.001 : 1e-9, 1e9, "", "");
  const double step =
      mark == std::string::npos ? 1 : real_number(step_rule.normalise(text.substr(mark + 1)));
  if (last < first) refuse("the range '{}' of --{} runs backwards", text, parameter.name);
  double value = first;
  while (value <= last + 1e-12 * std::abs(last)) {
    if (values.size() == kMaxPoints)
      refuse("--{} has more than the limit of {} values", parameter.name, kMaxPoints);
    values.push_back(fmt::format("{:.12g}", value));
    value = geometric ? value * step : value + step;
  }
}

}  // namespace

std::vector<std::string> alternatives(const Parameter& parameter, const std::string& text) {
  if (parameter.type == Type::path || parameter.type == Type::text) return split(text, '\n');
  const char* separator = parameter.is_list ? "/" : ",";
  const bool numeric = parameter.type == Type::integer || parameter.type == Type::real;
  std::vector<std::string> values;
  for (const std::string& item : split(replace_all(text, "\n", separator), *separator)) {
    if (numeric && item.find("..") != std::string::npos) {
      append_range(parameter, item, values);
    } else {
      values.push_back(item);
    }
  }
  if (values.empty()) refuse("--{} needs a value", parameter.name);
  for (std::string& value : values) value = parameter.normalise(value);
  return values;
}

void check_point_count(std::size_t points) {
  if (points > kMaxPoints) refuse("that makes more than the limit of {} points", kMaxPoints);
}

Combinations combinations_of(const DesignSpec& design) {
  const Parameters known = parameters_of(design.name);
  for (const auto& [name, text] : design.values) (void)find_parameter(known, name);
  Combinations grid{{}, {{design.name}}};
  for (const Parameter& parameter : known) {
    if (!design.values.contains(parameter.name)) continue;
    const auto values = alternatives(parameter, design.values.at(parameter.name));
    if (values.size() > 1) grid.varied.push_back(parameter.name);
    check_point_count(values.size() * grid.points.size());
    std::vector<DesignSpec> points;
    for (const DesignSpec& point : grid.points) {
      for (const std::string& value : values)
        points.push_back(point.with({{parameter.name, value}}));
    }
    grid.points = std::move(points);
  }
  if (grid.points.empty()) refuse("an option has no value");
  (void)expand(grid.points[0]);  // a missing option would fail every point alike
  return grid;
}

}  // namespace scgen
