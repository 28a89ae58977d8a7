// §5.1 and Appendix B.2: each printed statement has counterexamples, and each corrected one holds.

#include "support.hpp"

namespace semiex::properties {
namespace {

/// After a step of Pihajoki or Tao from N: L(q̂, p̂) − ℓ₀, and ½ L(δz).
std::pair<Rational, Rational> deviation_and_half_defect(Trial& trial) {
  const SymmetricSystem system = trial.polynomial_system(Symmetry::linear);
  const ExactPoint end =
      exact_step(system, draw_splitting(trial, system, trial.coin()), {system.state, system.state});
  const LinearInvariant<Rational> linear{system.invariants().front().a};
  return {linear(end.original()) - linear(system.state), linear(end.defect()) / 2};
}

void corrected_sign(Trial& trial) {
  const auto [deviation, half_defect] = deviation_and_half_defect(trial);
  require(deviation == -half_defect, "L(q̂, p̂) = ℓ₀ − ½ L(δz)");
}

void printed_sign(Trial& trial) {
  const auto [deviation, half_defect] = deviation_and_half_defect(trial);
  trial.witness(deviation != half_defect);
}

/// {Q̂, Ĥ_C} from the library's lift and Tao's system with H = 0.
Rational coupling_bracket(const ExactMatrix& kappa, const Rational& omega,
                          const ExactPoint& point) {
  const System<Rational> nothing([](auto z) { return 0 * z[0]; }, kappa.rows() / 2);
  return lifted_bracket({kappa, ExactVector::Zero(kappa.rows()), {}}, tao_system(nothing, omega),
                        point);
}

/// δzᵀ [[±κ₁₂, −κ₁₁], [∓κ₂₂, κ₁₂]] δz.
Rational block_form(const ExactMatrix& kappa, int sign, const ExactVector& defect) {
  const Index d = kappa.rows() / 2;
  ExactMatrix blocks(2 * d, 2 * d);
  blocks << sign * kappa.topRightCorner(d, d), -kappa.topLeftCorner(d, d),
      -sign * kappa.bottomRightCorner(d, d), kappa.topRightCorner(d, d);
  return defect.dot(product(blocks, defect).col(0));
}

void corrected_bracket(Trial& trial) {
  const Index d = 1 + trial.below(5);
  const ExactMatrix kappa = draw_symmetric(trial, d);
  const ExactPoint point = draw_off_subspace(trial, d);
  const Rational omega = trial.coefficient();
  require(
      coupling_bracket(kappa, omega, point) == omega / 2 * block_form(kappa, -1, point.defect()),
      "{Q̂, Ĥ_C} = (ω/2) δzᵀ [[−κ₁₂, −κ₁₁], [κ₂₂, κ₁₂]] δz");
}

/// With ω = 2, and either overall sign, so that the missing factor is not what refutes it.
void printed_bracket(Trial& trial) {
  const Index d = 1 + trial.below(5);
  const ExactMatrix kappa = draw_symmetric(trial, d);
  const ExactPoint point = draw_off_subspace(trial, d);
  trial.witness(abs(coupling_bracket(kappa, 2, point)) !=
                abs(block_form(kappa, 1, point.defect())));
}

/// The bracket for a κ with κ₁₂ᵀ = −κ₁₂ and κ₂₂ = sign·κ₁₁.
Rational bracket_under_condition(Trial& trial, int sign) {
  const Index d = 1 + trial.below(5);
  const ExactMatrix any = draw_symmetric(trial, d);
  const ExactMatrix skew = any.topRightCorner(d, d) - any.bottomLeftCorner(d, d);
  ExactMatrix kappa(2 * d, 2 * d);
  kappa << any.topLeftCorner(d, d), skew, -skew, sign * any.topLeftCorner(d, d);
  return coupling_bracket(kappa, 1, draw_off_subspace(trial, d));
}

bool commutes_with_j(const ExactMatrix& kappa) {
  const ExactMatrix j = symplectic_form<Rational>(kappa.rows() / 2);
  return product(kappa, j) == product(j, kappa);
}

/// No angle that is drawn is a multiple of π.
void tao_keeps_lift_iff_commuting(Trial& trial) {
  using enum Symmetry;
  const SymmetricSystem system =
      trial.polynomial_system(trial.one_of({commuting_with_j, quadratic, quadratic, unitary}));
  // On a fine grid, where a change that is not identically zero does not vanish by chance.
  detail::Random fine(static_cast<std::uint32_t>(trial.below(1000)));
  const ExactPoint start{system.state, fine.vector<Rational>(2 * system.d())};
  const ExactPoint end = exact_step(system, draw_splitting(trial, system, true), start);
  for (const ExactInvariant& invariant : system.invariants()) {
    require((lifted_value(invariant, end) == lifted_value(invariant, start)) ==
                commutes_with_j(invariant.kappa),
            "Tao's step to keep Q̂ exactly when κJ = Jκ");
  }
  trial.tag(commutes_with_j(system.invariants().front().kappa) ? "κJ = Jκ" : "κJ ≠ Jκ");
}

/// The one exception for the integrator: if 2ω·dt is a multiple of π, flow C takes δ to ±δ.
void half_turn_keeps_every_lift(Trial& trial) {
  const SymmetricSystem system = trial.polynomial_system(Symmetry::quadratic);
  const ExactPoint start = draw_off_subspace(trial, system.d());
  detail::Splitting<Rational> splitting = draw_splitting(trial, system, true);
  for (detail::Substep<Rational>& substep : splitting) {
    substep.cos_minus_one = -2;
    substep.sine = 0;
  }
  const ExactInvariant invariant = system.invariants().front();
  require(lifted_value(invariant, exact_step(system, splitting, start)) ==
              lifted_value(invariant, start),
          "Q̂ to be kept");
}

void tao_does_not_inherit(Trial& trial) {
  const SymmetricSystem system = trial.polynomial_system(Symmetry::quadratic);
  trial.witness(lifted_bracket(system.invariants().front(),
                               tao_system(detail::system_of<Rational>(system), 1),
                               draw_off_subspace(trial, system.d())) != 0);
}

}  // namespace

std::vector<Property> correction_properties() {
  return {{"Section5.CorrectedSign", Kind::exact, corrected_sign},
          {"Section5.PrintedSignFails", Kind::refutation, printed_sign},
          {"AppendixB.CorrectedBracket", Kind::exact, corrected_bracket},
          {"AppendixB.PrintedBracketFails", Kind::refutation, printed_bracket},
          {"AppendixB.CorrectedCondition", Kind::exact,
           [](Trial& trial) {
             require(bracket_under_condition(trial, 1) == 0, "{Q̂, Ĥ_C} = 0 if κ₂₂ = κ₁₁");
           }},
          {"AppendixB.PrintedConditionFails", Kind::refutation,
           [](Trial& trial) { trial.witness(bracket_under_condition(trial, -1) != 0); }},
          {"AppendixB.TaoKeepsLiftIffCommuting",
           Kind::exact,
           tao_keeps_lift_iff_commuting,
           {"κJ = Jκ", "κJ ≠ Jκ"}},
          {"AppendixB.HalfTurnKeepsEveryLift", Kind::exact, half_turn_keeps_every_lift},
          {"Remark10.TaoDoesNotInherit", Kind::refutation, tao_does_not_inherit}};
}

}  // namespace semiex::properties
