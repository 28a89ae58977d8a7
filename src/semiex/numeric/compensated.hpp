#pragma once

#include "semiex/numeric/scalar.hpp"

namespace semiex::detail {

/// Adds `change` to `sum` and returns what the addition rounded away, to be folded into the next
/// change (Kahan's summation). The return is exact when |sum| ≥ |change|; otherwise it is off by no
/// more than the rounding of `change` itself.
template <Scalar T>
T add_compensated(T& sum, const T& change) {
  const T before = sum;
  sum += change;
  return change - (sum - before);
}

}  // namespace semiex::detail
