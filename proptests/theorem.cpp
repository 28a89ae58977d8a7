// Theorem 1, Remark 2 and Lemma 12 for the integrators that users run.

#include "runge_kutta.hpp"
#include "semiex/analysis/invariance.hpp"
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
  require_kept<double>(drawn, with_both_solvers(compositions_of(Method::semiexplicit)));
  const Scheme scheme = draw_scheme(trial, Method::semiexplicit);
  in_two_precisions(trial, [&]<Real T>(const T&) { require_kept<T>(drawn, {scheme}); });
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
  // Close enough to N that the step is still safe.
  const Vector<T> apart = from_rationals<T>(trial.point(problem.initial.size())) / T(1000);
  const ExtendedState<T> start{problem.initial + apart, problem.initial - apart};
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
  const Problem<Quad> problem = drawn.problem<Quad>();
  const Quad dt = drawn.grid<Quad>().dt() / 2;
  const auto integrator = make_integrator(problem.system, scheme);
  integrator->start(problem.initial, dt);
  integrator->step(0);
  const RungeKutta<Quad> tableau(detail::composition_weights<Quad>(scheme));
  require(agreement(integrator->state(), tableau.step(problem.system, problem.initial, dt),
                    drawn.ulps()),
          "the step of the Runge–Kutta form");
}

/// Steps 1 to 6 of §1.2 as printed, with A and μ, from the library's ν.
void step_is_the_symmetric_projection(Trial& trial) {
  const RandomHamiltonian drawn = trial.hamiltonian();
  Scheme scheme = draw_scheme(trial, Method::semiexplicit);
  const Problem<Quad> problem = drawn.problem<Quad>();
  const Index d = problem.system.degrees_of_freedom();
  const Quad dt = drawn.grid<Quad>().dt();
  const auto semiexplicit = make_extended_integrator(problem.system, scheme);
  semiexplicit->start(problem.initial, dt);
  semiexplicit->step(0);

  Vector<Quad> mu = semiexplicit->shift();
  mu.tail(d) *= Quad(-1);
  const Vector<Quad> shift = constraint_matrix<Quad>(d).transpose().lazyProduct(mu);
  scheme.method = Method::pihajoki;
  const auto pihajoki = make_extended_integrator(problem.system, scheme);
  pihajoki->start_extended(
      ExtendedState<Quad>::from_zeta(ExtendedState<Quad>{problem.initial, problem.initial}.zeta() +
                                     shift),
      dt);
  pihajoki->step(0);
  require(agreement<Quad>(pihajoki->extended_state().zeta() + shift,
                          ExtendedState<Quad>{semiexplicit->state(), semiexplicit->state()}.zeta(),
                          drawn.ulps()),
          "Φ̂(ζ + Aᵀμ) + Aᵀμ to be the next state, on N");
}

}  // namespace

std::vector<Property> theorem_properties() {
  return {
      {"Theorem1.StrangStep", Kind::numerical, strang_step_keeps_invariants},
      {"Theorem1.TableauIsSymplectic", Kind::exact, tableau_is_symplectic},
      {"Theorem1.StepEqualsRungeKutta", Kind::numerical, step_equals_runge_kutta},
      {"Section1.StepIsTheSymmetricProjection", Kind::numerical, step_is_the_symmetric_projection},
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
