#pragma once

// The semiexplicit method as a Runge–Kutta method (R. McLachlan, arXiv:2308.06516): a second
// implementation, which shares only the weights with the library.

#include <vector>

#include "semiex/system/system.hpp"

namespace semiex::properties {

template <Scalar T>
struct RungeKutta {
  Matrix<T> a;
  Vector<T> b;

  /// Stage k is the point at which flow k evaluates f; the flows are A, B, A for each pair of
  /// weights. Eliminating ν = (Σ_A wf − Σ_B wf)/4 from the projection leaves the entries below.
  explicit RungeKutta(const std::vector<T>& alphas) {
    std::vector<T> weights;
    for (std::size_t k = 0; k < alphas.size(); k += 2) {
      weights.insert(weights.end(), {alphas[k], alphas[k] + alphas[k + 1], alphas[k + 1]});
    }
    const Index stages = std::ssize(weights);
    a.resize(stages, stages);
    b.resize(stages);
    for (Index j = 0; j < stages; ++j) {
      b[j] = weights[j] / 2;
      for (Index k = 0; k < stages; ++k) {
        const bool same_flow = (j % 3 == 1) == (k % 3 == 1);
        const int if_other = j < k ? 3 : -1;
        a(k, j) = weights[j] * (same_flow ? 1 : if_other) / 4;
      }
    }
  }

  /// By fixed-point sweeps over the stages, until they change nothing.
  [[nodiscard]] Vector<T> step(const System<T>& system, const Vector<T>& z, const T& dt) const
    requires Real<T>
  {
    Matrix<T> slopes = Matrix<T>::Zero(z.size(), b.size());
    Matrix<T> before = Matrix<T>::Ones(z.size(), b.size());
    for (int sweep = 0;
         sweep < 2 * digits<T>() && dt * (slopes - before).norm() > epsilon<T>() * z.norm();
         ++sweep) {
      before = slopes;
      for (Index k = 0; k < b.size(); ++k) {
        slopes.col(k) = system.vector_field(z + dt * slopes.lazyProduct(a.row(k).transpose()));
      }
    }
    return z + dt * slopes.lazyProduct(b);
  }
};

}  // namespace semiex::properties
