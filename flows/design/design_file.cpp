#include "scgen/flows/design/design_file.h"

// toml++ 3.3 asserts, or with NDEBUG assumes, things that a malformed file makes false. It
// reports those files properly when it does neither.
#undef NDEBUG
#define TOML_ASSERT(condition) static_assert(true)
#include <toml++/toml.h>

#include <algorithm>
#include <charconv>
#include <nlohmann/json.hpp>

#include "scgen/support/error.h"
#include "scgen/support/text.h"

namespace scgen {
namespace {

using Type = Parameter::Type;

constexpr std::size_t kMaxBytes = kMiB;
constexpr std::ptrdiff_t kMaxDotsInALine = 256;  // the parser recurses on each part of a dotted key

/// toml++ 3.3 has undefined behaviour on some letters outside ASCII, so it sees them as %XX.
std::string percent_encoded(std::string_view text) {
  std::string ascii;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    ascii += byte >= 0x80 || c == '%' ? fmt::format("%{:02X}", byte) : std::string(1, c);
  }
  return ascii;
}

std::string percent_decoded(std::string_view ascii) {
  std::string text;
  for (std::size_t i = 0; i < ascii.size(); ++i) {
    auto byte = static_cast<unsigned char>(ascii[i]);
    if (byte == '%' && i + 2 < ascii.size()) {
      i = std::from_chars(&ascii[i + 1], &ascii[i + 1] + 2, byte, 16).ptr - ascii.data() - 1;
    }
    text += static_cast<char>(byte);
  }
  return text;
}

std::string scalar_text(const toml::node& node, std::string_view key) {
  if (const auto* text = node.as_string()) return percent_decoded(text->get());
  if (const auto* whole = node.as_integer()) return std::to_string(whole->get());
  if (const auto* real = node.as_floating_point()) return fmt::format("{}", real->get());
  if (const auto* truth = node.as_boolean()) return truth->get() ? "true" : "false";
  refuse("'{}' must be a number, a string, true or false, or a list of them", key);
}

std::string value_text(const toml::node& node, std::string_view key) {
  if (!node.is_array()) return scalar_text(node, key);
  std::vector<std::string> elements;
  for (const toml::node& element : *node.as_array()) elements.push_back(scalar_text(element, key));
  return join(elements, ",");
}

void check_version(const toml::table& table) {
  const auto* node = table.get("version");
  if (node == nullptr) refuse("it needs the line 'version = {}'", kDesignFileVersion);
  if (const std::string version = scalar_text(*node, "version");
      trim(version) != std::to_string(kDesignFileVersion)) {
    refuse("it has version {}, and this scgen reads version {}", version, kDesignFileVersion);
  }
}

DesignSpec spec_of(const toml::table& table, const Path& folder) {
  check_version(table);
  const auto* name = table.get("design");
  DesignSpec spec{name != nullptr ? lower_case(trim(scalar_text(*name, "design"))) : "net"};
  const Parameters known = parameters_of(spec.name);
  std::vector<std::string> keys{"version", "design"};
  for (const Parameter& parameter : known) {
    if (parameter.name != "spec") keys.push_back(replace_all(parameter.name, "-", "_"));
  }
  for (const auto& [toml_key, node] : table) {
    const std::string key = replace_all(std::string(toml_key.str()), "-", "_");
    if (key == "version" || key == "design") continue;
    try {
      if (std::ranges::count(keys, key) == 0)
        refuse("unknown key '{}'{}", toml_key.str(), suggestion(key, keys));
      const std::string option = replace_all(key, "_", "-");
      const Parameter& parameter = find_parameter(known, option);
      std::string value = parameter.normalise(value_text(node, key));
      if (parameter.type == Type::path) value = (folder / value).string();
      if (!spec.values.emplace(parameter.name, value).second) refuse("'{}' is given twice", key);
    } catch (const InputError& error) {
      refuse("line {}: {}", node.source().begin.line, error.what());
    }
  }
  return spec;
}

std::string toml_scalar(const Parameter& parameter, const std::string& value) {
  if (parameter.type == Type::integer || parameter.type == Type::real ||
      parameter.type == Type::flag)
    return value;
  return nlohmann::json(value).dump(
      -1, ' ', false,
      nlohmann::json::error_handler_t::replace);  // a JSON string is a TOML string too
}

}  // namespace

DesignSpec parse_design_file(std::string_view toml, const Path& file) {
  try {
    for (const std::string& line : split(toml, '\n')) {
      if (std::ranges::count(line, '.') > kMaxDotsInALine)
        refuse("a line has more than {} dots", kMaxDotsInALine);
    }
    return spec_of(toml::parse(percent_encoded(toml)), file.parent_path());
  } catch (const toml::parse_error& error) {
    const bool at_percent = error.description().find("'%'") != std::string_view::npos;
    refuse(
        "design file '{}': line {}: {}", file.string(), error.source().begin.line,
        at_percent
            ? "a percent sign or a character outside ASCII, such as a no-break space, needs quotes"
            : error.description());
  } catch (const InputError& error) {
    refuse("design file '{}': {}", file.string(), error.what());
  }
}

DesignSpec read_design_file(const Path& file) {
  return parse_design_file(read_text(file, "the design file", kMaxBytes), file);
}

std::string design_file_text(const DesignSpec& spec, const Path& folder) {
  const DesignSpec expanded = expand(spec);
  const Parameters known = parameters_of(expanded.name);
  std::string text =
      fmt::format("version = {}\ndesign = \"{}\"\n", kDesignFileVersion, expanded.name);
  for (auto [name, value] : expanded.values) {
    const Parameter& parameter = find_parameter(known, name);
    if (parameter.type == Type::path) value = std::filesystem::proximate(value, folder).string();
    std::vector<std::string> elements = parameter.is_list ? split(value, ',') : std::vector{value};
    for (std::string& element : elements) element = toml_scalar(parameter, element);
    text += fmt::format("{} = {}\n", replace_all(name, "-", "_"),
                        parameter.is_list ? '[' + join(elements, ", ") + ']' : elements[0]);
  }
  return text;
}

}  // namespace scgen
