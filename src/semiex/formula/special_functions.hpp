#pragma once

// The functions of formulas that are not elementary, from Boost.Math. They are slow to compile, so
// three types serve every scalar.

#include <concepts>

#include "semiex/formula/graph.hpp"
#include "semiex/numeric/double_double.hpp"
#include "semiex/numeric/mpfr.hpp"
#include "semiex/numeric/quad.hpp"

namespace semiex::detail {

/// Of x, and the constant n where the operation has one. NaN outside the domain, and where
/// Boost.Math gives up.
long double special_in_long_double(Op op, long double x, long double n);
Quad special_in_quad(Op op, const Quad& x, const Quad& n);
Mpfr special_in_mpfr(Op op, const Mpfr& x, const Mpfr& n);

template <Real T>
T special_function(Op op, const T& x, const T& n) {
  if constexpr (std::floating_point<T>) {
    if (op == Op::expm1 || op == Op::log1p) {
      return op == Op::expm1 ? std::expm1(x) : std::log1p(x);
    }
    return static_cast<T>(special_in_long_double(op, x, n));
  } else if constexpr (std::same_as<T, DoubleDouble> || std::same_as<T, Quad>) {
    return convert<T>(special_in_quad(op, convert<Quad>(x), convert<Quad>(n)));
  } else {
    const Mpfr value = [&] {
      const ThreadDigits more(digits<T>() + guard_digits);
      return special_in_mpfr(op, convert<Mpfr>(x), convert<Mpfr>(n));
    }();
    return convert<T>(value);
  }
}

/// To the nearest whole number, and from halfway to the even one, as in SymPy.
template <Real T>
T rounded_to_even(const T& x) {
  const T below = floor(x);
  const T twice_the_rest = 2 * (x - below);
  const bool is_up = twice_the_rest > 1 || (twice_the_rest == 1 && 2 * floor(below / 2) != below);
  return is_up ? T(below + 1) : below;
}

}  // namespace semiex::detail
