#pragma once

#include <algorithm>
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
  detail::require_size(exact, z.size());
  curve.reserve(grids.size());
  for (const TimeGrid<T>& grid : grids) {
    curve.emplace_back(log10_of(grid.dt()),
                       log10_of<T>((integrate(integrator, z, grid).state - exact).norm()));
  }
  return curve;
}

/// Whether the order near z reaches `order`, less 0.1. A time of dt/64 is taken in one step and in
/// two, against Gauss–Legendre of a higher order; the ratio of the errors is 2ᵖ. If T cannot
/// resolve them, the time grows up to dt. If even that step is right to round-off, the measure is
/// infinite.
template <Real T>
Check<T> check_order(Integrator<T>& integrator, int order, const Vector<T>& z,
                     const TimeGrid<T>& grid, double ulps = default_ulps) {
  const Scheme best{.method = Method::gauss,
                    .order = std::min(order + order % 2 + 6, detail::highest_gauss_order)};
  const auto reference = make_integrator(integrator.system(), best);
  const auto after = [&](Integrator<T>& method, const T& time, int steps) {
    method.start(z, time / steps);
    for (int n = 0; n < steps; ++n) {
      method.step(grid.start() + n * method.dt());
    }
    return method.state();
  };
  const T bound = order - T(1) / 10;
  for (const int fraction : {64, 16, 4, 1}) {
    const T time = grid.dt() / fraction;
    const Vector<T> exact = after(*reference, time, 2);
    const Vector<T> sizes = detail::variable_scales(z).cwiseMax(exact.cwiseAbs());
    const T coarse = (after(integrator, time, 1) - exact).cwiseQuotient(sizes).norm();
    const T fine = (after(integrator, time, 2) - exact).cwiseQuotient(sizes).norm();
    if ((fraction == 1 ? coarse : fine) > T(ulps) * epsilon<T>()) {
      const T observed = log(coarse / fine) / log(T(2));
      return {observed >= bound, observed, bound};
    }
  }
  return {true, T(std::numeric_limits<double>::infinity()), bound};
}

}  // namespace semiex
