#pragma once

// Symplecticity and symmetry of a grid's first step. Jacobians are central differences, good to
// ε^⅔, so these are sharp in high precision and need nothing of a method but its steps.

#include <algorithm>
#include <concepts>

#include "semiex/analysis/check.hpp"
#include "semiex/analysis/neighbourhood.hpp"
#include "semiex/method/extended_integrator.hpp"
#include "semiex/method/integrator.hpp"
#include "semiex/run/time_grid.hpp"

namespace semiex {
namespace detail {

template <class Map, class T>
concept StateMap = std::is_invocable_r_v<Vector<T>, Map, const Vector<T>&>;

template <Real T>
Vector<T> one_step(Integrator<T>& integrator, const Vector<T>& z, const T& dt, const T& t) {
  integrator.start(z, dt);
  integrator.step(t);
  return integrator.state();
}

/// MU, for the Jacobian M of the map at z, by differences over h·U.
template <Real T, StateMap<T> Map>
Matrix<T> push_forward(Map map, const Vector<T>& z, const Matrix<T>& tangents, const T& h) {
  Matrix<T> images(tangents.rows(), tangents.cols());
  for (Index k = 0; k < tangents.cols(); ++k) {
    images.col(k) = (map(z + h * tangents.col(k)) - map(z - h * tangents.col(k))) / (2 * h);
  }
  return images;
}

/// UᵀJU.
template <Real T>
Matrix<T> form_on(const Matrix<T>& u) {
  const Index d = u.rows() / 2;
  const Matrix<T> half = u.topRows(d).transpose().lazyProduct(u.bottomRows(d));
  return half - half.transpose();
}

template <Real T, StateMap<T> Map>
Check<T> check_symplectic_map(Map map, const Vector<T>& z, double ulps) {
  // Past this size, a few random tangents stand for the whole basis.
  constexpr Index largest_basis = 40;
  constexpr Index random_tangents = 4;
  const Vector<T> scales = variable_scales(z);
  Matrix<T> tangents(z.size(), z.size() <= largest_basis ? z.size() : random_tangents);
  Random random(4);
  for (Index k = 0; k < tangents.cols(); ++k) {
    tangents.col(k) =
        scales.cwiseProduct(z.size() <= largest_basis ? Vector<T>::Unit(z.size(), k).eval()
                                                      : random.vector<T>(z.size()));
  }
  const T h = cbrt(epsilon<T>());
  const Matrix<T> images = push_forward<T>(map, z, tangents, h);
  const Matrix<T> form = form_on(images);
  // Each entry has a scale of its own, so that one large variable hides nothing. Round-off in a
  // variable meets the tangent's part in its conjugate.
  const Index d = z.size() / 2;
  const Vector<T> sizes = scales.cwiseMax(map(z).cwiseAbs());
  Vector<T> conjugates(z.size());
  conjugates << sizes.tail(d), sizes.head(d);
  const Matrix<T> weights =
      images.cwiseAbs().transpose().lazyProduct(conjugates).replicate(1, images.cols());
  const auto largest_miss = [&](const Matrix<T>& other) -> T {
    return (form - other).cwiseAbs().cwiseQuotient(weights + weights.transpose()).maxCoeff();
  };
  // Doubling h quadruples the error of the differences, which so measures itself.
  const T bound =
      largest_miss(form_on(push_forward<T>(map, z, tangents, 2 * h))) + T(ulps) * epsilon<T>() / h;
  if (1000 * bound > 1) {
    throw InputError("differences cannot resolve the Jacobian here; check in a higher precision");
  }
  return at_most<T>(largest_miss(form_on(tangents)), bound);
}

}  // namespace detail

/// ‖MᵀJM − J‖ in the Frobenius norm, for the Jacobian M of one step from z.
template <Real T>
T symplecticity_error(Integrator<T>& integrator, const Vector<T>& z, const TimeGrid<T>& grid) {
  const auto map = [&](const Vector<T>& from) {
    return detail::one_step(integrator, from, grid.dt(), grid.start());
  };
  const Matrix<T> jacobian =
      detail::push_forward<T>(map, z, Matrix<T>::Identity(z.size(), z.size()), cbrt(epsilon<T>()));
  return (detail::form_on(jacobian) - symplectic_form<T>(z.size() / 2)).norm();
}

/// Whether a step from z is symplectic, in the units of each variable.
template <Real T>
Check<T> check_symplectic(Integrator<T>& integrator, const Vector<T>& z, const TimeGrid<T>& grid,
                          double ulps = default_ulps) {
  const auto map = [&](const Vector<T>& from) {
    return detail::one_step(integrator, from, grid.dt(), grid.start());
  };
  return detail::check_symplectic_map<T>(map, z, ulps);
}

/// The same for a step in the extended phase space.
template <Real T>
Check<T> check_symplectic(ExtendedIntegrator<T>& integrator, const ExtendedState<T>& point,
                          const TimeGrid<T>& grid, double ulps = default_ulps) {
  const auto map = [&](const Vector<T>& zeta) {
    integrator.start_extended(ExtendedState<T>::from_zeta(zeta), grid.dt());
    integrator.step(grid.start());
    return integrator.extended_state().zeta();
  };
  return detail::check_symplectic_map<T>(map, point.zeta(), ulps);
}

/// Whether a step of −dt undoes a step of dt. The measure is the largest miss, each variable
/// against the largest of its kind, coordinate or momentum.
template <Real T>
Check<T> check_symmetric(Integrator<T>& integrator, const Vector<T>& z, const TimeGrid<T>& grid,
                         double ulps = default_ulps) {
  const Index d = z.size() / 2;
  const Vector<T> there = detail::one_step(integrator, z, grid.dt(), grid.start());
  const Vector<T> miss =
      (detail::one_step<T>(integrator, there, -grid.dt(), grid.time(1)) - z).cwiseAbs();
  const Vector<T> sizes = detail::variable_scales(z).cwiseMax(there.cwiseAbs());
  return detail::at_most<T>(std::max<T>(miss.head(d).maxCoeff() / sizes.head(d).maxCoeff(),
                                        miss.tail(d).maxCoeff() / sizes.tail(d).maxCoeff()),
                            T(ulps) * epsilon<T>());
}

}  // namespace semiex
