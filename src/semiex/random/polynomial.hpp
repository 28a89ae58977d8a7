#pragma once

// Exact polynomials on a phase space of up to five degrees of freedom.

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <numeric>
#include <string>
#include <vector>

#include "semiex/numeric/rational.hpp"

namespace semiex::detail {

inline constexpr Index most_variables = 10;

using Exponents = std::array<std::uint8_t, most_variables>;

inline int degree_of(const Exponents& exponents) {
  return std::accumulate(exponents.begin(), exponents.end(), 0);
}

class Polynomial {
 public:
  Polynomial() = default;
  // NOLINTNEXTLINE(google-explicit-constructor): a number is a polynomial.
  Polynomial(const Rational& constant) { add({}, constant); }
  Polynomial(const Exponents& exponents, const Rational& coefficient) {
    add(exponents, coefficient);
  }

  static Polynomial variable(Index i) {
    Exponents exponents{};
    exponents[i] = 1;
    return {exponents, 1};
  }

  /// No coefficient is zero.
  [[nodiscard]] const std::map<Exponents, Rational>& terms() const { return terms_; }
  [[nodiscard]] bool is_zero() const { return terms_.empty(); }
  bool operator==(const Polynomial&) const = default;

  [[nodiscard]] int degree() const {
    int highest = 0;
    for (const auto& [exponents, coefficient] : terms_) {
      highest = std::max(highest, degree_of(exponents));
    }
    return highest;
  }

  Polynomial& operator+=(const Polynomial& other) {
    for (const auto& [exponents, coefficient] : other.terms_) {
      add(exponents, coefficient);
    }
    return *this;
  }
  friend Polynomial operator+(Polynomial a, const Polynomial& b) { return a += b; }
  friend Polynomial operator-(const Polynomial& a, const Polynomial& b) {
    return a + Rational(-1) * b;
  }
  friend Polynomial operator*(const Polynomial& a, const Polynomial& b) {
    Polynomial product;
    for (const auto& [left, x] : a.terms_) {
      for (const auto& [right, y] : b.terms_) {
        Exponents exponents{};
        std::ranges::transform(left, right, exponents.begin(),
                               [](int m, int n) { return static_cast<std::uint8_t>(m + n); });
        product.add(exponents, x * y);
      }
    }
    return product;
  }

  [[nodiscard]] Polynomial derivative(Index i) const {
    Polynomial result;
    for (const auto& [exponents, coefficient] : terms_) {
      if (exponents[i] > 0) {
        Exponents lowered = exponents;
        --lowered[i];
        result.add(lowered, coefficient * int{exponents[i]});
      }
    }
    return result;
  }

  /// The value at numbers, or the composition with other polynomials.
  template <class Values>
  [[nodiscard]] typename Values::value_type operator()(const Values& values) const {
    typename Values::value_type sum{};
    for (const auto& [exponents, coefficient] : terms_) {
      typename Values::value_type term = coefficient;
      std::size_t i = 0;
      for (const auto& value : values) {
        for (int power = exponents[i++]; power > 0; --power) {
          term = term * value;
        }
      }
      sum += term;
    }
    return sum;
  }

  /// As a formula for a problem file.
  [[nodiscard]] std::string text(const std::vector<std::string>& names) const {
    std::string sum;
    for (const auto& [exponents, coefficient] :
         std::map<Exponents, Rational, std::greater<>>(terms_.begin(), terms_.end())) {
      const bool negative = coefficient < 0;
      sum +=
          sum.empty() ? std::string(negative ? 1 : 0, '-') : std::string(negative ? " - " : " + ");
      sum += term_text(exponents, abs(coefficient), names);
    }
    return sum.empty() ? "0" : sum;
  }

 private:
  static std::string term_text(const Exponents& exponents, const Rational& magnitude,
                               const std::vector<std::string>& names) {
    std::string product = magnitude != 1 || degree_of(exponents) == 0 ? "*" + magnitude.str() : "";
    for (std::size_t i = 0; i < names.size(); ++i) {
      product += exponents[i] > 0 ? "*" + names[i] : "";
      product += exponents[i] > 1 ? "^" + std::to_string(exponents[i]) : "";
    }
    return product.substr(1);
  }

  void add(const Exponents& exponents, const Rational& coefficient) {
    const auto entry = terms_.try_emplace(exponents, 0).first;
    entry->second += coefficient;
    if (entry->second == 0) {
      terms_.erase(entry);
    }
  }

  std::map<Exponents, Rational> terms_;
};

/// {F, G} = ∇Fᵀ J ∇G, with d degrees of freedom.
inline Polynomial poisson_bracket(const Polynomial& f, const Polynomial& g, Index d) {
  Polynomial bracket;
  for (Index i = 0; i < d; ++i) {
    bracket += f.derivative(i) * g.derivative(d + i) - f.derivative(d + i) * g.derivative(i);
  }
  return bracket;
}

/// Every monomial of degree 1 to `degree`, the lowest first.
inline std::vector<Exponents> monomials_up_to(int degree, Index variables) {
  std::vector<Exponents> all{{}};
  for (std::size_t k = 0; degree_of(all[k]) < degree; ++k) {
    // Raising no variable past the first that is present reaches each monomial once.
    for (Index i = 0; i < variables && (i == 0 || all[k][i - 1] == 0); ++i) {
      all.push_back(all[k]);
      ++all.back()[i];
    }
  }
  all.erase(all.begin());
  return all;
}

}  // namespace semiex::detail
