// The generators are tested too: a theorem checked on trivial or wrong cases is not checked.

#include <map>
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

void invariants_are_the_exact_ones(Trial& trial) {
  const RandomHamiltonian drawn = trial.hamiltonian();
  const Problem<Quad> problem = drawn.problem<Quad>();
  const std::vector<ExactInvariant> exact = trial.exact().invariants();
  require(problem.invariants.size() == exact.size(), "an observable for each generator");
  for (std::size_t k = 0; k < exact.size(); ++k) {
    const Quad value = detail::from_rational<Quad>(value_of(exact[k], trial.exact().state));
    require(
        detail::at_most<Quad>(abs(problem.invariants[k].value(problem.initial, 0) - value),
                              drawn.ulps() * epsilon<Quad>() * (1 + problem.initial.squaredNorm())),
        problem.invariants[k].name + " = ½zᵀκz + aᵀz");
  }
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

/// Discards each trivial case, so the limit on discards is a limit on those.
void cases_are_not_trivial(Trial& trial) {
  const RandomHamiltonian drawn = trial.hamiltonian();
  const Problem<Quad> problem = drawn.problem<Quad>();
  const System<Quad>& system = problem.system;
  const Vector<Quad>& z = problem.initial;
  // Each must show in double, a thousand times above its round-off.
  const Quad visible = 1000 * epsilon<double>() * (1 + z.norm() + system.vector_field(z).norm());

  // Two small moves, one in q and one in p, in no special direction.
  const Index d = system.degrees_of_freedom();
  const Vector<Quad> move = detail::Random(1).vector<Quad>(2 * d) / Quad(8);
  Vector<Quad> in_q = move;
  in_q.tail(d).setZero();
  assume(abs(system.energy(z + move) - system.energy(z + in_q) - system.energy(z + move - in_q) +
             system.energy(z)) > visible,
         "a non-separable H");
  assume((system.vector_field(z + move) - Quad(2) * system.vector_field(z) +
          system.vector_field(z - move))
                 .norm() > visible,
         "a nonlinear flow");

  const auto integrator = make_extended_integrator(system, {.order = 2});
  integrator->start(z, drawn.grid<Quad>().dt());
  integrator->step(0);
  const Quad visible_in_state = 1000 * epsilon<double>() * z.norm();
  assume((integrator->state() - z).norm() > visible_in_state, "a state that moves");
  assume(integrator->shift().norm() > visible_in_state, "ν ≠ 0");

  const SymmetricSystem& exact = trial.exact();
  trial.tag("d = " + std::to_string(d));
  trial.tag("symmetry: " + name(exact.symmetry));
  trial.tag("degree " + std::to_string(exact.parts[0].degree()));
  if (exact.parts.size() == 1) {
    trial.tag("polynomial");
  } else {
    const std::set functions(exact.functions.begin(), exact.functions.end());
    for (const detail::Smooth function : functions) {
      trial.tag("with " + detail::smooth_text(function, "P"));
    }
  }
  trial.witness(is_more_than_its_invariants(exact));
}

std::vector<std::string> kinds_of_case() {
  std::vector<std::string> tags{"d = 1", "d = 2",    "d = 3",    "d = 4",
                                "d = 5", "degree 4", "degree 6", "polynomial"};
  for (int k = 0; k <= static_cast<int>(Symmetry::commuting_with_j); ++k) {
    tags.push_back("symmetry: " + name(static_cast<Symmetry>(k)));
  }
  for (int k = 0; k <= static_cast<int>(detail::Smooth::sqrt); ++k) {
    tags.push_back("with " + detail::smooth_text(static_cast<detail::Smooth>(k), "P"));
  }
  return tags;
}

Index nullity(const ExactMatrix& matrix) {
  detail::RowSpace<Rational> rows(matrix.cols(), 0);
  for (Index i = 0; i < matrix.rows(); ++i) {
    rows.add(matrix.row(i).transpose());
  }
  return matrix.cols() - std::ssize(rows.rows());
}

/// Reads the type of κ from the eigenvalues λ of Jκ, and not from how it was made. They are 0, ±iw,
/// ±w or ±w ± i, for w = 1, 2 or 3.
void kappa_has_every_type(Trial& trial) {
  const ExactMatrix kappa = trial.polynomial_system(Symmetry::quadratic).invariants().front().kappa;
  const Index n = kappa.rows();
  const ExactMatrix generator = product(symplectic_form<Rational>(n / 2), kappa);
  const ExactMatrix squared = product(generator, generator);
  const ExactMatrix identity = ExactMatrix::Identity(n, n);

  // A Jordan chain at zero has at most four vectors.
  const Index at_zero = nullity(product(squared, squared));
  std::map<std::string, Index> counts{{"singular", nullity(generator)},
                                      {"nilpotent", at_zero - nullity(generator)}};
  int frequencies = 0;
  for (const int w : {1, 2, 3}) {
    const Index elliptic = nullity(squared + Rational(w * w) * identity);
    const ExactMatrix shifted = squared - Rational(w * w - 1) * identity;  // λ² = w² − 1 ± 2iw
    counts["elliptic"] += elliptic;
    counts["hyperbolic"] += nullity(squared - Rational(w * w) * identity);
    counts["complex quadruple"] +=
        nullity(product(shifted, shifted) + Rational(4 * w * w) * identity);
    counts["with a repeated frequency"] += elliptic > 2 ? 1 : 0;
    frequencies += elliptic > 0 ? 1 : 0;
  }
  counts["with resonant frequencies"] = frequencies > 1 ? 1 : 0;
  require(at_zero + counts["elliptic"] + counts["hyperbolic"] + counts["complex quadruple"] == n,
          "every eigenvalue of Jκ to be of a known type");
  for (const auto& [type, count] : counts) {
    if (count > 0) {
      trial.tag(type);
    }
  }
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
  const SymmetricSystem system = trial.polynomial_system(draw_non_abelian(trial));
  const std::vector<ExactInvariant> generators = system.invariants();
  require(
      !poisson_bracket(generators[0].polynomial, generators[1].polynomial, system.d()).is_zero(),
      "the first two generators not to commute");
}

}  // namespace

std::vector<Property> generator_properties() {
  return {
      {"Generators.ConjugationIsSymplectic", Kind::exact, conjugation_is_symplectic},
      {"Generators.FieldIsTheGradient", Kind::numerical, field_is_the_gradient},
      {"Generators.CasesAreNotTrivial", Kind::refutation, cases_are_not_trivial, kinds_of_case()},
      {"Generators.KappaHasEveryType",
       Kind::exact,
       kappa_has_every_type,
       {"elliptic", "hyperbolic", "complex quadruple", "nilpotent", "singular",
        "with a repeated frequency", "with resonant frequencies"}},
      {"Generators.InvariantsAreTheExactOnes", Kind::numerical, invariants_are_the_exact_ones},
      {"Generators.NeitherPartIsKeptAlone", Kind::refutation, neither_part_is_kept_alone},
      {"Generators.GroupsAreNotAbelian", Kind::exact, groups_are_not_abelian}};
}

}  // namespace semiex::properties
