// Theorem 1, Remark 2 and Lemma 12 for the integrators that users run.

#include "runge_kutta.hpp"
#include "semiex/analysis/invariance.hpp"
#include "semiex/analysis/structure.hpp"
#include "support.hpp"

namespace semiex::properties {
namespace {

template <Real T>
void require_kept(const RandomHamiltonian& drawn, const std::vector<Scheme>& schemes) {
  const Problem<T> problem = drawn.problem<T>();
  for (const Scheme& scheme : schemes) {
    for (const Check<T>& check : check_preserved(*make_integrator(problem.system, scheme), problem,
                                                 drawn.grid<T>(), drawn.ulps())) {
      require(check, full_name(scheme) + " to keep every invariant");
    }
  }
}

std::vector<Scheme> with_both_solvers(std::vector<Scheme> schemes) {
  for (std::size_t k = 0, count = schemes.size(); k < count; ++k) {
    schemes.push_back(schemes[k]);
    schemes.back().solver = Solver::broyden;
  }
  return schemes;
}

void strang_step_keeps_invariants(Trial& trial) {
  const RandomHamiltonian drawn = trial.hamiltonian();
  const auto schemes =
      with_both_solvers({{.order = 2}, {.order = 2, .conventions = Conventions::as_published()}});
  require_kept<double>(drawn, schemes);
  const Scheme one = schemes[trial.below(std::ssize(schemes))];
  in_each_precision([&]<Real T>(const T&) { require_kept<T>(drawn, {one}); });
}

/// All of them in double, and one in the slower precisions.
void compositions_keep_invariants(Trial& trial) {
  const RandomHamiltonian drawn = trial.hamiltonian();
  require_kept<double>(drawn,
                       with_both_solvers(detail::every_composition(Method::semiexplicit, 0)));
  const Scheme scheme = draw_scheme(trial, Method::semiexplicit);
  in_two_precisions(trial, [&]<Real T>(const T&) { require_kept<T>(drawn, {scheme}); });
}

/// The paper's proof takes Q to be homogeneous, so it does not cover this.
void sum_is_kept(Trial& trial) {
  const RandomHamiltonian drawn = trial.hamiltonian(Symmetry::quadratic_plus_linear);
  in_two_precisions(trial, [&]<Real T>(const T&) { require_kept<T>(drawn, {{.order = 2}}); });
}

/// On a bounded orbit, with round-off allowed to add up only like a random walk.
void long_runs_do_not_drift(Trial& trial) {
  constexpr std::int64_t steps = 1024;
  const RandomHamiltonian drawn = trial.hamiltonian(Symmetry::definite, steps);
  Scheme scheme{.method = trial.one_of({Method::semiexplicit, Method::semiexplicit, Method::gauss}),
                .order = trial.one_of({2, 4})};
  scheme.solver = trial.coin() ? Solver::broyden : Solver::simplified_newton;
  scheme.conventions = trial.coin() ? Conventions::as_published() : Conventions{};
  const Problem<double> problem = drawn.problem<double>();
  const auto integrator = make_integrator(problem.system, scheme);
  require(check_preserved(*integrator, problem, drawn.grid<double>(),
                          drawn.ulps() / std::sqrt(double{steps}))
              .front(),
          full_name(scheme) + " to keep Q");
  require(integrator->work().steps == steps, "every step to be taken");
}

void gauss_keeps_invariants(Trial& trial) {
  const RandomHamiltonian drawn = trial.hamiltonian();
  const Scheme scheme = draw_scheme(trial, Method::gauss);
  in_two_precisions(trial, [&]<Real T>(const T&) { require_kept<T>(drawn, {scheme}); });
}

template <Real T>
void require_lifts_kept(Trial& trial, const RandomHamiltonian& drawn, const Scheme& scheme) {
  const Problem<T> problem = drawn.problem<T>();
  const TimeGrid<T> grid = drawn.grid<T>();
  const ExtendedState<T> start = draw_near_subspace(trial, problem.initial);
  const auto integrator = make_extended_integrator(problem.system, scheme);
  integrator->start_extended(start, grid.dt());
  for (std::int64_t n = 0; n < grid.steps(); ++n) {
    integrator->step(grid.time(n));
  }
  const Vector<T> before = start.zeta();
  const Vector<T> after = integrator->extended_state().zeta();
  const T size = before.norm() + after.norm();
  for (const ExactInvariant& invariant : trial.exact().invariants()) {
    const auto quadratic = lift(QuadraticInvariant<T>{from_rationals<T>(invariant.kappa)});
    const auto linear = lift(LinearInvariant<T>{from_rationals<T>(invariant.a)});
    require(detail::at_most<T>(
                abs(quadratic(after) + linear(after) - quadratic(before) - linear(before)),
                T(drawn.ulps()) * epsilon<T>() * size *
                    (quadratic.kappa.norm() * size + linear.a.norm())),
            full_name(scheme) + " to keep every lift");
  }
}

void lifts_are_kept(Trial& trial, Method method, Symmetry symmetry) {
  const RandomHamiltonian drawn = trial.hamiltonian(symmetry);
  const Scheme scheme = draw_scheme(trial, method);
  in_two_precisions(trial, [&]<Real T>(const T&) { require_lifts_kept<T>(trial, drawn, scheme); });
}

void tableau_is_symplectic(Trial& trial) {
  const RungeKutta<Rational> strang({Rational(1, 2), Rational(1, 2)});
  ExactMatrix eighths(3, 3);
  eighths << 1, -2, 1, 3, 2, -1, 1, 6, 1;
  require(8 * strang.a == eighths && 8 * strang.b == ExactVector{{2, 4, 2}}, "McLachlan's tableau");

  const ExactVector alphas = trial.point(2 + 2 * Index{trial.below(6)});
  const RungeKutta<Rational> any({alphas.begin(), alphas.end()});
  const ExactMatrix weighted = any.b.asDiagonal() * any.a;
  require(weighted + weighted.transpose() == product(any.b, any.b.transpose()),
          "bᵢaᵢⱼ + bⱼaⱼᵢ = bᵢbⱼ");
}

void step_equals_runge_kutta(Trial& trial) {
  const RandomHamiltonian drawn = trial.hamiltonian();
  const Scheme scheme = draw_scheme(trial, Method::semiexplicit);
  in_two_precisions(trial, [&]<Real T>(const T&) {
    const Problem<T> problem = drawn.problem<T>();
    const T dt = drawn.grid<T>().dt() / 2;  // The tableau's sweeps contract less well.
    const RungeKutta<T> tableau(detail::composition_weights<T>(scheme));
    require(agreement(detail::one_step(*make_integrator(problem.system, scheme), problem.initial,
                                       dt, T(0)),
                      tableau.step(problem.system, problem.initial, dt), drawn.ulps()),
            "the step of the Runge–Kutta form");
  });
}

}  // namespace

std::vector<Property> theorem_properties() {
  return {
      {"Theorem1.StrangStep", Kind::numerical, strang_step_keeps_invariants},
      {"Theorem1.ThousandSteps", Kind::numerical, long_runs_do_not_drift},
      {"Theorem1.QuadraticPlusLinear", Kind::numerical, sum_is_kept},
      {"Theorem1.TableauIsSymplectic", Kind::exact, tableau_is_symplectic},
      {"Theorem1.StepEqualsRungeKutta", Kind::numerical, step_equals_runge_kutta},
      {"Remark2.EveryComposition", Kind::numerical, compositions_keep_invariants},
      {"Gauss.KeepsInvariants", Kind::numerical, gauss_keeps_invariants},
      {"Lemma12.ManySteps", Kind::numerical,
       [](Trial& trial) { lifts_are_kept(trial, Method::pihajoki, detail::draw_symmetry(trial)); }},
      {"AppendixB.TaoKeepsLiftOverManySteps", Kind::numerical, [](Trial& trial) {
         lifts_are_kept(trial, Method::tao,
                        trial.one_of({Symmetry::commuting_with_j, Symmetry::linear}));
       }}};
}

}  // namespace semiex::properties
