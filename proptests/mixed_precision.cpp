// What makes wide numbers quick changes their cost, and not their results.

#include "support.hpp"

namespace semiex::properties {
namespace {

/// Calls `check(T{})` in one scalar that is wider than double.
template <class Check>
void in_a_wide_precision(Trial& trial, Check check) {
  const std::array choices{in_long_double, in_double_double, in_quad,
                           PrecisionChoice::of_digits(20 + trial.below(60))};
  const PrecisionChoice precision = choices.at(trial.below(choices.size()));
  trial.note("in " + precision.name());
  precision.visit([&]<Real T>(const T& zero) {
    if constexpr (!std::same_as<T, double>) {
      check(zero);
    }
  });
}

template <Real T>
RunResult<T> two_steps(const RandomHamiltonian& drawn, Scheme scheme, bool refine) {
  const Problem<T> problem = drawn.problem<T>();
  scheme.conventions.refine = refine;
  return integrate(problem.system, scheme, problem.initial,
                   TimeGrid<T>::steps_of(2, drawn.grid<double>().dt()));
}

Scheme draw_refined(Trial& trial) {
  return trial.below(3) == 0 ? Scheme{.order = 2}
                             : Scheme{.method = Method::gauss, .order = 2 + 2 * trial.below(12)};
}

void solves_the_same_equations(Trial& trial) {
  const RandomHamiltonian drawn = trial.hamiltonian();
  const Scheme scheme = draw_refined(trial);
  in_a_wide_precision(trial, [&]<Real T>(const T&) {
    require(agreement(two_steps<T>(drawn, scheme, true).state,
                      two_steps<T>(drawn, scheme, false).state, drawn.ulps()),
            "the steps of the plain iteration, by " + full_name(scheme));
  });
}

/// At 12 digits a round, and one more to confirm; the plain iteration takes 15 or more.
void gains_twelve_digits_a_round(Trial& trial) {
  const RandomHamiltonian drawn = trial.hamiltonian();
  const Scheme scheme = draw_refined(trial);
  const PrecisionScope scope(mpfr_digits);
  const int rounds = mpfr_digits / 12 + (scheme.method == Method::gauss ? 0 : 4);
  trial.witness(two_steps<Mpfr>(drawn, scheme, true).work.iterations_per_step() <= rounds);
}

void double_double_is_as_exact(Trial& trial) {
  const RandomHamiltonian drawn = trial.hamiltonian();
  const Scheme scheme = draw_scheme(trial, draw_method(trial));
  const Vector<DoubleDouble> z = two_steps<DoubleDouble>(drawn, scheme, true).state;
  require(agreement(z, convert_all<DoubleDouble>(two_steps<Quad>(drawn, scheme, true).state),
                    drawn.ulps()),
          "the steps of quad, by " + full_name(scheme));
  if (scheme.method == Method::gauss || scheme.method == Method::semiexplicit) {
    for (const Check<DoubleDouble>& kept : preservation<DoubleDouble>(drawn, scheme)) {
      require(kept, "every invariant to be kept by " + full_name(scheme));
    }
  }
}

}  // namespace

std::vector<Property> mixed_precision_properties() {
  return {{"MixedPrecision.SolvesTheSameEquations", Kind::numerical, solves_the_same_equations},
          {"MixedPrecision.GainsTwelveDigitsARound", Kind::refutation, gains_twelve_digits_a_round},
          {"DoubleDouble.IsAsExactAsQuad", Kind::numerical, double_double_is_as_exact}};
}

}  // namespace semiex::properties
