#include "semiex/formula/special_functions.hpp"

#include <boost/math/special_functions/bessel.hpp>
#include <boost/math/special_functions/ellint_rd.hpp>
#include <boost/math/special_functions/ellint_rf.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <boost/math/special_functions/polygamma.hpp>
#include <stdexcept>

namespace semiex::detail {
namespace {

namespace policies = boost::math::policies;
using Policy = policies::policy<policies::overflow_error<policies::ignore_error>>;

/// Recurrences take as many steps as the order.
constexpr int highest_order = 10'000;

/// K and E are (π/2) ₂F₁(a, ½; 1; m), with a = ½ and −½. This is the nth derivative, term by term.
template <Real T>
T elliptic_series(const T& a, int n, const T& m) {
  const auto ratio = [&a](int k) { return T((a + k) * (2 * k + 1) / (2 * (k + 1))); };
  T term = pi<T>() / 2;
  for (int k = 0; k < n; ++k) {
    term *= ratio(k);
  }
  T sum(0);
  for (int k = 0; sum + term != sum; ++k) {
    sum += term;
    term *= ratio(n + k) * m / (k + 1);
  }
  return sum;
}

/// The nth derivative of K(m) or E(m). The usual closed forms cancel as m → 0, on the axis of a
/// coil; Carlson's do not.
template <Real T>
T elliptic(bool first_kind, int n, const T& m) {
  const T zero(0);
  const T one(1);
  const T rest = 1 - m;
  const T a = T(first_kind ? 1 : -1) / 2;
  if (rest == 0) {
    return first_kind || n > 0 ? T(a / zero) : one;
  }
  if (n > 1 && 8 * abs(m) < 1) {
    return elliptic_series(a, n, m);
  }
  const auto carlson_d = [&](bool is_of_k) {
    return boost::math::ellint_rd(zero, is_of_k ? one : rest, is_of_k ? rest : one, Policy());
  };
  const auto value = [&] {
    return first_kind ? boost::math::ellint_rf(zero, rest, one, Policy())
                      : T(rest * (carlson_d(true) + carlson_d(false)) / 3);
  };
  if (n == 0) {
    return value();
  }
  T lower = n > 1 ? value() : zero;
  T higher = a * carlson_d(first_kind) / 3;
  for (int k = 0; k + 1 < n; ++k) {  // The hypergeometric equation, differentiated k times.
    const T next =
        ((a + k) * (2 * k + 1) / 2 * lower - (k + 1 - (a + T(4 * k + 3) / 2) * m) * higher) /
        (m * rest);
    lower = std::exchange(higher, next);
  }
  return higher;
}

/// For a moderate x > 0, or any moderate x if n is whole. Boost.Math computes Y too, which at
/// hundreds of digits takes hundreds of times as long.
Mpfr bessel_by_series(const Mpfr& n, const Mpfr& x) {
  Mpfr sum(0);
  if (n == floor(n)) {
    mpfr_jn(sum.backend().data(), static_cast<long>(n), x.backend().data(), MPFR_RNDN);
    return sum;
  }
  const ThreadDigits more(digits<Mpfr>() + static_cast<int>(x / 2));  // The terms reach eˣ.
  const Mpfr order = convert<Mpfr>(n);
  const Mpfr half = convert<Mpfr>(x) / 2;
  Mpfr term = order + 1;
  mpfr_gamma(term.backend().data(), term.backend().data(), MPFR_RNDN);
  term = pow(half, order) / term;
  sum = convert<Mpfr>(sum);
  // Under a negative order the terms can grow again, until k has passed it.
  for (int k = 1; sum + term != sum || k + order < 2; ++k) {
    sum += term;
    term *= -half * half / (k * (k + order));
  }
  return sum;
}

template <Real T>
T by_boost(Op op, const T& x, const T& n) {
  switch (op) {
    case Op::expm1:
      return boost::math::expm1(x, Policy());
    case Op::log1p:
      return boost::math::log1p(x, Policy());
    case Op::erf:
      return boost::math::erf(x, Policy());
    case Op::erfc:
      return boost::math::erfc(x, Policy());
    case Op::gamma:
      return boost::math::tgamma(x, Policy());
    case Op::polygamma:
      if (n == 0 && x > -1 && x < 0) {  // Boost 1.74 gives ψ(½) for ψ(−½) in MPFR.
        return boost::math::polygamma(0, T(x + 1), Policy()) - 1 / x;
      }
      return boost::math::polygamma(static_cast<int>(n), x, Policy());
    case Op::lowergamma:
      return boost::math::tgamma_lower(n, x, Policy());
    case Op::besselj:
      if constexpr (std::same_as<T, Mpfr>) {
        if (abs(x) < 4 * digits<T>() && (x > 0 || n == floor(n))) {
          return bessel_by_series(n, x);
        }
      }
      return boost::math::cyl_bessel_j(n, x, Policy());
    default:
      return elliptic(op == Op::elliptic_k, static_cast<int>(n), x);
  }
}

/// At an infinite x.
template <Real T>
T limit_of(Op op, const T& x) {
  const int sign = x > 0 ? 1 : -1;
  if (op == Op::erf || op == Op::erfc) {
    return T(op == Op::erf ? sign : 1 - sign);
  }
  if (op == Op::expm1) {
    return sign > 0 ? x : T(-1);
  }
  return sign > 0 && (op == Op::log1p || op == Op::gamma) ? x : not_a_number<T>();
}

template <Real T>
T special(Op op, const T& x, const T& n) {
  if (isnan(x) || (op < Op::negate && !(abs(n) <= highest_order))) {
    return not_a_number<T>();
  }
  try {
    return isfinite(x) ? by_boost(op, x, n) : limit_of(op, x);
  } catch (const std::domain_error&) {  // A pole is one too.
    return not_a_number<T>();
  } catch (const std::runtime_error&) {
    return not_a_number<T>();
  }
}

}  // namespace

long double special_in_long_double(Op op, long double x, long double n) {
  return special(op, x, n);
}
Quad special_in_quad(Op op, const Quad& x, const Quad& n) { return special(op, x, n); }
Mpfr special_in_mpfr(Op op, const Mpfr& x, const Mpfr& n) { return special(op, x, n); }

}  // namespace semiex::detail
