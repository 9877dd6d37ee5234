#include "scgen/estimate/output/formula.h"

#include <algorithm>

#include "scgen/support/text.h"

namespace scgen::estimator {

std::string formula(const Function& function, const std::vector<std::string>& names,
                    const Syntax& syntax) {
  const std::vector<Cube> primes = function.primes();
  std::vector<std::string> terms;
  for (const Cube& cube : primes) {
    std::vector<std::string> literals;
    for_each_pin(cube.ones | cube.zeros, [&](int pin) {
      literals.push_back(((cube.zeros >> pin & 1) != 0 ? "!" : "") + names[pin]);
    });
    if (literals.empty()) return syntax.one;
    const std::string term = join(literals, syntax.product);
    terms.push_back(literals.size() > 1 && primes.size() > 1 ? "(" + term + ")" : term);
  }
  std::ranges::sort(terms);
  return terms.empty() ? syntax.zero : join(terms, syntax.sum);
}

}  // namespace scgen::estimator
