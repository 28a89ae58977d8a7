#pragma once

// Measurements that run one problem at several precisions.

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <string>
#include <vector>

#include "semiex/analysis/fit.hpp"
#include "semiex/analysis/invariance.hpp"
#include "semiex/numeric/precision_choice.hpp"

namespace semiex {

/// Makes a problem in the scalar of its argument: `[]<class T>(T) { return test_case<T>(); }`.
template <class Factory>
concept ProblemFactory = requires(const Factory& make) {
  { make(0.0) } -> std::same_as<Problem<double>>;
  { make(Mpfr(0)) } -> std::same_as<Problem<Mpfr>>;
};

/// The arguments of TimeGrid::steps_of(), for any precision.
struct Steps {
  std::int64_t count;
  Decimal dt;
  Decimal start = 0;

  template <Real T>
  [[nodiscard]] TimeGrid<T> grid() const {
    return TimeGrid<T>::steps_of(count, dt, start);
  }
};

/// One rung of the precision ladder, in logarithms to base 10.
struct Rung {
  double log_epsilon;
  std::vector<double> log_errors;  ///< In the order of error_monitors().
};

/// The largest errors at each precision. Those that follow ε down are round-off; the rest are the
/// method's own.
template <ProblemFactory Factory>
std::vector<Rung> precision_ladder(const Factory& make, const Scheme& scheme, const Steps& steps,
                                   const std::vector<PrecisionChoice>& precisions) {
  std::vector<Rung> ladder;
  ladder.reserve(precisions.size());
  for (const PrecisionChoice& precision : precisions) {
    ladder.push_back(precision.visit([&]<Real T>(const T& zero) {
      const Problem<T> problem = make(zero);
      Rung rung{log10_of(epsilon<T>()), {}};
      for (const ErrorMonitor<T>& monitor :
           max_errors(*make_integrator(problem.system, scheme), problem, steps.grid<T>())) {
        rung.log_errors.push_back(log10_of(monitor.max_error()));
      }
      return rung;
    }));
  }
  return ladder;
}

/// The 2-norm of the error in a run's last state, and of each part with the others taken away.
struct ErrorBudget {
  Decimal total;
  Decimal truncation;  ///< From the finite step.
  Decimal solver;      ///< From the finite tolerance; zero if the solver runs to round-off.
  Decimal round_off;   ///< From the finite precision, that of the initial state included.
  Decimal reference;   ///< How far the stand-in for the exact solution moves if its step doubles.
  Decimal state;       ///< The norm of the last state, for scale.
};

/// Splits the error of a run in T, by shadow runs with 20 more digits.
template <Real T, ProblemFactory Factory>
ErrorBudget error_budget(const Factory& make, const Scheme& scheme, const Steps& steps) {
  const auto last_state = [&]<Real S>(const S& zero, const Scheme& variant, int refinement) {
    const Problem<S> problem = make(zero);
    const Steps finer{steps.count * refinement, S(steps.dt.as<S>() / refinement), steps.start};
    return integrate(problem.system, variant, problem.initial, finer.grid<S>(),
                     {.stop_on_energy_jump = false})
        .state;
  };
  Scheme solved = scheme;
  solved.tolerance = 0;
  const bool has_tolerance = !scheme.tolerance.is_zero();
  const Vector<T> run = last_state(T(0), scheme, 1);
  const Vector<T> solved_run = has_tolerance ? last_state(T(0), solved, 1) : run;

  const PrecisionScope scope(digits<T>() + detail::guard_digits);
  const Vector<Mpfr> shadow = last_state(Mpfr(0), solved, 1);
  const Vector<Mpfr> stopped_early = has_tolerance ? last_state(Mpfr(0), scheme, 1) : shadow;
  const Scheme best{.method = Method::gauss,
                    .order = std::clamp(scheme.order + 4, 12, detail::highest_gauss_order)};
  const Vector<Mpfr> exact = last_state(Mpfr(0), best, 2);
  return {.total = (convert_all<Mpfr>(run) - exact).norm(),
          .truncation = (shadow - exact).norm(),
          .solver = (stopped_early - shadow).norm(),
          .round_off = (convert_all<Mpfr>(solved_run) - shadow).norm(),
          .reference = (last_state(Mpfr(0), best, 1) - exact).norm(),
          .state = exact.norm()};
}

}  // namespace semiex
