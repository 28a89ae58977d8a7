#pragma once

// Stands in for the functions that take a ProblemFactory where MPFR is missing, so that the
// compiler says why.

#include "semiex/method/scheme.hpp"
#include "semiex/run/chosen_steps.hpp"
#include "semiex/run/run_record.hpp"
#include "semiex/run/time_grid.hpp"

namespace semiex {
namespace detail {

template <class Factory>
struct NeedsMpfr {
  static_assert(sizeof(Factory) == 0,
                "This needs MPFR. Install it and link to the CMake target semiex::semiex, or "
                "compile with -DSEMIEX_HAS_MPFR and link with -lmpfr -lgmp.");
};

}  // namespace detail

template <Real T, class Factory>
auto error_budget(const Factory& /*make*/, const Scheme& /*scheme*/, const Steps& /*steps*/) {
  return detail::NeedsMpfr<Factory>();
}

template <Real T, class Factory, class AnySteps = Steps>
auto error_budgets(const Factory& /*make*/, const Scheme& /*scheme*/, const AnySteps& /*steps*/) {
  return detail::NeedsMpfr<Factory>();
}

template <std::invocable<double> Factory>
auto estimate_error(const Factory& /*make*/, const RunRecord& /*record*/, double /*seconds*/ = 0) {
  return detail::NeedsMpfr<Factory>();
}

template <class Factory, class Goal = int>
auto integrate_to_digits(const Factory& /*make*/, const ChosenSteps& /*steps*/,
                         std::initializer_list<Goal> /*goal*/) {
  return detail::NeedsMpfr<Factory>();
}

template <class Factory, class... Precisions>
auto precision_ladder(const Factory& /*make*/, const Scheme& /*scheme*/, const Steps& /*steps*/,
                      const Precisions&... /*precisions*/) {
  return detail::NeedsMpfr<Factory>();
}

}  // namespace semiex
