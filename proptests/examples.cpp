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

template <Real T>
void require_invariants(const Problem<T>& problem, const Vector<T>& z) {
  // A central difference of a quadratic is exact, whatever the step.
  const Vector<T> f = problem.system.vector_field(z);
  for (const Observable<T>& invariant : problem.invariants) {
    require(
        detail::at_most<T>(abs(invariant.value(z + f, 0) - invariant.value(z - f, 0)),
                           default_ulps * epsilon<T>() * (1 + z.squaredNorm() + f.squaredNorm())),
        invariant.name + " to be an invariant");
  }
}

/// That H and the invariants have these values at z, where their terms have this size.
template <Real T>
void require_values(const Problem<T>& problem, const Vector<T>& z, const Vector<T>& printed,
                    const T& size) {
  std::vector<Observable<T>> all = problem.invariants;
  all.insert(all.begin(), energy_of(problem.system));
  require(std::ssize(all) == printed.size(), "the invariants that the paper names");
  for (Index k = 0; k < printed.size(); ++k) {
    require(detail::at_most<T>(abs(all[k].value(z, 0) - printed[k]),
                               default_ulps * epsilon<T>() * size),
            all[k].name + " as printed");
  }
}

template <Real T>
void require_test_case(Trial& trial) {
  const Problem<T> problem = test_case<T>();
  const Vector<T> z = T(2) * from_rationals<T>(trial.point(4));
  const T f = (2 * z[0] - 3 * z[2]) / 10;
  const T g = (z[1] * z[1] + 2 * z[3] * z[3]) / 4;
  require_values<T>(problem, z, Vector<T>{{exp(f) * sin(g), f, g}}, 1 + z.squaredNorm());
  require_invariants(problem, z);

  require(agreement(test_case_solution(z, T(0)), z, default_ulps), "the closed form to start at z");
  const T t = detail::from_rational<T>(10 * trial.coordinate());
  const T h = cbrt(epsilon<T>());
  const Vector<T> slope =
      (test_case_solution<T>(z, t + h) - test_case_solution<T>(z, t - h)) / (2 * h);
  require(detail::at_most<T>((slope - problem.system.vector_field(test_case_solution(z, t))).norm(),
                             default_ulps * h * h * (1 + abs(t))),
          "the closed form to solve the equations");
}

template <Real T>
void require_vortices(Trial& trial) {
  const Index n = 2 + trial.below(20);  // From 16 on, double sums in vector lanes.
  const Vector<T> gamma = T(2) * from_rationals<T>(trial.point(n));
  const Vector<T> y = from_rationals<T>(trial.point(n));
  Vector<T> x = from_rationals<T>(trial.point(n)) / T(4);
  for (Index i = 0; i < n; ++i) {
    x[i] += T(i);  // Apart.
  }
  T energy(0);
  Vector<T> u = Vector<T>::Zero(n);
  Vector<T> v = u;
  for (Index pair = 0; pair < n * n; ++pair) {
    if (const Index i = pair / n, j = pair % n; i != j) {
      const T squared = detail::square<T>(x[i] - x[j]) + detail::square<T>(y[i] - y[j]);
      energy -= gamma[i] * gamma[j] * log(squared) / (8 * pi<T>());  // Each pair comes twice.
      u[i] -= gamma[j] * (y[i] - y[j]) / (2 * pi<T>() * squared);
      v[i] += gamma[j] * (x[i] - x[j]) / (2 * pi<T>() * squared);
    }
  }
  const Problem<T> problem = vortices<T>(gamma, x, y);
  const Vector<T> roots = gamma.cwiseAbs().cwiseSqrt();
  Vector<T> canonical(2 * n);
  canonical << roots.cwiseProduct(x), gamma.cwiseQuotient(roots).cwiseProduct(y);
  require(agreement(problem.initial, canonical, default_ulps), "(q, p) = (√|Γ| x, sgn(Γ) √|Γ| y)");
  // The change to canonical variables is linear, so it takes velocities along too.
  require(agreement(problem.system.vector_field(problem.initial), vortices<T>(gamma, u, v).initial,
                    default_ulps * static_cast<double>(n)),
          "the printed equations of motion");
  require_values<T>(
      problem, problem.initial,
      Vector<T>{{energy, gamma.dot(x), gamma.dot(y), gamma.dot(x.cwiseAbs2() + y.cwiseAbs2())}},
      T(n * n) + canonical.squaredNorm());
  require_invariants(problem, problem.initial);
}

void test_case_is_solved(Trial& trial) {
  in_two_precisions(trial, [&]<Real T>(const T&) { require_test_case<T>(trial); });
}

void vortices_move_as_printed(Trial& trial) {
  in_two_precisions(trial, [&]<Real T>(const T&) { require_vortices<T>(trial); });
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
