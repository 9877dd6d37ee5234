#pragma once

// Finds the top module and what it uses before anything is parsed, so that no other module can make
// the estimate fail.

#include <string>
#include <vector>

#include "scgen/estimate/verilog/tokens.h"

namespace scgen::estimator {

/// A module, a package, an interface or the like, or the text between two of them.
struct Section {
  std::string kind;  // its keyword; empty for text between
  std::string name;
  Tokens tokens;
  bool system_verilog = false;
};

[[nodiscard]] std::vector<Section> sections_of(TokenView file, bool system_verilog);

/// `wanted` if it is given. Otherwise the only module with ports and logic that no other such
/// module uses, and among several the one named `file_stem`, with a warning. `files` is for errors.
[[nodiscard]] std::string choose_top(const std::vector<Section>& sections,
                                     const std::string& wanted, const std::string& files,
                                     const std::string& file_stem,
                                     std::vector<std::string>& warnings);

/// What `top` needs, packages first and each definition once. Refuses two that differ.
[[nodiscard]] std::vector<Section> sections_for(const std::string& top,
                                                std::vector<Section> sections);

}  // namespace scgen::estimator
