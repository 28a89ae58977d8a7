// Symmetry, symplecticity and order; and that the options change the cost, but not the method.

#include "semiex/analysis/order.hpp"
#include "semiex/analysis/structure.hpp"
#include "support.hpp"

namespace semiex::properties {
namespace {

Scheme draw_implicit(Trial& trial) {
  return draw_scheme(trial, trial.coin() ? Method::gauss : Method::semiexplicit);
}

void symmetric(Trial& trial) {
  const RandomHamiltonian drawn = trial.hamiltonian();
  const Scheme scheme = draw_implicit(trial);
  in_each_precision([&]<Real T>(const T&) {
    const Problem<T> problem = drawn.problem<T>();
    require(check_symmetric(*make_integrator(problem.system, scheme), problem.initial,
                            drawn.grid<T>(), drawn.ulps()),
            "a step back to undo a step");
  });
}

void symplectic(Trial& trial) {
  const RandomHamiltonian drawn = trial.hamiltonian();
  const Scheme scheme = draw_implicit(trial);
  in_two_precisions(trial, [&]<Real T>(const T&) {
    const Problem<T> problem = drawn.problem<T>();
    require(
        check_symplectic(problem.system, scheme, problem.initial, drawn.grid<T>(), drawn.ulps()),
        "MᵀJM = J");
  });
}

void symplectic_when_extended(Trial& trial) {
  const RandomHamiltonian drawn = trial.hamiltonian();
  const Scheme scheme = draw_scheme(trial, trial.coin() ? Method::tao : Method::pihajoki);
  in_two_precisions(trial, [&]<Real T>(const T&) {
    const Problem<T> problem = drawn.problem<T>();
    require(
        check_symplectic(*make_extended_integrator(problem.system, scheme),
                         draw_near_subspace(trial, problem.initial), drawn.grid<T>(), drawn.ulps()),
        "MᵀĴM = Ĵ");
  });
}

void not_symplectic(Trial& trial, Method method) {
  const RandomHamiltonian drawn = trial.hamiltonian();
  const Problem<Quad> problem = drawn.problem<Quad>();
  trial.witness(
      is_refuted(check_symplectic(problem.system, {.method = method, .order = 2, .omega = 3},
                                  problem.initial, drawn.grid<Quad>(), drawn.ulps())));
}

/// H(z)/(1 + t).
struct Slowing {
  System<Mpfr> system;

  [[nodiscard]] Mpfr energy(const Mpfr& t, std::span<const Mpfr> z) const {
    return detail_evaluator(system).energy(t, z) / (1 + t);
  }
  void vector_field(const Mpfr& t, std::span<const Mpfr> z, std::span<Mpfr> f) const {
    detail_evaluator(system).vector_field(t, z, f);
    for (Mpfr& rate : f) {
      rate /= 1 + t;
    }
  }
};

/// So small a step that a coefficient wrong in its 26th digit would set the order.
void has_its_order(Trial& trial) {
  const RandomHamiltonian drawn = trial.hamiltonian();
  const Scheme scheme = draw_scheme(trial, draw_method(trial));
  const PrecisionScope scope(40 + 12 * scheme.order);
  Problem<Mpfr> problem = drawn.problem<Mpfr>();
  if (trial.coin()) {
    trial.note("H is divided by 1 + t.");
    problem.system = System<Mpfr>(Slowing{problem.system}, trial.exact().d());
  }
  const auto tiny = TimeGrid<Mpfr>::steps_of(1, ldexp(drawn.grid<Mpfr>().dt(), -20));
  const Check<Mpfr> order = check_order(*make_integrator(problem.system, scheme), scheme.order,
                                        problem.initial, tiny, drawn.ulps());
  assume(isfinite(order.measured), "a system on which the method is not exact");
  require(order, "the declared order");
}

/// The order shows that a method converges; this shows that it converges to the flow.
void is_consistent(Trial& trial) {
  const RandomHamiltonian drawn = trial.hamiltonian();
  const Scheme scheme = draw_scheme(trial, draw_method(trial));
  const PrecisionScope scope(2 * mpfr_digits);
  const Problem<Mpfr> problem = drawn.problem<Mpfr>();
  const Mpfr dt = sqrt(epsilon<Mpfr>()) * drawn.grid<Mpfr>().dt();
  const Vector<Mpfr> euler = problem.initial + dt * problem.system.vector_field(problem.initial);
  require(agreement(detail::one_step(*make_integrator(problem.system, scheme), problem.initial, dt,
                                     Mpfr(0)),
                    euler, drawn.ulps()),
          "a tiny step to be Euler's");
}

/// Tao's splitting approximates Tao's system, with the right sign and size of ω, from off N.
void tao_follows_its_system(Trial& trial) {
  const RandomHamiltonian drawn = trial.hamiltonian();
  const Scheme scheme = draw_scheme(trial, Method::tao);
  const Problem<Quad> problem = drawn.problem<Quad>();
  const Quad dt = sqrt(epsilon<Quad>()) * drawn.grid<Quad>().dt();
  const ExtendedState<Quad> start{
      problem.initial,
      problem.initial + from_rationals<Quad>(trial.point(problem.initial.size())) / Quad(100)};
  const auto integrator = make_extended_integrator(problem.system, scheme);
  integrator->start_extended(start, dt);
  integrator->step(0);
  const System<Quad> system = tao_system(problem.system, scheme.omega.value_or(0).as<Quad>());
  require(agreement<Quad>(integrator->extended_state().zeta(),
                          start.zeta() + dt * system.vector_field(start.zeta()), drawn.ulps()),
          "a tiny step to be Euler's for Tao's system");
}

void conventions_agree(Trial& trial) {
  const RandomHamiltonian drawn = trial.hamiltonian();
  Scheme tuned = draw_scheme(trial, draw_method(trial));
  Scheme published = tuned;
  tuned.conventions = {};
  published.conventions = Conventions::as_published();
  published.solver = Solver::simplified_newton;
  const auto last_state = [&]<Real T>(const T&, const Scheme& scheme) -> Vector<double> {
    const Problem<T> problem = drawn.problem<T>();
    return convert_all<double>(integrate(problem.system, scheme, problem.initial, drawn.grid<T>(),
                                         {.stop_on_energy_jump = false})
                                   .state);
  };
  // In long double, which has no vector lanes.
  const Vector<double> expected = last_state(0.0L, published);
  const double ulps = drawn.ulps() * static_cast<double>(drawn.grid<double>().steps());
  require(agreement(last_state(0.0, published), expected, ulps),
          "the same orbit in both precisions");
  require(agreement(last_state(0.0, tuned), expected, ulps),
          "the tuned orbit to be the published one");
}

}  // namespace

std::vector<Property> method_properties() {
  return {{"Structure.Symmetric", Kind::numerical, symmetric},
          {"Structure.Symplectic", Kind::numerical, symplectic},
          {"Structure.SymplecticWhenExtended", Kind::numerical, symplectic_when_extended},
          {"Structure.PihajokiIsNotSymplectic", Kind::refutation,
           [](Trial& trial) { not_symplectic(trial, Method::pihajoki); }},
          {"Structure.TaoIsNotSymplectic", Kind::refutation,
           [](Trial& trial) { not_symplectic(trial, Method::tao); }},
          {"Structure.MidpointIsNotSymplectic", Kind::refutation,
           [](Trial& trial) { not_symplectic(trial, Method::midpoint_projection); }},
          {"Methods.HaveTheirOrder", Kind::numerical, has_its_order},
          {"Methods.AreConsistent", Kind::numerical, is_consistent},
          {"Methods.TaoFollowsItsSystem", Kind::numerical, tao_follows_its_system},
          {"Methods.ConventionsAgree", Kind::numerical, conventions_agree}};
}

}  // namespace semiex::properties
