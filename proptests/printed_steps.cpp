// The integrators that users run are the ones in the paper, and not just others of the same order.

#include <map>

#include "printed_method.hpp"
#include "support.hpp"

namespace semiex::properties {
namespace {

/// The plain implementation rounds the whole state in each flow.
template <Real T>
Check<T> agreement_with_printed(const Vector<T>& ours, const Vector<T>& printed,
                                const RandomHamiltonian& drawn, const Work& work) {
  return agreement(ours, printed, drawn.ulps() + static_cast<double>(work.evaluations));
}

template <Real T>
Vector<T> on_subspace(const Vector<T>& z) {
  return ExtendedState<T>{z, z}.zeta();
}

void explicit_steps_are_as_printed(Trial& trial) {
  const RandomHamiltonian drawn = trial.hamiltonian();
  Scheme scheme = draw_scheme(
      trial, trial.one_of({Method::pihajoki, Method::tao, Method::midpoint_projection}));
  if (scheme.composition == Composition::triple_jump && scheme.order == 8 && trial.coin()) {
    scheme.order = 10;
    trial.note("The order is raised to 10.");
  }
  in_two_precisions(trial, [&]<Real T>(const T&) {
    const Problem<T> problem = drawn.problem<T>();
    const T dt = drawn.grid<T>().dt();
    const ExtendedState<T> start = draw_near_subspace(trial, problem.initial);
    const auto integrator = make_extended_integrator(problem.system, scheme);
    integrator->start_extended(start, dt);
    integrator->step(0);

    auto printed =
        ExtendedState<T>::from_zeta(PrintedMethod<T>(problem.system, scheme).map(start.zeta(), dt));
    if (scheme.method == Method::midpoint_projection) {
      printed.eta = (printed.eta + printed.xi) / T(2);
      printed.xi = printed.eta;
    }
    require(agreement_with_printed(integrator->extended_state().zeta(), printed.zeta(), drawn,
                                   integrator->work()),
            "the printed step");
    require(integrator->state() == integrator->extended_state().original(),
            "the state to be (q, p)");
  });
}

/// Steps 1 to 6 of §1.2, with μ from the library's ν.
void step_is_the_symmetric_projection(Trial& trial) {
  const RandomHamiltonian drawn = trial.hamiltonian();
  const Scheme scheme = draw_scheme(trial, Method::semiexplicit);
  in_two_precisions(trial, [&]<Real T>(const T&) {
    const Problem<T> problem = drawn.problem<T>();
    const T dt = drawn.grid<T>().dt();
    const auto integrator = make_extended_integrator(problem.system, scheme);
    integrator->start(problem.initial, dt);
    integrator->step(0);
    Vector<T> mu = integrator->shift();
    mu.tail(mu.size() / 2) *= T(-1);
    const PrintedMethod<T> printed(problem.system, scheme);
    require(agreement_with_printed(on_subspace(integrator->state()),
                                   printed.shifted_map(on_subspace(problem.initial), mu, dt), drawn,
                                   integrator->work()),
            "Φ̂(ζ + Aᵀμ) + Aᵀμ to be the next state, on N");
  });
}

/// Simplified Newton from μ = 0, until ‖r‖ ≤ ε for r = Aζ/4. Adds to the count of iterations.
ExtendedState<Quad> solve_as_printed(const PrintedMethod<Quad>& printed, const Vector<Quad>& zeta,
                                     const Quad& dt, const Quad& tolerance,
                                     std::int64_t& iterations) {
  constexpr int most_iterations = 100;
  const Matrix<Quad> a = constraint_matrix<Quad>(zeta.size() / 4);
  Vector<Quad> mu = Vector<Quad>::Zero(a.rows());
  for (int k = 0; k < most_iterations; ++k) {
    ++iterations;
    const Vector<Quad> next = printed.shifted_map(zeta, mu, dt);
    const Vector<Quad> residual = a.lazyProduct(next) / Quad(4);
    if (residual.norm() <= tolerance) {
      return ExtendedState<Quad>::from_zeta(next);
    }
    mu -= residual;
  }
  throw Violation("the printed iteration does not converge");
}

/// The counts of Tables 2 and 3 rest on this: the same iterate, and the same end to each step. In
/// quad the defect that a tolerance leaves stands far above round-off.
void iteration_is_as_published(Trial& trial) {
  const RandomHamiltonian drawn = trial.hamiltonian();
  const Ending ending = trial.one_of({Ending::carry_both, Ending::reset, Ending::mean});
  Scheme scheme{.order = trial.one_of({2, 4, 6}),
                .tolerance = "1e-" + std::to_string(6 + trial.below(12)),
                .conventions = Conventions::as_published()};
  scheme.conventions.ending = ending;
  trial.note(full_name(scheme) + ", ε = " + detail::brief(scheme.tolerance.as<Quad>()));
  const Problem<Quad> problem = drawn.problem<Quad>();
  const Quad dt = drawn.grid<Quad>().dt();
  const PrintedMethod<Quad> printed(problem.system, scheme);
  const auto integrator = make_extended_integrator(problem.system, scheme);
  integrator->start(problem.initial, dt);

  ExtendedState<Quad> point{problem.initial, problem.initial};
  std::int64_t iterations = 0;
  for (int n = 0; n < 3; ++n) {
    integrator->step(0);
    point = solve_as_printed(printed, point.zeta(), dt, scheme.tolerance.as<Quad>(), iterations);
    if (ending != Ending::carry_both) {
      const Vector<Quad> z = ending == Ending::reset
                                 ? point.original()
                                 : Vector<Quad>((point.eta + point.xi) / Quad(2));
      point = {z, z};
    }
    require(integrator->work().iterations == iterations, "as many iterations as printed");
    require(agreement_with_printed(integrator->extended_state().zeta(), point.zeta(), drawn,
                                   integrator->work()),
            "the same copies after the step");
  }
}

/// As the authors of each composition give them, and as the paper's tables take for granted.
std::int64_t published_stages(const Scheme& scheme) {
  using enum Composition;
  if (!scheme.composition) {
    return std::map<int, int>{{2, 1}, {4, 3}, {6, 7}}.at(scheme.order);
  }
  const std::map<std::pair<Composition, int>, int> stages{
      {{triple_jump, 4}, 3}, {{triple_jump, 6}, 9}, {{triple_jump, 8}, 27}, {{suzuki, 4}, 5},
      {{suzuki, 6}, 25},     {{yoshida, 6}, 7},     {{kahan_li, 6}, 9},     {{kahan_li, 8}, 17},
      {{blanes_moan, 4}, 6}, {{blanes_moan, 6}, 10}};
  return stages.at({*scheme.composition, scheme.order});
}

std::int64_t evaluations_in_an_iteration(const Scheme& scheme) {
  if (scheme.method == Method::gauss) {
    return scheme.order / 2;
  }
  const std::int64_t flows = scheme.method == Method::tao ? 4 : 3;
  return scheme.conventions.merge_flows ? (flows - 1) * published_stages(scheme) + 1
                                        : flows * published_stages(scheme);
}

/// The calls are counted from outside too. With its order, its s stages make a method
/// Gauss–Legendre.
void stages_are_as_published(Trial& trial) {
  struct Counting {
    System<double> system;
    std::int64_t* calls;

    [[nodiscard]] double energy(std::span<const double> z) const {
      return detail_evaluator(system).energy(0, z);
    }
    void vector_field(std::span<const double> z, std::span<double> f) const {
      ++*calls;
      detail_evaluator(system).vector_field(0, z, f);
    }
  };
  const RandomHamiltonian drawn = trial.hamiltonian();
  Scheme scheme = draw_scheme(trial, draw_method(trial));
  if (!scheme.conventions.merge_flows && scheme.order <= 6 && trial.coin()) {
    scheme.composition.reset();
    trial.note("The composition is left to the default.");
  }
  const Problem<double> problem = drawn.problem<double>();
  std::int64_t calls = 0;
  const auto integrator =
      make_integrator(System<double>(Counting{problem.system, &calls}, trial.exact().d()), scheme);
  integrator->start(problem.initial, drawn.grid<double>().dt());
  integrator->step(0);
  const Work& work = integrator->work();
  require(work.evaluations == calls, "each evaluation to be counted");
  require(calls == std::max<std::int64_t>(work.iterations, 1) * evaluations_in_an_iteration(scheme),
          "the published number of stages");
}

}  // namespace

std::vector<Property> printed_step_properties() {
  return {
      {"Section1.ExplicitStepsAreAsPrinted", Kind::numerical, explicit_steps_are_as_printed},
      {"Section1.StepIsTheSymmetricProjection", Kind::numerical, step_is_the_symmetric_projection},
      {"AppendixA.IterationIsAsPublished", Kind::numerical, iteration_is_as_published},
      {"AppendixA.StagesAreAsPublished", Kind::exact, stages_are_as_published}};
}

}  // namespace semiex::properties
