#pragma once

#include <string>
#include <vector>

#include "scgen/estimate/wire_technology.h"

namespace scgen {

struct KnownFile {
  std::string name;
  std::string source;
  std::string sha256;  // of the unpacked file
};

/// One file of lib/, which is compiled in.
struct KnownLibrary {
  std::string name;
  std::string liberty_name;  // a shell pattern for the name in its `library` group
  int node_nm = 0;
  std::vector<KnownFile> files;
  std::vector<std::string> dont_use;  // applied whenever that library is read
  WireTechnology wires;
};

[[nodiscard]] const std::vector<KnownLibrary>& known_libraries();

}  // namespace scgen
