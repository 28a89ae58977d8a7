#pragma once

// The extended phase space of points ζ = (q, x, p, y), and what lifts to it (the paper's §3 and
// §4). The integrators work on the copies η = (q, y) and ξ = (x, p) and need none of the matrices.

#include <algorithm>
#include <span>
#include <utility>

#include "semiex/numeric/scalar.hpp"
#include "semiex/system/invariant.hpp"
#include "semiex/system/system.hpp"

namespace semiex {

/// A point of the extended phase space.
template <Scalar T>
struct ExtendedState {
  Vector<T> eta;  ///< (q, y)
  Vector<T> xi;   ///< (x, p)

  static ExtendedState from_zeta(const Vector<T>& zeta) {
    const Index d = zeta.size() / 4;
    ExtendedState point{Vector<T>(2 * d), zeta.segment(d, 2 * d)};
    point.eta << zeta.head(d), zeta.tail(d);
    return point;
  }

  /// ζ = (q, x, p, y).
  [[nodiscard]] Vector<T> zeta() const {
    Vector<T> all(4 * d());
    all << eta.head(d()), xi, eta.tail(d());
    return all;
  }

  /// (q, p).
  [[nodiscard]] Vector<T> original() const {
    Vector<T> z(2 * d());
    z << eta.head(d()), xi.tail(d());
    return z;
  }

  /// δz = (x − q, y − p).
  [[nodiscard]] Vector<T> defect() const {
    Vector<T> difference = xi - eta;
    difference.tail(d()) *= T(-1);
    return difference;
  }

 private:
  [[nodiscard]] Index d() const { return eta.size() / 2; }
};

namespace detail {

/// From the blocks of m: [[I ⊗ m₁₁, P ⊗ m₁₂], [P ⊗ m₂₁, I ⊗ m₂₂]], where P = [[0, 1], [1, 0]];
/// or, if `crossed`, the same with I and P exchanged.
template <Scalar T>
Matrix<T> kronecker_blocks(const Matrix<T>& m, bool crossed) {
  const Index d = m.rows() / 2;
  Matrix<T> lifted = Matrix<T>::Zero(4 * d, 4 * d);
  for (Index row = 0; row < 2; ++row) {
    for (Index column = 0; column < 2; ++column) {
      const bool swaps_copies = (row != column) != crossed;
      for (Index copy = 0; copy < 2; ++copy) {
        const Index other = swaps_copies ? 1 - copy : copy;
        lifted.block((2 * row + copy) * d, (2 * column + other) * d, d, d) =
            m.block(row * d, column * d, d, d);
      }
    }
  }
  return lifted;
}

/// Ĥ + Ĥ_C as a model on ζ.
template <Scalar T>
struct ExtendedModel {
  System<T> original;
  T omega;

  [[nodiscard]] bool depends_on_time() const { return original.depends_on_time(); }

  [[nodiscard]] T energy(const T& t, std::span<const T> zeta) const {
    const ExtendedState<T> point = split(zeta);
    return original.energy(point.eta, t) + original.energy(point.xi, t) +
           omega * point.defect().squaredNorm() / T(2);
  }

  /// η' = f(ξ) + ωJ(ξ − η) and ξ' = f(η) − ωJ(ξ − η).
  void vector_field(const T& t, std::span<const T> zeta, std::span<T> f) const {
    const ExtendedState<T> point = split(zeta);
    const Vector<T> coupling = omega * gradient_of_field<T>(point.eta - point.xi);
    const ExtendedState<T> rate{original.vector_field(point.xi, t) + coupling,
                                original.vector_field(point.eta, t) - coupling};
    const Vector<T> zeta_rate = rate.zeta();
    std::ranges::copy(view(zeta_rate), f.begin());
  }

 private:
  static ExtendedState<T> split(std::span<const T> zeta) {
    return ExtendedState<T>::from_zeta(Eigen::Map<const Vector<T>>(zeta.data(), std::ssize(zeta)));
  }
};

}  // namespace detail

/// L̂_a(ζ) = âᵀζ, with â = ½(a_q, a_q, a_p, a_p).
template <Scalar T>
LinearInvariant<T> lift(const LinearInvariant<T>& linear) {
  return {ExtendedState<T>{linear.a, linear.a}.zeta() / T(2)};
}

/// Q̂_κ(ζ) = ½ ζᵀκ̂ζ, which equals ½ ηᵀκξ.
template <Scalar T>
QuadraticInvariant<T> lift(const QuadraticInvariant<T>& quadratic) {
  detail::require_symmetric(quadratic.kappa);
  return {detail::kronecker_blocks(quadratic.kappa, true) / T(2)};
}

/// Q̄_κ(ζ) = ½ ζᵀκ̄ζ, the mean of Q_κ(η) and Q_κ(ξ).
template <Scalar T>
QuadraticInvariant<T> lift_mean(const QuadraticInvariant<T>& quadratic) {
  detail::require_symmetric(quadratic.kappa);
  return {detail::kronecker_blocks(quadratic.kappa, false) / T(2)};
}

/// Ŝ, which applies S to both copies.
template <Scalar T>
Matrix<T> lift_action(const Matrix<T>& s) {
  return detail::kronecker_blocks(s, false);
}

/// A, whose kernel is the subspace N where the copies agree: Aζ = (q − x, p − y).
template <Scalar T>
Matrix<T> constraint_matrix(Index d) {
  Matrix<T> a = Matrix<T>::Zero(2 * d, 4 * d);
  for (Index i = 0; i < 2 * d; ++i) {
    const Index column = i < d ? i : d + i;
    a(i, column) = T(1);
    a(i, column + d) = T(-1);
  }
  return a;
}

/// Tao's system on ζ: Ĥ + ½ω‖δz‖².
template <Scalar T>
System<T> tao_system(const System<T>& original, const std::type_identity_t<T>& omega) {
  return {detail::ExtendedModel<T>{original, omega}, original.size()};
}

template <Scalar T>
System<T> tao_system(const System<T>& original, detail::Narrower<T> auto omega) = delete;

/// Pihajoki's system on ζ: Ĥ = H(η) + H(ξ).
template <Scalar T>
System<T> extended_system(const System<T>& original) {
  return tao_system(original, T(0));
}

}  // namespace semiex
