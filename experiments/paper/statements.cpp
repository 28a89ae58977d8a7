// The paper's mathematical statements, in our words, each with the properties that decide it.

#include <fmt/format.h>

#include <vector>

#include "experiments/experiments.hpp"
#include "experiments/report/witnesses.hpp"

namespace semiex::experiments {
namespace {

std::vector<Claim> claims_of_section_one() {
  return {
      {"subspace",
       "§1.1",
       "The extended system is Hamiltonian, and on the subspace N it is two copies of the original "
       "one.",
       {"Section1.ExtendedSystemsAreHamiltonian", "Section1.SubspaceIsInvariant"}},
      {"strang",
       "§1.1",
       "The flows A and B compose to an explicit integrator of order 2, and compositions raise the "
       "order.",
       {"Section1.FlowsAreThePapers", "Section1.ExplicitStepsAreAsPrinted", "Methods.AreConsistent",
        "Methods.HaveTheirOrder"}},
      {"extended-symplectic",
       "§1.2",
       "Pihajoki's method is symplectic in the extended phase space, but not in the original one.",
       {"Structure.SymplecticWhenExtended", "Structure.PihajokiIsNotSymplectic"}},
      {"symmetric-symplectic",
       "§1.2",
       "The semiexplicit method is symmetric, and symplectic in the original phase space.",
       {"Structure.Symmetric", "Structure.Symplectic"}},
      {"theorem-1",
       "Theorem 1",
       "The semiexplicit method keeps every linear and quadratic invariant.",
       {"Theorem1.StrangStep", "Theorem1.ThousandSteps", "Theorem1.IdentityForAnyShift",
        "Theorem1.TableauIsSymplectic", "Theorem1.StepEqualsRungeKutta",
        "Solvers.LargeStepsKeepOrFail", "Generators.CasesAreNotTrivial",
        "Control.MidpointLosesQuadratic"}},
      {"theorem-1-affine",
       "Theorem 1, linear terms",
       "It also keeps a sum Q + L of which neither part is an invariant. The proof takes Q to be "
       "homogeneous, and does not cover that.",
       {"Theorem1.QuadraticPlusLinear", "Generators.NeitherPartIsKeptAlone",
        "Section4.ChangeIsThatOfTheLift"}},
      {"remark-2",
       "Remark 2",
       "So does every composition of higher order.",
       {"Remark2.EveryComposition", "Control.MidpointLosesAtEveryOrder"}},
      {"remark-3",
       "Remark 3",
       "Neither Pihajoki's method nor Tao's keeps quadratic invariants.",
       {"Table1.PihajokiLosesQuadratic", "Table1.TaoLosesQuadratic"}},
      {"gauss",
       "§1.3",
       "Gauss–Legendre methods keep linear and quadratic invariants too.",
       {"Gauss.KeepsInvariants"}},
      {"figure-2",
       "Figure 2",
       "Each implication in the overview of the proof holds.",
       {"Section2.SymmetryIffInvariant", "Proposition8.Inherited",
        "Proposition8.LostWithTheSymmetry", "Lemma12.Exact", "Theorem1.IdentityForAnyShift",
        "Theorem1.StrangStep"}}};
}

std::vector<Claim> claims_of_sections_two_and_three() {
  return {{"symplectic-algebra",
           "§2.1",
           "A symplectic matrix meets the block conditions, and κ ↦ Jκ takes symmetric matrices to "
           "their Lie algebra.",
           {"Section2.SymplecticGroupAndAlgebra"}},
          {"example-4",
           "Example 4",
           "The NLS Hamiltonian is unchanged by a common rotation of all sites.",
           {"Example4.NlsIsRotationSymmetric"}},
          {"noether",
           "§2.2",
           "H has the infinitesimal symmetry κ if and only if {Q_κ, H} = 0.",
           {"Section2.SymmetryIffInvariant"}},
          {"span",
           "§2.2, families",
           "The span of a family of quadratic invariants is a symmetry. So are their brackets, "
           "which it needs in order to be a Lie algebra.",
           {"Section2.SpanIsASymmetry"}},
          {"example-5",
           "Example 5",
           "The NLS chain keeps its total mass.",
           {"Example5.NlsKeepsItsMass"}},
          {"proposition-6",
           "Proposition 6",
           "L is an invariant if and only if its lift is one of the extended system.",
           {"Proposition6.Inherited", "Proposition6.LostWithTheSymmetry"}},
          {"remark-7",
           "Remark 7",
           "L is an invariant if and only if its lift is one of Tao's extended system.",
           {"Remark7.TaoInheritsLinear", "Remark7.LostWithTheSymmetry"}},
          {"lifted-action",
           "§3.2",
           "The lifted action Ŝ is symplectic, and Ĵκ̂ is half its generator.",
           {"Section3.LiftedActionIsSymplectic", "Section3.LiftIsBilinear"}},
          {"proposition-8",
           "Proposition 8",
           "Ĥ inherits a symmetry group of H; and Q is an invariant if and only if Q̂ is one of the "
           "extended system.",
           {"Proposition8.GroupSymmetry", "Proposition8.Inherited",
            "Proposition8.LostWithTheSymmetry"}},
          {"remark-9",
           "Remark 9",
           "Not every quadratic function on the extended space is a lift.",
           {"Remark9.NotEveryQuadraticIsALift"}},
          {"remark-10",
           "Remark 10",
           "Tao's extended system does not in general inherit quadratic invariants.",
           {"Remark10.TaoDoesNotInherit"}},
          {"example-11",
           "Example 11",
           "The NLS mass lifts to ηᵀξ.",
           {"Example11.NlsLiftIsADotProduct"}}};
}

std::vector<Claim> claims_of_the_rest() {
  return {{"lemma-12",
           "Lemma 12",
           "Pihajoki's method keeps L̂ and Q̂ = ½ηᵀκξ, from any start.",
           {"Lemma12.Exact", "Lemma12.ManySteps", "Section3.LiftIsBilinear"}},
          {"remark-13",
           "Remark 13",
           "That does not make it keep L or Q.",
           {"Table1.PihajokiLosesLinear", "Table1.PihajokiLosesQuadratic"}},
          {"projection-identities",
           "§4.2",
           "AAᵀ = 2I, Aâ = 0 and κ̄(I − AᵀA) = κ̂; so over a step L and Q change as their lifts do.",
           {"Section4.ProjectionIdentities", "Section4.ChangeIsThatOfTheLift"}},
          {"one-sided",
           "§5.1",
           "Pihajoki's method keeps linear invariants in q only or in p only, and Tao's does not.",
           {"Table1.PihajokiKeepsOneSided", "Table1.TaoLosesOneSided"}},
          {"example-14",
           "Example 14",
           "The test case has the invariants L and Q, and moves on a line and an ellipse.",
           {"Example14.TestCaseIsSolved"}},
          {"example-15",
           "Example 15",
           "Point vortices are a canonical system that keeps the linear and angular impulse.",
           {"Example15.VorticesMoveAsPrinted"}},
          {"tao-method",
           "Appendix B.1",
           "Tao's splitting integrates Tao's Hamiltonian system on the extended space.",
           {"Section1.ExplicitStepsAreAsPrinted", "Methods.TaoFollowsItsSystem",
            "Structure.SymplecticWhenExtended", "Structure.TaoIsNotSymplectic"}}};
}

}  // namespace

void statements(Report& report) {
  for (const auto list :
       {claims_of_section_one, claims_of_sections_two_and_three, claims_of_the_rest}) {
    for (const Claim& claim : list()) {
      enter_by_properties(report, claim);
    }
  }
  report.text(
      fmt::format("Each theorem, proposition, lemma, example and remark in the ledger is decided "
                  "by the properties named there, on {} seeded random cases each. Algebraic "
                  "identities are compared with `==` in rationals; the rest within a bound that "
                  "follows the precision. `make test` runs the same properties on more cases.",
                  report.number("witness-cases", std::to_string(witness_count(report)))));
}

}  // namespace semiex::experiments
