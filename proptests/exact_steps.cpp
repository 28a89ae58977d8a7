// Lemma 12 and Theorem 1 without round-off: the library's own flows, in rationals.

#include "support.hpp"

namespace semiex::properties {
namespace {

void lifts_are_kept_exactly(Trial& trial) {
  const SymmetricSystem system = trial.polynomial_system();
  const ExactPoint start = draw_off_subspace(trial, system.d());
  const ExactPoint end = exact_step(system, draw_splitting(trial, system, false), start);
  for (const ExactInvariant& invariant : system.invariants()) {
    require(lifted_value(invariant, end) == lifted_value(invariant, start), "the lift to be kept");
  }
}

/// Written out from the paper's equations for the flows A and B.
void flows_are_the_papers(Trial& trial) {
  const SymmetricSystem system = trial.polynomial_system();
  const System<Rational> f = detail::system_of<Rational>(system);
  const ExactPoint start = draw_off_subspace(trial, system.d());
  const Rational dt = trial.coefficient() / 8;
  ExactPoint expected = start;
  expected.xi += dt / 2 * f.vector_field(expected.eta);
  expected.eta += dt * f.vector_field(expected.xi);
  expected.xi += dt / 2 * f.vector_field(expected.eta);
  const auto strang =
      detail::make_splitting<Rational>({Rational(1, 2), Rational(1, 2)}, dt, false, trial.coin());
  require(exact_step(system, strang, start).zeta() == expected.zeta(), "Φ̂ = A(dt/2) B(dt) A(dt/2)");
}

/// With m = (η + ξ)/2 and δ = (η − ξ)/2, Q̂ = Q(m) − Q(δ). A shift by any ν starts from δ₀ = ν and
/// ends at δ₁ = 2r − ν, so I(m₁) − I(z) = Q(2r − ν) − Q(ν). Where the residual r is zero, that is
/// Theorem 1.
void identity_for_any_shift(Trial& trial) {
  const SymmetricSystem system = trial.polynomial_system();
  const ExactVector nu = trial.point(2 * system.d()) / Rational(4);
  const detail::PackedVector<Rational> shift(nu);
  detail::PackedVector<Rational> residual = shift;
  ExactVector mean = nu;
  detail::Copies<Rational> copies({system.state, system.state});
  copies.begin(shift);
  copies.apply(draw_splitting(trial, system, false),
               detail_evaluator(detail::system_of<Rational>(system)), 0);
  copies.shift(shift, residual);
  copies.commit(Ending::mean, true, mean);
  for (const ExactInvariant& invariant : system.invariants()) {
    const QuadraticInvariant<Rational> quadratic{invariant.kappa};
    require(value_of(invariant, mean) - value_of(invariant, system.state) ==
                quadratic(2 * residual.vector() - nu) - quadratic(nu),
            "I(m₁) − I(m₀) = Q(δ₁) − Q(δ₀)");
  }
}

}  // namespace

std::vector<Property> exact_step_properties() {
  return {{"Section1.FlowsAreThePapers", Kind::exact, flows_are_the_papers},
          {"Lemma12.Exact", Kind::exact, lifts_are_kept_exactly},
          {"Theorem1.IdentityForAnyShift", Kind::exact, identity_for_any_shift}};
}

}  // namespace semiex::properties
