#include "semiex/symmetry/polynomial_text.hpp"

#include <algorithm>
#include <optional>
#include <tuple>
#include <utility>

#include "semiex/numeric/mpfr.hpp"

namespace semiex::detail {
namespace {

constexpr int largest_small = 1'000'000;
/// A run in double must be able to read it.
constexpr std::size_t longest_whole_number = 300;

struct PrintedTerm {
  Monomial monomial;
  Rational coefficient;
  bool is_fraction;
};

bool is_small(const Rational& x) {
  return abs(numerator(x)) <= largest_small && denominator(x) <= largest_small;
}

/// x > 0 as 0.015 or 1.5e-80, if it is a decimal that is shorter so.
std::optional<std::string> terminating_text(const Rational& x) {
  const auto shift = static_cast<unsigned>(msb(denominator(x)));
  const Rational whole = x * pow(Integer(10), shift);
  if (denominator(whole) != 1) {
    return std::nullopt;
  }
  std::string figures = whole.str();
  const Index exponent = std::ssize(figures) - 1 - Index{shift};
  figures.erase(figures.find_last_not_of('0') + 1);
  if (exponent < 0 && exponent > -5) {
    figures.insert(0, "0." + std::string(-exponent - 1, '0'));
  } else {
    figures.insert(1, figures.size() > 1 ? "." : "");
    figures += exponent == 0 ? "" : "e" + std::to_string(exponent);
  }
  return figures.size() < x.str().size() ? std::optional(figures) : std::nullopt;
}

std::optional<std::string> fraction_text(const Rational& x) {
  if (std::optional<std::string> decimal = is_small(x) ? std::nullopt : terminating_text(x)) {
    return decimal;
  }
  const std::size_t length = std::max(numerator(x).str().size(), denominator(x).str().size());
  return length <= longest_whole_number ? std::optional(x.str()) : std::nullopt;
}

std::string decimal_text(const Rational& x, int decimals) {
  const PrecisionScope scope(decimals + guard_digits);
  Mpfr value;
  mpfr_set_q(value.backend().data(), x.backend().data(), MPFR_RNDN);
  return value.str(decimals, std::ios_base::showpoint);
}

/// The quadratic ones first, over the first coefficient.
std::vector<PrintedTerm> terms_to_print(const SparseRow& row, const Monomials& monomials) {
  std::vector<PrintedTerm> terms;
  terms.reserve(row.terms.size());
  for (const auto& [column, coefficient] : row.terms) {
    terms.push_back({monomials[column], coefficient, !row.digits});
  }
  std::ranges::sort(terms, {}, [](const PrintedTerm& term) {
    return std::tuple(!term.monomial.j, term.monomial.i, term.monomial.j);
  });
  const Rational leading = terms.front().coefficient;
  for (PrintedTerm& term : terms) {
    term.coefficient /= leading;
    if (const auto fraction =
            row.digits ? simple_fraction(term.coefficient, *row.digits) : std::nullopt) {
      term = {term.monomial, *fraction, true};
    }
  }
  return terms;
}

/// The factor that makes every coefficient a small whole number; 1 if there is none.
Integer common_denominator(const std::vector<PrintedTerm>& terms) {
  constexpr int largest = 100;
  Integer common = 1;
  for (const PrintedTerm& term : terms) {
    common = lcm(common, denominator(term.coefficient));
    if (!term.is_fraction || !is_small(term.coefficient) || common > largest) {
      return 1;
    }
  }
  return common;
}

}  // namespace

PolynomialText polynomial_text(const SparseRow& row, const Monomials& monomials,
                               const std::vector<std::string>& variables, int decimals) {
  const std::vector<PrintedTerm> terms = terms_to_print(row, monomials);
  const Integer multiple = common_denominator(terms);
  PolynomialText text{"", !row.digits};
  for (const auto& [monomial, coefficient, is_fraction] : terms) {
    if (!text.formula.empty()) {
      text.formula += coefficient < 0 ? " - " : " + ";
    }
    if (const Rational factor = abs(coefficient) * multiple; factor != 1) {
      const std::optional<std::string> fraction =
          is_fraction ? fraction_text(factor) : std::nullopt;
      text.formula += (fraction ? *fraction : decimal_text(factor, decimals)) + "*";
      text.is_exact = text.is_exact && fraction;
    }
    text.formula += variables[monomial.i];
    if (monomial.j) {
      text.formula += monomial.j == monomial.i ? "^2" : "*" + variables[*monomial.j];
    }
  }
  return text;
}

}  // namespace semiex::detail
