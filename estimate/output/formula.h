#pragma once

#include <string>
#include <vector>

#include "scgen/estimate/cells/function.h"

namespace scgen::estimator {

struct Syntax {
  const char* product;
  const char* sum;
  const char* zero;
  const char* one;
};

inline constexpr Syntax kGenlibSyntax{"*", "+", "CONST0", "CONST1"};
inline constexpr Syntax kLibertySyntax{"&", " | ", "0", "1"};
inline constexpr Syntax kVerilogSyntax{" & ", " | ", "1'b0", "1'b1"};

/// The sum of all prime implicants. In Verilog it is unknown only where the function is.
[[nodiscard]] std::string formula(const Function& function, const std::vector<std::string>& names,
                                  const Syntax& syntax);

}  // namespace scgen::estimator
