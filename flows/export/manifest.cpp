#include "scgen/flows/export/manifest.h"

#include <fstream>
#include <nlohmann/json.hpp>

#include "scgen/support/text.h"

namespace scgen {
namespace {

using Json = nlohmann::ordered_json;

constexpr int kManifestVersion = 1;

Json json_of(const Value& value) {
  return std::visit(
      []<class T>(const T& held) {
        if constexpr (std::is_same_v<T, std::monostate>) {
          return Json();
        } else {
          return Json(held);
        }
      },
      value);
}

}  // namespace

std::string manifest_of(const Design& design, const std::string& command, const Report& report,
                        const Bundle& bundle) {
  Json manifest{{"schema_version", kManifestVersion},
                {"scgen_version", version()},
                {"command", command},
                {"design", design.spec.name},
                {"parameters", Json::object()}};
  for (const Parameter& parameter : parameters_of(expand(design.spec).name)) {
    if (design.settings.has(parameter.name))
      manifest["parameters"][parameter.name] = design.settings.text(parameter.name);
  }
  for (const Field& field : report.fields) manifest[field.key] = json_of(field.value);
  manifest["notes"] = report.notes;
  manifest["warnings"] = report.warnings;
  manifest["files"] = bundle.contents();
  // A path need not be UTF-8.
  return manifest.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

std::vector<std::string> leftovers(const Path& folder, const Bundle& bundle) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(folder / kManifest, ignored)) return {};
  const Json earlier = Json::parse(std::ifstream(folder / kManifest), nullptr, false);
  if (!earlier.contains("scgen_version") || !earlier.contains("files")) return {};
  std::vector<std::string> left;
  for (const auto& file : earlier["files"].items()) {
    if (!bundle.contents().contains(file.key()) &&
        std::filesystem::exists(folder / file.key(), ignored))
      left.push_back(one_line(file.key()));
  }
  return left;
}

}  // namespace scgen
