#pragma once

// The two kinds of invariant that the paper's Theorem 1 is about.

#include "semiex/numeric/scalar.hpp"

namespace semiex {
namespace detail {

template <Scalar T>
void require_symmetric(const Matrix<T>& kappa) {
  if (kappa.rows() != kappa.cols() || kappa != kappa.transpose()) {
    throw InputError("kappa must be a symmetric matrix");
  }
}

}  // namespace detail

/// L_a(z) = aᵀz.
template <Scalar T>
struct LinearInvariant {
  Vector<T> a;

  T operator()(const Vector<T>& z) const { return gradient(z).dot(z); }
  [[nodiscard]] Vector<T> gradient(const Vector<T>& z) const {
    detail::require_size(z, a.size());
    return a;
  }
};

/// Q_κ(z) = ½ zᵀκz, with κ symmetric.
template <Scalar T>
struct QuadraticInvariant {
  Matrix<T> kappa;

  T operator()(const Vector<T>& z) const { return z.dot(gradient(z)) / T(2); }
  [[nodiscard]] Vector<T> gradient(const Vector<T>& z) const {
    detail::require_symmetric(kappa);
    detail::require_size(z, kappa.cols());
    return kappa.lazyProduct(z);
  }
};

/// J = [[0, I], [−I, 0]], of size 2d.
template <Scalar T>
Matrix<T> symplectic_form(Index d) {
  Matrix<T> form = Matrix<T>::Zero(2 * d, 2 * d);
  for (Index i = 0; i < d; ++i) {
    form(i, d + i) = T(1);
    form(d + i, i) = T(-1);
  }
  return form;
}

namespace detail {

/// ∇H = −Jf.
template <Scalar T>
Vector<T> gradient_of_field(const Vector<T>& f) {
  const Index d = f.size() / 2;
  Vector<T> gradient(f.size());
  gradient << -f.tail(d), f.head(d);
  return gradient;
}

}  // namespace detail
}  // namespace semiex
