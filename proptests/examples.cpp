// The paper's examples at random sizes and states, against their formulas as printed.

#include "support.hpp"

namespace semiex::properties {
namespace {

Rational printed_nls_energy(const ExactVector& q, const ExactVector& p) {
  using detail::square;
  Rational energy = 0;
  for (Index i = 0; i < q.size(); ++i) {
    energy += square<Rational>(square(q[i]) + square(p[i])) / 4;
  }
  for (Index i = 1; i < q.size(); ++i) {
    energy -= square<Rational>(p[i - 1] * p[i]) + square<Rational>(q[i - 1] * q[i]) -
              square<Rational>(q[i - 1] * p[i]) - square<Rational>(p[i - 1] * q[i]) +
              4 * p[i - 1] * p[i] * q[i - 1] * q[i];
  }
  return energy;
}

void nls_is_rotation_symmetric(Trial& trial) {
  const Index d = 1 + trial.below(8);
  const System<Rational> chain(detail::Nls{}, d);
  const ExactVector q = trial.point(d);
  const ExactVector p = trial.point(d);
  const auto [cosine, sine] = trial.angle();
  ExactVector z(2 * d);
  z << cosine * q - sine * p, sine * q + cosine * p;
  require(chain.energy(z) == printed_nls_energy(q, p), "H at the rotated state to be H as printed");
}

void nls_keeps_its_mass(Trial& trial) {
  const Index d = 1 + trial.below(8);
  const System<Rational> chain(detail::Nls{}, d);
  const System<Rational> differentiated([](auto z) { return detail::Nls::energy(z); }, d);
  const ExactVector z = trial.point(2 * d);
  require(chain.vector_field(z) == differentiated.vector_field(z), "f = J∇H");
  require(z.dot(chain.vector_field(z)) == 0, "{Σ(q² + p²), H} = 0");
}

void nls_lift_is_a_dot_product(Trial& trial) {
  const Index d = 1 + trial.below(8);
  const ExactInvariant mass{2 * ExactMatrix::Identity(2 * d, 2 * d), ExactVector::Zero(2 * d), {}};
  const System<Rational> chain(detail::Nls{}, d);
  const ExactPoint point = draw_off_subspace(trial, d);
  require(lifted_value(mass, point) == point.eta.dot(point.xi), "Q̂ = ηᵀξ");
  require(lifted_bracket(mass, extended_system(chain), point) == 0, "Q̂ to be an invariant");
  require(lifted_bracket(mass, tao_system(chain, 100), point) == 0,
          "Q̂ to be one of Tao's system too");
}

void require_invariants(const Problem<Quad>& problem, const Vector<Quad>& z) {
  // A central difference of a quadratic is exact, whatever the step.
  const Vector<Quad> f = problem.system.vector_field(z);
  for (const Observable<Quad>& invariant : problem.invariants) {
    require(detail::at_most<Quad>(
                abs(invariant.value(z + f, 0) - invariant.value(z - f, 0)),
                default_ulps * epsilon<Quad>() * (1 + z.squaredNorm() + f.squaredNorm())),
            invariant.name + " to be an invariant");
  }
}

void test_case_is_solved(Trial& trial) {
  const Problem<Quad> problem = test_case<Quad>();
  const Vector<Quad> z = 2 * from_rationals<Quad>(trial.point(4));
  require_invariants(problem, z);
  const Quad t = detail::from_rational<Quad>(10 * trial.coordinate());
  const Quad h = cbrt(epsilon<Quad>());
  const Vector<Quad> slope =
      (test_case_solution(z, t + h) - test_case_solution(z, t - h)) / (2 * h);
  require(
      detail::at_most<Quad>((slope - problem.system.vector_field(test_case_solution(z, t))).norm(),
                            default_ulps * h * h * (1 + abs(t))),
      "the closed form to solve the equations");
}

void vortices_move_as_printed(Trial& trial) {
  const Index n = 2 + trial.below(7);
  const Vector<Quad> circulations = 2 * from_rationals<Quad>(trial.point(n));
  const Vector<Quad> y = from_rationals<Quad>(trial.point(n));
  Vector<Quad> x = from_rationals<Quad>(trial.point(n)) / Quad(4);
  for (Index i = 0; i < n; ++i) {
    x[i] += i;  // Apart.
  }
  Vector<Quad> u = Vector<Quad>::Zero(n);
  Vector<Quad> v = u;
  for (Index pair = 0; pair < n * n; ++pair) {
    if (const Index i = pair / n, j = pair % n; i != j) {
      const Quad weight =
          circulations[j] / (2 * pi<Quad>() * (pow(x[i] - x[j], 2) + pow(y[i] - y[j], 2)));
      u[i] -= weight * (y[i] - y[j]);
      v[i] += weight * (x[i] - x[j]);
    }
  }
  const Problem<Quad> problem = vortices<Quad>(circulations, x, y);
  const Vector<Quad> roots = circulations.cwiseAbs().cwiseSqrt();
  Vector<Quad> canonical(2 * n);
  canonical << roots.cwiseProduct(x), circulations.cwiseQuotient(roots).cwiseProduct(y);
  require(agreement(problem.initial, canonical, default_ulps), "(q, p) = (√|Γ| x, sgn(Γ) √|Γ| y)");
  // The change to canonical variables is linear, so it takes velocities along too.
  require(
      agreement(problem.system.vector_field(problem.initial),
                vortices<Quad>(circulations, u, v).initial, default_ulps * static_cast<double>(n)),
      "the printed equations of motion");
  require_invariants(problem, problem.initial);
}

}  // namespace

std::vector<Property> example_properties() {
  return {{"Example4.NlsIsRotationSymmetric", Kind::exact, nls_is_rotation_symmetric},
          {"Example5.NlsKeepsItsMass", Kind::exact, nls_keeps_its_mass},
          {"Example11.NlsLiftIsADotProduct", Kind::exact, nls_lift_is_a_dot_product},
          {"Example14.TestCaseIsSolved", Kind::numerical, test_case_is_solved},
          {"Example15.VorticesMoveAsPrinted", Kind::numerical, vortices_move_as_printed}};
}

}  // namespace semiex::properties
