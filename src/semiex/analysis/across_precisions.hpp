#pragma once

// One problem at several precisions.

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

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

}  // namespace semiex
