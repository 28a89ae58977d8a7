#pragma once

// The Gauss–Legendre tableau with s stages, from the roots xᵢ = 2cᵢ − 1 of the Legendre polynomial.
//
// It is stored as μᵢⱼ = aᵢⱼ/bⱼ. Symplecticity, bᵢaᵢⱼ + bⱼaⱼᵢ = bᵢbⱼ, then reads μᵢⱼ + μⱼᵢ = 1,
// which rounding can keep exactly (Antoñana, Makazaga and Murua, Numer. Algorithms 76, 2017). With
// a tableau rounded entry by entry, invariants drift like n instead of √n.

#include <algorithm>
#include <cmath>
#include <vector>

#include "semiex/method/coefficient_cache.hpp"
#include "semiex/numeric/interruption.hpp"
#include "semiex/numeric/scalar.hpp"

namespace semiex::detail {

template <Real T>
struct GaussTableau {
  Vector<T> c;
  Vector<T> b;
  Matrix<T> mu;
};

/// P₀(x) … P_s(x).
template <Real T>
Vector<T> legendre_values(const T& x, Index s) {
  interruption_point_if_slow<T>();
  Vector<T> p(s + 1);
  p[0] = 1;
  p[1] = x;
  for (int k = 1; k < s; ++k) {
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
/// This gives it for the first `count` nodes.
template <Real T>
std::vector<T> integrated_basis(const T& c, const std::vector<Vector<T>>& at_nodes, Index terms,
                                Index count) {
  const Vector<T> p = legendre_values<T>(2 * c - 1, terms);
  std::vector<T> integrals(count, c);
  T product(0);
  for (Index k = 1; k < terms; ++k) {
    const T factor = (p[k + 1] - p[k - 1]) / 2;
    for (Index j = 0; j < count; ++j) {
      add_product(integrals[j], factor, at_nodes[j][k], product);
    }
  }
  return integrals;
}

/// Of μ, only the entries below the diagonal. The nodes mirror each other, and so μᵢⱼ is also the
/// entry (s − 1 − j, s − 1 − i).
template <Real T>
GaussTableau<T> compute_gauss_tableau(Index s) {
  GaussTableau<T> tableau{Vector<T>(s), Vector<T>(s), Matrix<T>(s, s)};
  std::vector<Vector<T>> at_nodes;
  for (Index j = 0; j < (s + 1) / 2; ++j) {
    const T x = legendre_root<T>(j, s);
    at_nodes.push_back(legendre_values(x, s));
    tableau.c[j] = (1 + x) / 2;
    tableau.c[s - 1 - j] = (1 - x) / 2;
    tableau.b[j] = tableau.b[s - 1 - j] = (1 - x * x) / square<T>(s * at_nodes[j][s - 1]);
  }
  tableau.mu.setZero();
  for (Index i = 1; i < s; ++i) {
    const std::vector<T> row = integrated_basis(tableau.c[i], at_nodes, s, std::min(i, s - i));
    for (Index j = 0; j < std::ssize(row); ++j) {
      tableau.mu(i, j) = tableau.mu(s - 1 - j, s - 1 - i) = row[j];
    }
  }
  return tableau;
}

template <Real T>
const GaussTableau<T>& gauss_tableau(Index s) {
  return once_for<T>(s, [s] {
    const auto exact =
        with_guard_digits<T>([s] { return compute_gauss_tableau<typename Wider<T>::Type>(s); });
    GaussTableau<T> tableau{convert_all<T>(exact.c), convert_all<T>(exact.b),
                            convert_all<T>(exact.mu)};
    for (Index i = 0; i < s; ++i) {
      tableau.mu(i, i) = T(1) / 2;
      for (Index j = 0; j < i; ++j) {
        tableau.mu(j, i) = 1 - tableau.mu(i, j);  // Exact, since ½ < μᵢⱼ < 2 below the diagonal.
      }
    }
    return tableau;
  });
}

/// Like μ, for the last step's collocation polynomial continued to 1 + cᵢ, less its value at 1.
template <Real T>
Matrix<T> continuation(const Vector<T>& c) {
  const Index s = c.size();
  // Each term amplifies round-off by Pₖ₊₁(3)/Pₖ(3) < 6.
  const Index terms = std::clamp<Index>(digits<T>() * 4 / 5, 1, s);
  std::vector<Vector<T>> at_nodes;
  for (const T& node : view(c)) {
    at_nodes.push_back(legendre_values<T>(2 * node - 1, terms));
  }
  Matrix<T> continued(s, s);
  for (Index i = 0; i < s; ++i) {
    const std::vector<T> row = integrated_basis<T>(1 + c[i], at_nodes, terms, s);
    for (Index j = 0; j < s; ++j) {
      continued(i, j) = row[j] - 1;
    }
  }
  return continued;
}

}  // namespace semiex::detail
