#pragma once

// The operations that native code does in line, from this same text.

#include <cstdlib>
#include <stdexcept>

#include "semiex/formula/graph.hpp"
#include "semiex/numeric/double_double.hpp"

namespace semiex::detail {

/// x^(halves/2), by a root and products. For halves ≠ 0.
template <std::copyable S>
S half_power(const S& x, int halves) {
  S result = halves % 2 == 0 ? x : S(sqrt(x));
  for (int left = std::abs(halves); left > 2; left -= 2) {
    result = result * x;
  }
  return halves < 0 ? S(filled_like(x, 1.0) / result) : result;
}

template <std::copyable S>
S apply_plain(Op op, const S& a, const S& b) {
  switch (op) {
    case Op::add:
      return a + b;
    case Op::subtract:
      return a - b;
    case Op::multiply:
      return a * b;
    case Op::divide:
      return a / b;
    case Op::negate:
      return -a;
    case Op::abs:
      return abs(a);
    case Op::sqrt:
      return sqrt(a);
    case Op::where_positive:
      return where_less(filled_like(a, 0.0), a, b, filled_like(a, not_a_number<double>()));
    case Op::when:
      return where_less(filled_like(a, 0.0), a, b, a);
    case Op::positive: {
      const S zero = filled_like(a, 0.0);
      const S one = filled_like(a, 1.0);
      return where_less(zero, a, one, where_less(a, one, zero, a));
    }
    case Op::sign: {
      const S zero = filled_like(a, 0.0);
      return where_less(zero, a, filled_like(a, 1.0), where_less(a, zero, filled_like(a, -1.0), a));
    }
    default:
      throw std::logic_error("not a plain operation");
  }
}

constexpr bool is_plain(Op op) {
  return op <= Op::divide || op == Op::negate || op == Op::abs || op == Op::sqrt ||
         op == Op::where_positive || op == Op::when || op == Op::sign || op == Op::positive;
}

}  // namespace semiex::detail
