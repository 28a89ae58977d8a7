#pragma once

// Measurements that run one problem at several precisions.

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <string>
#include <utility>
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

namespace detail {

/// With each step cut into so many.
template <Real T>
Vector<T> last_state(const Problem<T>& problem, const Scheme& scheme, const Steps& steps,
                     int cuts = 1) {
  const Steps finer{steps.count * cuts, T(steps.dt.as<T>() / cuts), steps.start};
  return integrate(problem.system, scheme, problem.initial, finer.grid<T>(),
                   {.stop_on_energy_jump = false})
      .state;
}

/// Gauss–Legendre at some step, and at half of it. It may need a smaller one than an explicit
/// method.
template <Real T>
std::pair<Vector<T>, Vector<T>> reference_states(const Problem<T>& problem, int order,
                                                 const Steps& steps) {
  constexpr int most_cuts = 64;
  const Scheme best{.method = Method::gauss,
                    .order = std::clamp(order + 4, 12, highest_gauss_order)};
  for (int cuts = 1;; cuts *= 4) {
    try {
      return {last_state(problem, best, steps, cuts), last_state(problem, best, steps, 2 * cuts)};
    } catch (const IntegrationError& error) {
      if (cuts == most_cuts) {
        const T time = error.time().as<T>();
        Vector<T> z(problem.initial.size());
        std::ranges::transform(error.last_state(), z.data(), &Decimal::as<T>);
        throw IntegrationError(
            "the reference solution cannot be continued even at dt/" + std::to_string(cuts) +
                ", as at a collision",
            time, 1 + static_cast<std::int64_t>(T((time - steps.start.as<T>()) / steps.dt.as<T>())),
            not_a_number<T>(), z);
      }
    }
  }
}

/// The last states that a run in a lower precision is compared with.
template <Real T>
struct Shadows {
  Vector<T> solved;  // To round-off.
  Vector<T> stopped_early;
  Vector<T> coarse;
  Vector<T> exact;
};

template <Real T>
Shadows<T> shadow_runs(const Problem<T>& problem, const Scheme& scheme, const Steps& steps) {
  Scheme solved = scheme;
  solved.tolerance = 0;
  const Vector<T> shadow = last_state(problem, solved, steps);
  const Vector<T> stopped_early =
      scheme.tolerance.is_zero() ? shadow : last_state(problem, scheme, steps);
  const auto [coarse, exact] = reference_states(problem, scheme.order, steps);
  return {shadow, stopped_early, coarse, exact};
}

}  // namespace detail

/// Splits the error of a run in T, by shadow runs with 20 more digits.
template <Real T, ProblemFactory Factory>
ErrorBudget error_budget(const Factory& make, const Scheme& scheme, const Steps& steps) {
  using detail::last_state;
  Scheme solved = scheme;
  solved.tolerance = 0;
  const bool has_tolerance = !scheme.tolerance.is_zero();
  const Problem<T> problem = make(T(0));
  const Vector<T> run = last_state(problem, scheme, steps);
  const Vector<T> solved_run = has_tolerance ? last_state(problem, solved, steps) : run;

  const PrecisionScope scope(digits<T>() + detail::guard_digits);
  const auto [shadow, stopped_early, coarse, exact] =
      detail::shadow_runs(make(Mpfr(0)), scheme, steps);
  const auto distance = [](const Vector<Mpfr>& a, const Vector<Mpfr>& b) { return (a - b).norm(); };
  return {.total = distance(convert_all<Mpfr>(run), exact),
          .truncation = distance(shadow, exact),
          .solver = distance(stopped_early, shadow),
          .round_off = distance(convert_all<Mpfr>(solved_run), shadow),
          .reference = distance(coarse, exact),
          .state = exact.norm()};
}

}  // namespace semiex
