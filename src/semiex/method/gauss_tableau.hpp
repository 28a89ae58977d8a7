#pragma once

// The Gauss–Legendre tableau with s stages, from the roots xᵢ = 2cᵢ − 1 of the Legendre polynomial.
//
// It is stored as μᵢⱼ = aᵢⱼ/bⱼ. Symplecticity, bᵢaᵢⱼ + bⱼaⱼᵢ = bᵢbⱼ, then reads μᵢⱼ + μⱼᵢ = 1,
// which rounding can keep exactly (Antoñana, Makazaga and Murua, Numer. Algorithms 76, 2017). With
// a tableau rounded entry by entry, invariants drift like n instead of √n.

#include <algorithm>
#include <cmath>

#include "semiex/method/coefficient_cache.hpp"
#include "semiex/numeric/scalar.hpp"

namespace semiex::detail {

template <Real T>
struct GaussTableau {
  Vector<T> c;
  Vector<T> b;
  Matrix<T> mu;
  /// Like μ, for the last step's collocation polynomial continued to 1 + cᵢ, less its value at 1.
  Matrix<T> continued;
};

/// P₀(x) … P_s(x).
template <Real T>
Vector<T> legendre_values(const T& x, Index s) {
  Vector<T> p(s + 1);
  p[0] = 1;
  p[1] = x;
  for (Index k = 1; k < s; ++k) {
    p[k + 1] = ((2 * k + 1) * x * p[k] - k * p[k - 1]) / (k + 1);
  }
  return p;
}

/// Root i of P_s, counted upward, by Newton's method from its asymptotic place.
template <Real T>
T legendre_root(Index i, Index s) {
  T x(-std::cos(pi<double>() * static_cast<double>(4 * i + 3) / static_cast<double>(4 * s + 2)));
  constexpr int most_steps = 40;  // Each doubles the digits.
  for (int steps = 0; steps < most_steps; ++steps) {
    const Vector<T> p = legendre_values(x, s);
    const T correction = p[s] * (x * x - 1) / (s * (x * p[s] - p[s - 1]));
    x -= correction;
    if (square(correction) < epsilon<T>()) {
      break;
    }
  }
  return x;
}

/// The integral from 0 to c of the Lagrange polynomial of node j, over bⱼ, is
///   c + ½ Σₖ Pₖ(xⱼ) (Pₖ₊₁(x) − Pₖ₋₁(x)),  x = 2c − 1,  0 < k < terms = s.
template <Real T>
Vector<T> integrated_basis(const T& c, const Matrix<T>& at_nodes, Index terms) {
  const Vector<T> p = legendre_values<T>(2 * c - 1, terms);
  Vector<T> integrals = Vector<T>::Constant(at_nodes.cols(), c);
  for (Index k = 1; k < terms; ++k) {
    const T factor = (p[k + 1] - p[k - 1]) / 2;
    for (Index j = 0; j < integrals.size(); ++j) {
      integrals[j] += factor * at_nodes(k, j);
    }
  }
  return integrals;
}

template <Real T>
GaussTableau<T> compute_gauss_tableau(Index s, Index continued_terms) {
  GaussTableau<T> tableau{Vector<T>(s), Vector<T>(s), Matrix<T>(s, s), Matrix<T>(s, s)};
  Matrix<T> at_nodes(s + 1, s);
  for (Index j = 0; j < s; ++j) {
    const T x = legendre_root<T>(j, s);
    at_nodes.col(j) = legendre_values(x, s);
    tableau.c[j] = (1 + x) / 2;
    tableau.b[j] = (1 - x * x) / square<T>(s * at_nodes(s - 1, j));
  }
  for (Index i = 0; i < s; ++i) {
    const Vector<T> within = integrated_basis(tableau.c[i], at_nodes, s);
    const Vector<T> beyond = integrated_basis<T>(1 + tableau.c[i], at_nodes, continued_terms);
    for (Index j = 0; j < s; ++j) {
      tableau.mu(i, j) = within[j];
      tableau.continued(i, j) = beyond[j] - 1;
    }
  }
  return tableau;
}

template <Real T>
GaussTableau<T> gauss_tableau(Index s) {
  // Each term of the continuation amplifies round-off by Pₖ₊₁(3)/Pₖ(3) < 6.
  const Index continued_terms = std::min<Index>(s, digits<T>() * 4 / 5);
  const auto& exact = with_guard_digits<T>(
      s, [&] { return compute_gauss_tableau<typename Wider<T>::Type>(s, continued_terms); });
  GaussTableau<T> tableau{convert_all<T>(exact.c), convert_all<T>(exact.b),
                          convert_all<T>(exact.mu), convert_all<T>(exact.continued)};
  for (Index i = 0; i < s; ++i) {
    tableau.mu(i, i) = T(1) / 2;
    for (Index j = 0; j < i; ++j) {
      tableau.mu(j, i) = 1 - tableau.mu(i, j);  // Exact, since ½ < μᵢⱼ < 2 below the diagonal.
    }
  }
  return tableau;
}

}  // namespace semiex::detail
