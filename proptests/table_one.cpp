// The marks of Table 1 outside its last row, which is Theorem 1.

#include "support.hpp"

namespace semiex::properties {
namespace {

Symmetry draw_one_sided(Trial& trial) {
  return trial.one_of({Symmetry::linear_in_q, Symmetry::linear_in_p});
}

/// In double, by the same check and bound that the semiexplicit method passes.
template <Method Chosen, Symmetry Kept>
void loses(Trial& trial) {
  const RandomHamiltonian drawn =
      trial.hamiltonian(Kept == Symmetry::linear_in_q ? draw_one_sided(trial) : Kept);
  trial.witness(
      is_refuted(preservation<double>(drawn, {.method = Chosen, .order = 2, .omega = 3}).front()));
}

void pihajoki_keeps_one_sided(Trial& trial) {
  const SymmetricSystem system = trial.polynomial_system(draw_one_sided(trial));
  const ExactPoint start = draw_off_subspace(trial, system.d());
  const ExactPoint end = exact_step(system, draw_splitting(trial, system, false), start);
  const ExactInvariant invariant = system.invariants().front();
  require(value_of(invariant, end.original()) == value_of(invariant, start.original()),
          "L(q, p) to be kept");
}

}  // namespace

std::vector<Property> table_one_properties() {
  using enum Method;
  using enum Symmetry;
  return {{"Table1.PihajokiLosesLinear", Kind::refutation, loses<pihajoki, linear>},
          {"Table1.PihajokiKeepsOneSided", Kind::exact, pihajoki_keeps_one_sided},
          {"Table1.PihajokiLosesQuadratic", Kind::refutation, loses<pihajoki, quadratic>},
          {"Table1.TaoLosesLinear", Kind::refutation, loses<tao, linear>},
          {"Table1.TaoLosesOneSided", Kind::refutation, loses<tao, linear_in_q>},
          {"Table1.TaoLosesQuadratic", Kind::refutation, loses<tao, quadratic>}};
}

}  // namespace semiex::properties
