#pragma once

#include <cstdint>
#include <map>
#include <string>

#include "scgen/estimate/cells/library.h"

namespace scgen::estimator {

/// A library's name for a cell or pin, escaped if Verilog needs that.
[[nodiscard]] std::string verilog_word(const std::string& name);

/// Verilog models of the cells named in `used`, from their Liberty functions.
[[nodiscard]] std::string cell_models(const Library& library,
                                      const std::map<std::string, std::int64_t>& used);

/// The usable cells in the plainest Liberty, in ns and pF.
[[nodiscard]] std::string plain_liberty(const Library& library);

}  // namespace scgen::estimator
