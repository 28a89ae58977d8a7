// Two statements that are wrong in the text we hold. Neither touches Theorem 1 or Table 1.

#include "experiments/common.hpp"
#include "experiments/experiments.hpp"
#include "experiments/report/witnesses.hpp"
#include "semiex/analysis/check.hpp"
#include "semiex/run/integrate.hpp"

namespace semiex::experiments {
namespace {

struct LiftErrors {
  double lifted = 0;
  double original = 0;
};

/// The largest relative errors of Q̂ and of Q(q, p) under Tao's method. The problem's last invariant
/// is Q, and Q̂ = Q(m) − Q(δ) with m and δ the half sum and half difference of the copies.
LiftErrors tao_errors(Builtin id, const TimeGrid<double>& grid) {
  const Problem<double> problem = detail::builtin_problem<double>(id);
  const auto integrator = make_extended_integrator(problem.system, second_order(Method::tao, id));
  const auto quadratic = [&](const Vector<double>& z) {
    return problem.invariants.back().value(z, 0);
  };
  const double initial = quadratic(problem.initial);
  LiftErrors errors;
  const auto observe = [&](const Vector<double>& z, double /*t*/) {
    const ExtendedState<double> copies = integrator->extended_state();
    const double lifted =
        quadratic((copies.eta + copies.xi) / 2) - quadratic((copies.eta - copies.xi) / 2);
    errors.lifted = std::max(errors.lifted, std::abs(lifted / initial - 1));
    errors.original = std::max(errors.original, std::abs(quadratic(z) / initial - 1));
  };
  integrate<double>(*integrator, problem.initial, grid,
                    {.observer = observe, .every = grid.spacing_for(20'000)});
  return errors;
}

}  // namespace

void corrections(Report& report) {
  enter_by_properties(report,
                      {"defect-sign",
                       "§5.1",
                       "Printed: L(q̂, p̂) = ℓ₀ + ½ L(δz). Corrected: L(q̂, p̂) = ℓ₀ − ½ L(δz).",
                       {"Section5.PrintedSignFails", "Section5.CorrectedSign"}},
                      Verdict::corrected);
  enter_by_properties(report,
                      {"tao-condition",
                       "Appendix B.2",
                       "Printed: Tao's system keeps Q̂ if and only if κ₁₂ᵀ = −κ₁₂ and κ₂₂ = −κ₁₁. "
                       "Corrected: if and only if κ₁₂ᵀ = −κ₁₂ and κ₂₂ = +κ₁₁, that is κJ = Jκ.",
                       {"AppendixB.PrintedBracketFails", "AppendixB.PrintedConditionFails",
                        "AppendixB.CorrectedBracket", "AppendixB.CorrectedCondition",
                        "AppendixB.TaoKeepsLiftIffCommuting", "AppendixB.HalfTurnKeepsEveryLift"}},
                      Verdict::corrected);

  Table table{{"problem", "κJ = Jκ", "error of the lift of Q", "error of Q(q, p)", "lift kept"}};
  bool as_corrected = true;
  for (const auto& [id, commutes] : {std::pair{Builtin::nls, true},
                                     {Builtin::test_case, false},
                                     {Builtin::four_vortices, true}}) {
    const TimeGrid<double> grid = paper_grid<double>(id);
    const LiftErrors errors = tao_errors(id, grid);
    const bool kept = errors.lifted <= default_ulps * epsilon<double>() *
                                           std::sqrt(static_cast<double>(grid.steps()));
    as_corrected = as_corrected && kept == commutes;
    const std::string name(entry_of(id).name);
    table.rows.push_back(
        {name, commutes ? "yes" : "no", report.number("lift-" + name, error_text(errors.lifted)),
         report.number("unlifted-" + name, error_text(errors.original)), kept ? "yes" : "no"});
  }
  report.text(
      "These concern the text we hold; the journal's version may differ. Theorem 1 and Table 1 "
      "stand.\n\n"
      "1. In §5.1 the sign is wrong: L(q̂, p̂) = ℓ₀ − ½ L(δz).\n"
      "2. In Appendix B.2 the bracket is {Q̂, Ĥ_C} = (ω/2) δzᵀ \\[\\[−κ₁₂, −κ₁₁], \\[κ₂₂, κ₁₂]] δz, "
      "which vanishes exactly when κJ = Jκ. The text finds that none of its examples qualifies, "
      "but two do. Tao's method of order 2 up to T = 1000 gives these largest relative errors:");
  report.table("corrections", table);
  report.claim(
      {"tao-examples",
       "Appendix B.2",
       "Printed: Tao's system keeps Q̂ in none of the examples. Corrected: it does for the NLS mass "
       "and the vortices' angular impulse, though not for the test case.",
       {"AppendixB.TaoKeepsLiftOverManySteps", "Example11.NlsLiftIsADotProduct"},
       verdict_if(as_corrected, Verdict::corrected),
       fmt::format("Relative error of Q̂ up to T = 1000: {} (NLS), {} (test case), {} (vortices).",
                   table.rows[0][2], table.rows[1][2], table.rows[2][2])});
}

}  // namespace semiex::experiments
