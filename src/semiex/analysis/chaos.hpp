#pragma once

// The Lyapunov spectrum, MEGNO and SALI of an orbit. The system must be a formula, or a template
// over the scalar.

#include <functional>
#include <memory>
#include <optional>

#include "semiex/analysis/tangent_course.hpp"
#include "semiex/run/integrate.hpp"

namespace semiex {

template <Real T>
struct ChaosOptions {
  /// Only so many of the largest, at a cost that is linear in d. Default: all 2d.
  std::optional<Index> exponents{};
  /// Sees the indicators at each sample of the run but its start.
  std::function<void(const ChaosIndicators<T>&, const T& t)> history{};
  RunOptions<T> run{};
};

template <Real T>
struct ChaosResult {
  ChaosIndicators<T> indicators;
  RunResult<T> run;
};

namespace detail {

/// The means behind MEGNO need many steps, even in free flight.
inline ChosenSteps for_chaos(ChosenSteps steps) {
  const auto span = exact_difference<long double>(steps.end, steps.start);
  if (!steps.longest && span != 0) {
    steps.longest = span / 1000;
  }
  return steps;
}

template <Real T>
ChaosResult<T> measure_on(TangentCourse<T>& course, const ChaosOptions<T>& options) {
  RunOptions<T> run = options.run;
  if (options.history) {
    run.observer = [&](const Vector<T>& z, const T& t) {
      if (options.run.observer) {
        options.run.observer(z, t);
      }
      if (t != course.start()) {
        options.history(course.indicators_at(t), t);
      }
    };
  }
  const RunResult<T> result = follow<T>(course, run);
  return {course.indicators_at(result.t), result};
}

}  // namespace detail

template <Real T>
ChaosResult<T> measure_chaos(const System<T>& system, const Scheme& scheme,
                             const std::type_identity_t<Vector<T>>& z, const TimeGrid<T>& grid,
                             const ChaosOptions<T>& options = {}) {
  detail::TangentCourse<T> course(
      system, z, options.exponents, [&](const System<T>& whole, const Vector<T>& point) {
        return std::make_unique<detail::FixedCourse<T>>(whole, scheme, point, grid);
      });
  return detail::measure_on(course, options);
}

/// The steps are chosen for the tangent vectors too.
template <Real T>
ChaosResult<T> measure_chaos(const System<T>& system, const std::type_identity_t<Vector<T>>& z,
                             const ChosenSteps& steps, ChaosOptions<T> options = {}) {
  detail::TangentCourse<T> course(
      system, z, options.exponents, [&](const System<T>& whole, const Vector<T>& point) {
        return std::make_unique<detail::ChosenCourse<T>>(whole, point, detail::for_chaos(steps));
      });
  options.run.stop_on_energy_jump = false;
  return detail::measure_on(course, options);
}

}  // namespace semiex
