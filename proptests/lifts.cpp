// The algebra of §1.1, §2.1, §3.2 and §4.2, for any κ and a.

#include "support.hpp"

namespace semiex::properties {
namespace {

Index draw_dimension(Trial& trial) { return 1 + trial.below(5); }

void subspace_is_invariant(Trial& trial) {
  const SymmetricSystem system = trial.polynomial_system();
  const System<Rational> original = detail::system_of<Rational>(system);
  const ExactVector f = original.vector_field(system.state);
  const ExactVector on_subspace = ExactPoint{system.state, system.state}.zeta();
  require(is_zero(product(constraint_matrix<Rational>(system.d()), on_subspace)), "N = ker A");
  for (const System<Rational>& extended :
       {extended_system(original), tao_system(original, trial.coefficient())}) {
    require(extended.vector_field(on_subspace) == ExactPoint{f, f}.zeta(), "two copies of f on N");
    require(extended.energy(on_subspace) == 2 * original.energy(system.state), "Ĥ = 2H on N");
  }
}

/// H has degree 6 at most, so this seven-point difference is its exact derivative.
Rational exact_derivative(const System<Rational>& system, const ExactVector& z,
                          const ExactVector& direction) {
  const auto difference = [&](const Rational& h) {
    return system.energy(z + h * direction) - system.energy(z - h * direction);
  };
  return (45 * difference(1) - 9 * difference(2) + difference(3)) / 60;
}

void extended_systems_are_hamiltonian(Trial& trial) {
  const SymmetricSystem system = trial.polynomial_system();
  const System<Rational> extended = tao_system(detail::system_of<Rational>(system), trial.below(4));
  const ExactVector zeta = draw_off_subspace(trial, system.d()).zeta();
  const ExactVector direction = trial.point(zeta.size());
  require(detail::gradient_of_field(extended.vector_field(zeta)).dot(direction) ==
              exact_derivative(extended, zeta, direction),
          "the extended field to be Ĵ∇Ĥ");
}

void lifted_action_is_symplectic(Trial& trial) {
  const Index d = draw_dimension(trial);
  const ExactMatrix s = detail::draw_symplectic(d, Symmetry::quadratic, trial);
  const ExactMatrix lifted = lift_action(s);
  const ExactMatrix j = symplectic_form<Rational>(2 * d);
  require(product(lifted.transpose(), product(j, lifted)) == j, "ŜᵀĴŜ = Ĵ");
  const ExactPoint point = draw_off_subspace(trial, d);
  require(product(lifted, point.zeta()) ==
              ExactPoint{product(s, point.eta), product(s, point.xi)}.zeta(),
          "Ŝ to apply S to each copy");
}

void lift_is_bilinear(Trial& trial) {
  const Index d = draw_dimension(trial);
  const QuadraticInvariant<Rational> quadratic{draw_symmetric(trial, d)};
  const LinearInvariant<Rational> linear{trial.point(2 * d)};
  const ExactPoint point = draw_off_subspace(trial, d);
  const ExactMatrix hat = lift(quadratic).kappa;
  require(hat == hat.transpose(), "κ̂ to be symmetric");
  require(lift(quadratic)(point.zeta()) == point.eta.dot(quadratic.gradient(point.xi)) / 2,
          "Q̂ = ½ηᵀκξ");
  require(lift(linear)(point.zeta()) == (linear(point.eta) + linear(point.xi)) / 2,
          "L̂ = ½(L(η) + L(ξ))");
  require(2 * product(symplectic_form<Rational>(2 * d), hat) ==
              lift_action(product(symplectic_form<Rational>(d), quadratic.kappa)),
          "Ĵκ̂ to be half the generator of Ŝ");
}

void not_every_quadratic_is_a_lift(Trial& trial) {
  const Index d = draw_dimension(trial);
  const ExactVector zeta = ExactPoint{trial.point(2 * d), ExactVector::Zero(2 * d)}.zeta();
  require(lift(QuadraticInvariant<Rational>{draw_symmetric(trial, d)})(zeta) == 0 &&
              zeta.squaredNorm() != 0,
          "every Q̂ to vanish where ξ = 0, unlike ‖ζ‖²");
}

void projection_identities(Trial& trial) {
  const Index d = draw_dimension(trial);
  const QuadraticInvariant<Rational> quadratic{draw_symmetric(trial, d)};
  const ExactMatrix a = constraint_matrix<Rational>(d);
  const ExactMatrix bar = lift_mean(quadratic).kappa;
  require(product(a, a.transpose()) == 2 * ExactMatrix::Identity(2 * d, 2 * d), "AAᵀ = 2I");
  require(bar - product(bar, product(a.transpose(), a)) == lift(quadratic).kappa, "κ̄(I − AᵀA) = κ̂");
  require(is_zero(product(a, lift(LinearInvariant<Rational>{trial.point(2 * d)}).a)), "Aâ = 0");
  const ExactPoint point = draw_off_subspace(trial, d);
  require(lift_mean(quadratic)(point.zeta()) == (quadratic(point.eta) + quadratic(point.xi)) / 2,
          "Q̄ = ½(Q(η) + Q(ξ))");
  require(product(a, point.zeta()) == -point.defect(), "Aζ = −δz");
}

/// The proof of Theorem 1 asks nothing of Φ̂ but that it take ζ₀ + Aᵀμ to ζ₁ − Aᵀμ.
void change_is_that_of_the_lift(Trial& trial) {
  const Index d = draw_dimension(trial);
  const ExactInvariant any{draw_symmetric(trial, d), trial.point(2 * d), {}};
  const ExactVector z0 = trial.point(2 * d);
  const ExactVector z1 = trial.point(2 * d);
  const ExactVector mu = trial.point(2 * d);
  const ExactMatrix a = constraint_matrix<Rational>(d);
  const ExactVector before = ExactPoint{z0, z0}.zeta() + product(a.transpose(), mu);
  const ExactVector after = ExactPoint{z1, z1}.zeta() - product(a.transpose(), mu);
  require(product(a, before) == 2 * mu && product(a, after) == -2 * mu, "μ = ½Aζ̂₀ = −½Aζ̂₁");
  require(
      value_of(any, z1) - value_of(any, z0) == lifted_value(any, ExactPoint::from_zeta(after)) -
                                                   lifted_value(any, ExactPoint::from_zeta(before)),
      "I(z₁) − I(z₀) = Î(ζ̂₁) − Î(ζ̂₀)");
}

void symplectic_group_and_algebra(Trial& trial) {
  const Index d = draw_dimension(trial);
  const ExactMatrix s = detail::draw_symplectic(d, Symmetry::quadratic, trial);
  const ExactMatrix blocks = product(s.topRows(d).transpose(), s.bottomRows(d));
  const ExactMatrix ac = blocks.topLeftCorner(d, d);
  const ExactMatrix bd = blocks.bottomRightCorner(d, d);
  require(ac == ac.transpose() && bd == bd.transpose() &&
              blocks.topRightCorner(d, d) - blocks.bottomLeftCorner(d, d).transpose() ==
                  ExactMatrix::Identity(d, d),
          "AᵀC = CᵀA, BᵀD = DᵀB and AᵀD − CᵀB = I");
  const ExactMatrix j = symplectic_form<Rational>(d);
  const ExactMatrix kappa = draw_symmetric(trial, d);
  const ExactMatrix generator = product(j, kappa);
  require(is_zero(product(generator.transpose(), j) + product(j, generator)), "Jκ to be in sp(2d)");
  require(product(j.transpose(), generator) == kappa, "Jᵀ to take it back to κ");
}

}  // namespace

std::vector<Property> lift_properties() {
  return {{"Section1.SubspaceIsInvariant", Kind::exact, subspace_is_invariant},
          {"Section1.ExtendedSystemsAreHamiltonian", Kind::exact, extended_systems_are_hamiltonian},
          {"Section2.SymplecticGroupAndAlgebra", Kind::exact, symplectic_group_and_algebra},
          {"Section3.LiftedActionIsSymplectic", Kind::exact, lifted_action_is_symplectic},
          {"Section3.LiftIsBilinear", Kind::exact, lift_is_bilinear},
          {"Remark9.NotEveryQuadraticIsALift", Kind::exact, not_every_quadratic_is_a_lift},
          {"Section4.ProjectionIdentities", Kind::exact, projection_identities},
          {"Section4.ChangeIsThatOfTheLift", Kind::exact, change_is_that_of_the_lift}};
}

}  // namespace semiex::properties
