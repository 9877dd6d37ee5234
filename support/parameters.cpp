#include "scgen/support/parameters.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>

#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

using Type = Parameter::Type;

template <class Number>
std::optional<Number> parse(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  Number number{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return number;
}

/// A real number may be a fraction, such as 1/255.
std::optional<double> parse_real(std::string_view text) {
  const std::size_t slash = text.find('/');
  if (slash == std::string_view::npos) return parse<double>(text);
  return parse<double>(text.substr(0, slash)).value_or(NAN) /
         parse<double>(text.substr(slash + 1)).value_or(NAN);
}

std::string normalise_one(const Parameter& parameter, const std::string& value) {
  std::string word = lower_case(trim(value));
  const auto in_range = [&](double number) {
    return number >= parameter.min && number <= parameter.max;
  };
  switch (parameter.type) {
    case Type::integer:
      if (const auto n = parse<std::int64_t>(word); n && in_range(static_cast<double>(*n))) {
        return std::to_string(*n);
      }
      refuse("--{} takes a whole number from {}, not '{}'", parameter.name, parameter.range(),
             value);
    case Type::real:
      if (const auto x = parse_real(word); x && in_range(*x)) return fmt::format("{}", *x);
      refuse("--{} takes a number from {}, not '{}'", parameter.name, parameter.range(), value);
    case Type::flag:
      if (word == "true" || word == "false") return word;
      refuse("--{} is true or false, not '{}'", parameter.name, value);
    case Type::choice:
      if (std::ranges::count(parameter.choices, word) > 0) return word;
      if (word == "avg" && std::ranges::count(parameter.choices, "average") > 0) return "average";
      refuse("--{} takes {}, not '{}'{}", parameter.name, parameter.range(), value,
             suggestion(word, parameter.choices));
    default:
      if (value.empty()) refuse("--{} needs a value", parameter.name);
      return value;
  }
}

}  // namespace

Parameter Parameter::list() const {
  Parameter copy = *this;
  copy.is_list = true;
  return copy;
}

Parameter Parameter::required() const {
  Parameter copy = *this;
  copy.is_required = true;
  return copy;
}

Parameter Parameter::repeatable() const {
  Parameter copy = *this;
  copy.is_repeatable = true;
  return copy;
}

std::string Parameter::range() const {
  if (type == Type::integer || type == Type::real) return fmt::format("{} to {}", min, max);
  if (choices.empty()) return "";
  return join({choices.begin(), choices.end() - 1}, ", ") + " or " + choices.back();
}

std::string Parameter::normalise(const std::string& value) const {
  if (!is_list || value.empty()) return normalise_one(*this, value);
  std::vector<std::string> elements = split(value, ',');
  for (std::string& element : elements) element = normalise_one(*this, element);
  return join(elements, ",");
}

double real_number(const std::string& normalised) { return parse_real(normalised).value_or(NAN); }

Parameter integer(std::string name, std::int64_t min, std::int64_t max, std::string fallback,
                  std::string help) {
  return {std::move(name),          Type::integer,           std::move(help), std::move(fallback),
          static_cast<double>(min), static_cast<double>(max)};
}

Parameter real(std::string name, double min, double max, std::string fallback, std::string help) {
  return {std::move(name), Type::real, std::move(help), std::move(fallback), min, max};
}

Parameter flag(std::string name, std::string help) {
  return {std::move(name), Type::flag, std::move(help)};
}

Parameter choice(std::string name, std::vector<std::string> choices, std::string fallback,
                 std::string help) {
  return {std::move(name),   Type::choice, std::move(help), std::move(fallback), 0, 0,
          std::move(choices)};
}

Parameter text(std::string name, std::string fallback, std::string help) {
  return {std::move(name), Type::text, std::move(help), std::move(fallback)};
}

Parameter file(std::string name, std::string help) {
  return {std::move(name), Type::path, std::move(help)};
}

Parameters operator+(Parameters first, const Parameters& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

const Parameter& find_parameter(const Parameters& known, const std::string& name) {
  std::vector<std::string> names;
  for (const Parameter& parameter : known) {
    if (parameter.name == name) return parameter;
    names.push_back(parameter.name);
  }
  const std::string hint = suggestion(name, names);
  refuse("unknown option '{}'{}", name, hint.empty() ? "; --help lists the options" : hint);
}

Settings::Settings(const Parameters& known, const Values& given) {
  for (const auto& [name, value] : given)
    given_[name] = find_parameter(known, name).normalise(value);
  values_ = given_;
  for (const Parameter& parameter : known) {
    if (has(parameter.name)) continue;
    if (parameter.is_required) refuse("--{} is required: {}", parameter.name, parameter.help);
    if (!parameter.fallback.empty()) values_[parameter.name] = parameter.fallback;
  }
}

const std::string& Settings::text(const std::string& name) const {
  if (!has(name)) refuse("--{} is required", name);
  return values_.at(name);
}

int Settings::integer(const std::string& name) const { return std::stoi(text(name)); }
double Settings::real(const std::string& name) const { return real_number(text(name)); }
bool Settings::flag(const std::string& name) const { return has(name) && text(name) == "true"; }

std::vector<std::string> Settings::each(const std::string& name) const {
  return has(name) ? split(text(name), '\n') : std::vector<std::string>();
}

std::vector<std::string> Settings::list(const std::string& name) const {
  return has(name) ? split(text(name), ',') : std::vector<std::string>();
}

}  // namespace scgen
