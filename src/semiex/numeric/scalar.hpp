#pragma once

// What the library asks of a number type, and the facts about precision that follow from it.

#include <Eigen/Core>
#include <algorithm>
#include <boost/multiprecision/eigen.hpp>
#include <boost/multiprecision/number.hpp>
#include <cmath>
#include <concepts>
#include <limits>
#include <span>
#include <string>
#include <utility>

#include "semiex/numeric/input_error.hpp"

#if defined(__FAST_MATH__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error \
    "semiex cannot be built with -ffast-math or -Ofast: they remove its compensated sums and NaN checks."
#endif

namespace semiex {

using Index = Eigen::Index;

/// Anything with the four operations: floats, exact rationals, dual numbers, vector lanes.
template <class T>
concept Scalar = std::copyable<T> && std::constructible_from<T, int> && requires(const T a, T b) {
  { a + a } -> std::convertible_to<T>;
  { a - a } -> std::convertible_to<T>;
  { a* a } -> std::convertible_to<T>;
  { a / a } -> std::convertible_to<T>;
  { -a } -> std::convertible_to<T>;
  b += a;
};

/// A floating-point type to integrate in: built in, or from Boost.Multiprecision.
template <class T>
concept Real =
    (std::floating_point<T> || int{boost::multiprecision::number_category<T>::value} ==
                                   int{boost::multiprecision::number_kind_floating_point}) &&
    Scalar<T>;

/// A state is z = (q₁ … q_d, p₁ … p_d).
template <Scalar T>
using Vector = Eigen::Matrix<T, Eigen::Dynamic, 1>;

template <Scalar T>
using Matrix = Eigen::Matrix<T, Eigen::Dynamic, Eigen::Dynamic>;

// One unqualified call then serves the built-in types and, by argument lookup, all the others.
// NOLINTBEGIN(misc-unused-using-decls)
using std::abs, std::ceil, std::floor, std::round, std::ldexp, std::isfinite, std::isnan;
using std::asin, std::acos, std::atan, std::atan2, std::asinh, std::acosh, std::atanh;
using std::sin, std::cos, std::tan, std::sinh, std::cosh, std::tanh;
using std::sqrt, std::cbrt, std::exp, std::log, std::log10, std::pow;
// NOLINTEND(misc-unused-using-decls)

// Those of one argument, for the types that define them all alike.
// clang-format off
#define SEMIEX_DETAIL_ELEMENTARY_FUNCTIONS(EACH)                                                   \
  EACH(sqrt) EACH(cbrt) EACH(exp) EACH(log) EACH(sin) EACH(cos) EACH(tan) EACH(asin) EACH(acos)    \
  EACH(atan) EACH(sinh) EACH(cosh) EACH(tanh) EACH(asinh) EACH(acosh) EACH(atanh)
// clang-format on

namespace detail {

/// Specialised by types whose precision is chosen at run time.
template <Real T>
struct PrecisionTraits {
  static int bits() { return std::numeric_limits<T>::digits; }
  static int digits() { return std::numeric_limits<T>::digits10; }
  static int digits_of(const T& /*value*/) { return digits(); }
};

/// Specialised by types for which a cast will not do.
template <Real T>
struct Rounding {
  template <class From>
  static T from(const From& value) {
    return static_cast<T>(value);
  }
};

/// Specialised by lanes and dual numbers, with which a model's templates are called in place of a
/// Real. `Type` is that Real.
template <class S>
struct StandsFor {
  using Type = S;
};

template <class S>
using Plain = typename StandsFor<S>::Type;

template <class S>
concept StandIn = !std::same_as<Plain<S>, S>;

/// A built-in float with fewer digits than T, whose 0.1 is not T's. Mpfr claims the most digits.
template <class Float, class T>
concept Narrower = std::floating_point<Float> && Real<T> &&
                   std::numeric_limits<Float>::digits < std::numeric_limits<T>::digits;

template <class T>
inline constexpr bool wider_than_double = Narrower<double, T>;

/// Throws InputError if an Mpfr number was made outside the present PrecisionScope, with fewer
/// digits.
template <Real T>
void require_working_precision(const T& value, const char* what) {
  if (PrecisionTraits<T>::digits_of(value) < PrecisionTraits<T>::digits()) {
    throw InputError(std::string(what) +
                     " has fewer digits than the PrecisionScope; make it inside");
  }
}

/// Throws InputError unless a vector has so many values.
template <Scalar T>
void require_size(const Vector<T>& z, Index size) {
  if (z.size() != size) {
    throw InputError("a state has " + std::to_string(z.size()) + " values, but there are " +
                     std::to_string(size) + " variables");
  }
}

template <Scalar T>
std::span<const T> view(const Vector<T>& vector) {
  return {vector.data(), static_cast<std::size_t>(vector.size())};
}

template <Scalar T>
std::span<T> writable(Vector<T>& vector) {
  return {vector.data(), static_cast<std::size_t>(vector.size())};
}

template <Scalar T>
T square(const T& value) {
  return value * value;
}

/// For little more than the cost of one. Lanes and dual numbers have overloads; MPFR rounds to
/// nearest in mode 0.
template <Scalar T>
void sin_cos(const T& x, T& sine, T& cosine) {
  if constexpr (requires { eval_sin_cos(x.backend(), sine.backend(), cosine.backend()); }) {
    eval_sin_cos(x.backend(), sine.backend(), cosine.backend());
  } else if constexpr (requires {
                         mpfr_sin_cos(sine.backend().data(), cosine.backend().data(),
                                      x.backend().data(), {});
                       }) {
    mpfr_sin_cos(sine.backend().data(), cosine.backend().data(), x.backend().data(), {});
  } else {
    const T argument = x;  // It may be one of the results.
    sine = sin(argument);
    cosine = cos(argument);
  }
}

template <Scalar T>
std::pair<T, T> sine_and_cosine(const T& x) {
  std::pair<T, T> both(x, x);
  sin_cos(x, both.first, both.second);
  return both;
}

#if defined(__FMA__) || defined(__AVX512F__) || defined(__aarch64__)
#define SEMIEX_DETAIL_HAS_FMA true
#else
#define SEMIEX_DETAIL_HAS_FMA false
#endif

/// x·y + z: with one rounding where the processor has that, and never as the compiler sees fit.
/// Lanes and traces have overloads, and so the same bits.
template <std::same_as<double> T>
T multiply_add(const T& x, const T& y, const T& z) {
  return SEMIEX_DETAIL_HAS_FMA ? std::fma(x, y, z) : x * y + z;
}

/// sum += a·b. A wide number works in `scratch`, since a temporary costs more than the product.
template <Scalar S, Scalar Factor>
void add_product(S& sum, const S& a, const Factor& b, [[maybe_unused]] S& scratch) {
  if constexpr (boost::multiprecision::is_number<S>::value) {
    using boost::multiprecision::default_ops::eval_add;
    using boost::multiprecision::default_ops::eval_multiply;
    eval_multiply(scratch.backend(), a.backend(), b.backend());
    eval_add(sum.backend(), scratch.backend());
  } else if constexpr (requires { multiply_add(a, b, sum); }) {
    sum = multiply_add(a, b, sum);
  } else {
    sum += a * b;
  }
}

template <Real T>
bool all_finite(const Vector<T>& values) {
  return std::ranges::all_of(view(values), [](const T& value) { return isfinite(value); });
}

template <Real T>
T not_a_number() {
  return T(std::numeric_limits<double>::quiet_NaN());
}

}  // namespace detail

/// The decimal digits that T holds: 15 for double.
template <Real T>
int digits() {
  return detail::PrecisionTraits<T>::digits();
}

/// The gap between 1 and the next number. Unlike std::numeric_limits, it follows a PrecisionScope.
template <Real T>
T epsilon() {
  return ldexp(T(1), 1 - detail::PrecisionTraits<T>::bits());
}

template <Real T>
T pi() {
  return acos(T(-1));
}

/// Rounds a number of any type or precision to the working precision of To.
template <Real To, Scalar From>
To convert(const From& value) {
  if constexpr (std::is_class_v<To> && !std::same_as<To, From> &&
                requires { value.backend().word; }) {
    // Boost would take a double-double apart bit by bit.
    return convert<To>(value.backend().word.high) + convert<To>(value.backend().word.low);
  } else {
    return detail::Rounding<To>::from(value);
  }
}

/// log₁₀|x| as a double, which holds it even for 1e-1000. Zero gives −∞.
template <Real T>
double log10_of(const T& x) {
  const auto rounded = convert<double>(x);
  return std::isnormal(rounded) ? std::log10(std::abs(rounded)) : convert<double>(T(log10(abs(x))));
}

template <Real To, class Derived>
Eigen::Matrix<To, Derived::RowsAtCompileTime, Derived::ColsAtCompileTime> convert_all(
    const Eigen::MatrixBase<Derived>& values) {
  return values.unaryExpr([](const typename Derived::Scalar& x) { return convert<To>(x); });
}

}  // namespace semiex
