#pragma once

// The maps of the paper's §1.1, §1.2 and Appendix B.1, written out on ζ = (q, x, p, y) with the
// matrix A: a second implementation, as plain as can be.

#include <cstdint>
#include <utility>
#include <vector>

#include "semiex/method/composition.hpp"
#include "semiex/system/extended.hpp"

namespace semiex::properties {

template <Real T>
class PrintedMethod {
 public:
  PrintedMethod(System<T> system, Scheme scheme)
      : system_(std::move(system)), scheme_(std::move(scheme)), d_(system_.degrees_of_freedom()) {}

  /// Φ̂: Pihajoki's composed map, or Tao's.
  [[nodiscard]] Vector<T> map(Vector<T> zeta, const T& dt) const {
    if (detail::has_closed_form(detail::composition_of(scheme_))) {
      fractal(zeta, dt, scheme_.order);
      return zeta;
    }
    // These weights exist only as numbers, so they are the library's.
    const std::vector<T> alphas = detail::composition_weights<T>(scheme_);
    for (std::size_t k = 0; k < alphas.size(); k += 2) {
      stage(zeta, alphas[k] * dt, alphas[k + 1] * dt);
    }
    return zeta;
  }

  /// Φ̂(ζ + Aᵀμ) + Aᵀμ.
  [[nodiscard]] Vector<T> shifted_map(const Vector<T>& zeta, const Vector<T>& mu,
                                      const T& dt) const {
    const Vector<T> shift = constraint_matrix<T>(d_).transpose().lazyProduct(mu);
    return map(zeta + shift, dt) + shift;
  }

 private:
  /// The triple jump has two outer steps and Suzuki's fractal four, each of the next lower order.
  void fractal(Vector<T>& zeta, const T& h, int order) const {  // NOLINT(misc-no-recursion)
    if (order == 2) {
      stage(zeta, h / 2, h / 2);
      return;
    }
    const int outer = detail::composition_of(scheme_) == Composition::suzuki ? 4 : 2;
    const T gamma = 1 / (outer - exp(log(T(outer)) / (order - 1)));
    for (int k = 0; k <= outer; ++k) {
      fractal(zeta, (2 * k == outer ? T(1 - outer * gamma) : gamma) * h, order - 2);
    }
  }

  /// A first-order map over one length, and its adjoint over the other.
  void stage(Vector<T>& zeta, const T& first, const T& second) const {
    flow(zeta, first, Copy::eta);
    flow(zeta, first, Copy::xi);
    if (scheme_.method == Method::tao) {
      couple(zeta, first + second);
    }
    flow(zeta, second, Copy::xi);
    flow(zeta, second, Copy::eta);
  }

  enum class Copy : std::uint8_t { eta, xi };

  /// With f at η = (q, y), flow A moves (x, p); with f at ξ = (x, p), flow B moves (q, y).
  void flow(Vector<T>& zeta, const T& h, Copy at) const {
    Vector<T> eta(2 * d_);
    eta << zeta.head(d_), zeta.tail(d_);
    if (at == Copy::eta) {
      zeta.segment(d_, 2 * d_) += h * system_.vector_field(eta);
    } else {
      const Vector<T> move = h * system_.vector_field(zeta.segment(d_, 2 * d_));
      zeta.head(d_) += move.head(d_);
      zeta.tail(d_) += move.tail(d_);
    }
  }

  /// Solves q̇ = −ẋ = ω(p − y), ṗ = −ẏ = −ω(q − x).
  void couple(Vector<T>& zeta, const T& h) const {
    const T theta = 2 * scheme_.omega.value_or(0).template as<T>() * h;
    for (Index i = 0; i < d_; ++i) {
      T& q = zeta[i];
      T& x = zeta[d_ + i];
      T& p = zeta[2 * d_ + i];
      T& y = zeta[3 * d_ + i];
      const T u = (q - x) * cos(theta) + (p - y) * sin(theta);
      const T v = (p - y) * cos(theta) - (q - x) * sin(theta);
      q = (q + x + u) / 2;
      x = q - u;
      p = (p + y + v) / 2;
      y = p - v;
    }
  }

  System<T> system_;
  Scheme scheme_;
  Index d_;
};

}  // namespace semiex::properties
