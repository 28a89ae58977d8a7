#include "semiex/problem/polynomial_text.hpp"

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <optional>
#include <tuple>
#include <utility>

namespace semiex::detail {
namespace {

struct Fraction {
  std::int64_t numerator;
  std::int64_t denominator;
};

/// For x > 0, the first convergent of its continued fraction that equals it, if one is small.
std::optional<Fraction> small_fraction(const Mpfr& x) {
  constexpr std::int64_t largest = 1'000'000;
  Fraction last{0, 1};
  Fraction now{1, 0};
  for (Mpfr rest = x; rest <= largest; rest = 1 / (rest - floor(rest))) {
    const auto whole = static_cast<std::int64_t>(Mpfr(floor(rest)));
    last = std::exchange(
        now, {whole * now.numerator + last.numerator, whole * now.denominator + last.denominator});
    if (std::max(now.numerator, now.denominator) > largest) {
      break;
    }
    if (abs(x * now.denominator - now.numerator) < ten_to_the_minus<Mpfr>(40) * now.numerator) {
      return now;
    }
  }
  return std::nullopt;
}

/// The factor that makes every coefficient a small whole number; 1 if there is none.
std::int64_t common_denominator(const SparsePolynomial<Mpfr>& polynomial) {
  constexpr std::int64_t largest = 100;
  std::int64_t common = 1;
  for (const auto& [monomial, coefficient] : polynomial) {
    const std::optional<Fraction> fraction = small_fraction(abs(coefficient));
    common = fraction ? std::lcm(common, fraction->denominator) : largest + 1;
    if (common > largest) {
      return 1;
    }
  }
  return common;
}

std::string factor_text(const Mpfr& magnitude, int decimals) {
  const std::optional<Fraction> fraction = small_fraction(magnitude);
  if (!fraction) {
    return magnitude.str(decimals, std::ios_base::showpoint) + "*";
  }
  if (fraction->denominator > 1) {
    return std::to_string(fraction->numerator) + "/" + std::to_string(fraction->denominator) + "*";
  }
  return fraction->numerator > 1 ? std::to_string(fraction->numerator) + "*" : "";
}

}  // namespace

std::string polynomial_text(SparsePolynomial<Mpfr> polynomial,
                            const std::vector<std::string>& variables, int decimals) {
  std::ranges::sort(polynomial, {}, [](const auto& term) {
    return std::tuple(!term.first.j, term.first.i, term.first.j);
  });
  const Mpfr leading = polynomial.front().second;
  for (auto& term : polynomial) {
    term.second /= leading;
  }
  const std::int64_t multiple = common_denominator(polynomial);
  std::string text;
  for (const auto& [monomial, coefficient] : polynomial) {
    if (!text.empty()) {
      text += coefficient < 0 ? " - " : " + ";
    }
    text += factor_text(abs(coefficient) * multiple, decimals) + variables[monomial.i];
    if (monomial.j) {
      text += monomial.j == monomial.i ? "^2" : "*" + variables[*monomial.j];
    }
  }
  return text;
}

}  // namespace semiex::detail
