#pragma once

#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "semiex/analysis/check.hpp"
#include "semiex/analysis/fit.hpp"
#include "semiex/analysis/neighbourhood.hpp"
#include "semiex/run/integrate.hpp"

namespace semiex {

/// (log₁₀ dt, log₁₀ ‖error‖) at the end of each grid, against the exact state there. Their
/// fitted_slope() is the order.
template <Real T>
std::vector<std::pair<double, double>> error_curve(Integrator<T>& integrator, const Vector<T>& z,
                                                   const std::vector<TimeGrid<T>>& grids,
                                                   const Vector<T>& exact) {
  std::vector<std::pair<double, double>> curve;
  curve.reserve(grids.size());
  for (const TimeGrid<T>& grid : grids) {
    curve.emplace_back(log10_of(grid.dt()),
                       log10_of<T>((integrate(integrator, z, grid).state - exact).norm()));
  }
  return curve;
}

namespace detail {

/// The order, with no exact solution: the same time in 1, 2 and 4 steps gives two differences,
/// whose ratio is 2ᵖ. Infinite if they vanish in round-off, as where the method is exact.
template <Real T>
double observed_order(Integrator<T>& integrator, const Vector<T>& z, const T& dt, const T& t,
                      double ulps) {
  const auto after = [&](int steps) {
    integrator.start(z, dt / steps);
    for (int n = 0; n < steps; ++n) {
      integrator.step(t + n * integrator.dt());
    }
    return integrator.state();
  };
  const Vector<T> halves = after(2);
  const Vector<T> sizes = variable_scales(z).cwiseMax(halves.cwiseAbs());
  const T coarse = (after(1) - halves).cwiseQuotient(sizes).norm();
  const T fine = (after(4) - halves).cwiseQuotient(sizes).norm();
  if (coarse <= T(ulps) * epsilon<T>()) {
    return std::numeric_limits<double>::infinity();
  }
  return log10_of<T>(coarse / fine) / std::log10(2.0);
}

}  // namespace detail

/// Whether the observed order reaches `order`, less 0.1, at 1/64 of the grid's step. The scalar
/// must resolve the error there; where it does not, or the method is exact, the measure is
/// infinite.
template <Real T>
Check<T> check_order(Integrator<T>& integrator, int order, const Vector<T>& z,
                     const TimeGrid<T>& grid, double ulps = default_ulps) {
  const T observed(detail::observed_order<T>(integrator, z, grid.dt() / 64, grid.start(), ulps));
  const T bound = order - T(1) / 10;
  return {observed >= bound, observed, bound};
}

}  // namespace semiex
