#pragma once

#include <string>
#include <vector>

#include "semiex/symmetry/basis.hpp"

namespace semiex::detail {

struct PolynomialText {
  std::string formula;
  /// Whether the row is exact, and no digit of it is left out.
  bool is_exact;
};

/// A multiple of the row as a formula for a problem file. A rounded coefficient has so many
/// decimals, unless a simple fraction fits all its digits.
PolynomialText polynomial_text(const SparseRow& row, const Monomials& monomials,
                               const std::vector<std::string>& variables, int decimals);

}  // namespace semiex::detail
