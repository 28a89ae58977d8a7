#pragma once

#include <string>
#include <vector>

#include "semiex/analysis/discovery.hpp"
#include "semiex/numeric/mpfr.hpp"

namespace semiex::detail {

/// A multiple of the polynomial as a formula for a problem file: with small whole numbers or
/// fractions where they fit to all its digits, and otherwise with so many decimals.
std::string polynomial_text(SparsePolynomial<Mpfr> polynomial,
                            const std::vector<std::string>& variables, int decimals);

}  // namespace semiex::detail
