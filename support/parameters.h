#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace scgen {

/// One option, declared once for the command line, design files, sweeps and help.
struct Parameter {
  enum class Type { integer, real, flag, choice, text, path };

  std::string name;
  Type type = Type::text;
  std::string help;
  std::string fallback;  // "" leaves it unset
  double min = 0;
  double max = 0;
  std::vector<std::string> choices;
  bool is_list = false;  // comma-separated
  bool is_required = false;
  bool is_repeatable = false;  // its values are kept one a line

  [[nodiscard]] Parameter list() const;
  [[nodiscard]] Parameter required() const;
  [[nodiscard]] Parameter repeatable() const;
  /// Such as "2 to 65536" or "max or average"; "" for free text.
  [[nodiscard]] std::string range() const;
  /// The canonical spelling of `value`. Refuses one that is malformed or out of range.
  [[nodiscard]] std::string normalise(const std::string& value) const;
};

using Parameters = std::vector<Parameter>;

/// The number in what Parameter::normalise returned.
[[nodiscard]] double real_number(const std::string& normalised);

[[nodiscard]] Parameter integer(std::string name, std::int64_t min, std::int64_t max,
                                std::string fallback, std::string help);
[[nodiscard]] Parameter real(std::string name, double min, double max, std::string fallback,
                             std::string help);
[[nodiscard]] Parameter flag(std::string name, std::string help);
[[nodiscard]] Parameter choice(std::string name, std::vector<std::string> choices,
                               std::string fallback, std::string help);
[[nodiscard]] Parameter text(std::string name, std::string fallback, std::string help);
[[nodiscard]] Parameter file(std::string name, std::string help);

[[nodiscard]] Parameters operator+(Parameters first, const Parameters& second);
/// Refuses an unknown name, with a suggestion.
[[nodiscard]] const Parameter& find_parameter(const Parameters& known, const std::string& name);

using Values = std::map<std::string, std::string>;

/// Values that passed their parameters' checks, with defaults filled in.
class Settings {
 public:
  Settings() = default;
  Settings(const Parameters& known, const Values& given);

  [[nodiscard]] bool has(const std::string& name) const { return values_.contains(name); }
  [[nodiscard]] const std::string& text(const std::string& name) const;
  [[nodiscard]] int integer(const std::string& name) const;
  [[nodiscard]] double real(const std::string& name) const;
  [[nodiscard]] bool flag(const std::string& name) const;
  /// The elements of a list; none if it is unset.
  [[nodiscard]] std::vector<std::string> list(const std::string& name) const;
  /// Each value of a repeatable parameter.
  [[nodiscard]] std::vector<std::string> each(const std::string& name) const;
  /// What was given, in canonical spelling.
  [[nodiscard]] const Values& given() const { return given_; }

 private:
  Values values_;
  Values given_;
};

}  // namespace scgen
