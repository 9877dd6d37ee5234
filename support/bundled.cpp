#include "scgen/support/bundled.h"

#include <sys/auxv.h>

namespace scgen {
namespace {

constexpr const char* kIdFile = "scgen-bundle-id";

/// The launcher starts the program by its absolute path. An environment variable would not do, as
/// another scgen that is started further down would inherit it.
std::optional<Path> find_private_folder() {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the kernel gives the address as a number
  const Path program = reinterpret_cast<const char*>(getauxval(AT_EXECFN));
  std::error_code ignored;
  if (program.is_relative() || !std::filesystem::exists(program.parent_path() / kIdFile, ignored))
    return std::nullopt;
  return program.parent_path();
}

}  // namespace

std::optional<Path> bundled_file(std::string_view name) {
  static const std::optional<Path> folder = find_private_folder();
  if (!folder) return std::nullopt;
  return *folder / name;
}

std::string bundle_id() {
  const std::optional<Path> file = bundled_file(kIdFile);
  return file ? read_file(*file, "the bundle's checksum", kMiB) : "";
}

}  // namespace scgen
