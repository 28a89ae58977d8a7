#pragma once

// Coefficients are computed with guard digits and rounded once, so they are right to the last bit.

#include <algorithm>
#include <boost/multiprecision/cpp_bin_float.hpp>

#include "semiex/numeric/scalar.hpp"

namespace semiex::detail {

inline constexpr int guard_digits = 20;

/// `Wider<T>::Type` has guard digits over T for as long as a `Wider<T>` lives.
template <Real T>
struct Wider {
  // One type serves double, long double and quad, so the code for coefficients is compiled once.
  static constexpr unsigned digits = std::max(std::numeric_limits<T>::digits10, 33) + guard_digits;
  using Type = boost::multiprecision::number<boost::multiprecision::cpp_bin_float<digits>,
                                             boost::multiprecision::et_off>;
};

}  // namespace semiex::detail
