// The generators are tested too: a theorem checked on trivial or wrong cases is not checked.

#include <set>

#include "semiex/numeric/row_space.hpp"
#include "semiex/system/evaluator.hpp"
#include "support.hpp"

namespace semiex::properties {
namespace {

void conjugation_is_symplectic(Trial& trial) {
  const SymmetricSystem system = trial.polynomial_system();
  const ExactMatrix j = symplectic_form<Rational>(system.d());
  require(product(system.s.transpose(), product(j, system.s)) == j, "SᵀJS = J");
  require(product(system.s, detail::symplectic_inverse(system.s)) == product(j.transpose(), j),
          "S S⁻¹ = I");

  SymmetricSystem normal = system;
  normal.s.setIdentity();
  const std::vector<ExactInvariant> before = normal.invariants();
  const std::vector<ExactInvariant> after = system.invariants();
  for (std::size_t k = 0; k < after.size(); ++k) {
    require(after[k].kappa == product(system.s.transpose(), product(before[k].kappa, system.s)),
            "κ = Sᵀκ₀S");
    require(!after[k].polynomial.is_zero(), "an invariant that is not zero");
    require(value_of(after[k], system.state) == after[k].polynomial(system.state),
            "I = ½zᵀκz + aᵀz");
  }
}

void field_is_the_gradient(Trial& trial) {
  const RandomHamiltonian drawn = trial.hamiltonian();
  const Problem<Quad> problem = drawn.problem<Quad>();
  const System<Quad> differentiated(
      [model = detail::SymmetricModel<Quad>(trial.exact())](auto z) { return model.energy(z); },
      trial.exact().d());
  const Vector<Quad> f = problem.system.vector_field(problem.initial);
  // The terms of f are of size 1 even where they cancel.
  require(detail::at_most<Quad>((f - differentiated.vector_field(problem.initial)).norm(),
                                drawn.ulps() * epsilon<Quad>() * (1 + f.norm())),
          "f = J∇H");
}

/// Whether ∇H lies outside the span of the invariants' gradients. If not, H is a function of them.
bool is_more_than_its_invariants(const SymmetricSystem& system) {
  detail::RowSpace<Rational> gradients(2 * system.d(), 0);
  for (const ExactInvariant& invariant : system.invariants()) {
    gradients.add(product(invariant.kappa, system.state) + invariant.a);
  }
  return gradients.add(
      detail::gradient_of_field(detail::system_of<Rational>(system).vector_field(system.state)));
}

bool is_separable(const Polynomial& energy, Index d) {
  for (Index i = 0; i < d * d; ++i) {
    if (!energy.derivative(i / d).derivative(d + i % d).is_zero()) {
      return false;
    }
  }
  return true;
}

/// Discards each trivial case, so the limit on discards is a limit on those.
void cases_are_not_trivial(Trial& trial) {
  const SymmetricSystem system = trial.polynomial_system();
  const Polynomial energy = system.parts[0](system.normal_coordinates());
  assume(!is_separable(energy, system.d()), "a non-separable H");
  assume(energy.degree() > 2, "a nonlinear flow");

  const RandomHamiltonian drawn(system);
  const Problem<Quad> problem = drawn.problem<Quad>();
  const auto integrator = make_extended_integrator(problem.system, {.order = 2});
  integrator->start(problem.initial, drawn.grid<Quad>().dt());
  integrator->step(0);
  // Both must show in double, a thousand times above its round-off.
  const Quad visible = 1000 * epsilon<double>() * problem.initial.norm();
  assume((integrator->state() - problem.initial).norm() > visible, "a state that moves");
  assume(integrator->shift().norm() > visible, "ν ≠ 0");

  trial.tag("d = " + std::to_string(system.d()));
  trial.tag("symmetry: " + name(system.symmetry));
  trial.tag("degree " + std::to_string(energy.degree()));
  for (const std::string& block : std::set(system.form.blocks.begin(), system.form.blocks.end())) {
    trial.tag("κ₀ has a block that is " + block);
  }
  trial.witness(is_more_than_its_invariants(system));
}

void neither_part_is_kept_alone(Trial& trial) {
  const SymmetricSystem system = trial.polynomial_system(Symmetry::quadratic_plus_linear);
  const ExactInvariant invariant = system.invariants().front();
  const ExactVector f = detail::system_of<Rational>(system).vector_field(system.state);
  require(QuadraticInvariant<Rational>{invariant.kappa}.gradient(system.state).dot(f) ==
              -invariant.a.dot(f),
          "the rates of the two parts to cancel");
  trial.witness(invariant.a.dot(f) != 0);
}

void groups_are_not_abelian(Trial& trial) {
  const SymmetricSystem system = trial.polynomial_system(
      trial.one_of({Symmetry::rotations, Symmetry::unitary, Symmetry::special_linear}));
  const std::vector<ExactInvariant> generators = system.invariants();
  require(
      !poisson_bracket(generators[0].polynomial, generators[1].polynomial, system.d()).is_zero(),
      "the first two generators not to commute");
}

}  // namespace

std::vector<Property> generator_properties() {
  return {{"Generators.ConjugationIsSymplectic", Kind::exact, conjugation_is_symplectic},
          {"Generators.FieldIsTheGradient", Kind::numerical, field_is_the_gradient},
          {"Generators.CasesAreNotTrivial", Kind::refutation, cases_are_not_trivial},
          {"Generators.NeitherPartIsKeptAlone", Kind::refutation, neither_part_is_kept_alone},
          {"Generators.GroupsAreNotAbelian", Kind::exact, groups_are_not_abelian}};
}

}  // namespace semiex::properties
