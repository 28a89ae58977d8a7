#pragma once

// Large dense systems, by Eigen's LU factors in double.

#include <functional>
#include <optional>
#include <vector>

#include "semiex/numeric/mpfr.hpp"

namespace semiex::detail {

/// Gives A⁻¹B for each B.
std::function<Matrix<double>(const Matrix<double>&)> inverse_of(Matrix<double> a);

/// A basis of the solutions of independent equations, whose entries are at most 1, by iterative
/// refinement to two thirds of the present digits. Nothing unless double can tell that they are
/// independent.
std::optional<std::vector<Vector<Mpfr>>> refined_null_space(std::vector<Vector<Mpfr>> equations,
                                                            Index unknowns);

}  // namespace semiex::detail
