// §2 and Propositions 6 and 8: symmetry, invariant and lifted invariant stand or fall together.

#include "support.hpp"

namespace semiex::properties {
namespace {

Symmetry draw_linear(Trial& trial) {
  return trial.one_of({Symmetry::linear, Symmetry::linear_in_q, Symmetry::linear_in_p});
}

Symmetry draw_quadratic(Trial& trial) {
  using enum Symmetry;
  return trial.one_of({quadratic, quadratic, quadratic, rotations, unitary, special_linear});
}

/// Adds a monomial that does not commute with the first generator.
SymmetricSystem with_broken_symmetry(Trial& trial, SymmetricSystem system) {
  const std::vector<detail::Exponents> monomials = detail::monomials_up_to(3, 2 * system.d());
  for (auto k = static_cast<std::size_t>(trial.below(std::ssize(monomials)));; ++k) {
    // However small: exact arithmetic sees it.
    const Polynomial term(monomials[k % monomials.size()], Rational(1) / 1'000'000'000'000);
    if (!poisson_bracket(system.form.generators[0], term, system.d()).is_zero()) {
      trial.note("added to H: " + term.text(detail::numbered_names('u', 'v', system.d())));
      system.parts[0] += term;
      return system;
    }
  }
}

/// (Jκz)ᵀ∇H, the derivative of H along the infinitesimal action.
Polynomial along_generator(const ExactMatrix& kappa, const Polynomial& energy) {
  const ExactMatrix generator = product(symplectic_form<Rational>(kappa.rows() / 2), kappa);
  Polynomial derivative;
  for (Index i = 0; i < kappa.rows(); ++i) {
    Polynomial component;
    for (Index j = 0; j < kappa.cols(); ++j) {
      component += generator(i, j) * Polynomial::variable(j);
    }
    derivative += component * energy.derivative(i);
  }
  return derivative;
}

/// As polynomials, so at every point.
void symmetry_iff_invariant(Trial& trial) {
  const SymmetricSystem system = trial.polynomial_system(draw_quadratic(trial));
  const std::vector<ExactInvariant> invariants = system.invariants();
  const Polynomial energy = system.parts[0](system.normal_coordinates());
  for (const ExactInvariant& invariant : invariants) {
    require(along_generator(invariant.kappa, energy).is_zero(), "an infinitesimal symmetry");
    require(poisson_bracket(invariant.polynomial, energy, system.d()).is_zero(), "{Q, H} = 0");
  }
  const Polynomial broken =
      with_broken_symmetry(trial, system).parts[0](system.normal_coordinates());
  const Polynomial bracket = poisson_bracket(invariants[0].polynomial, broken, system.d());
  require(!bracket.is_zero(), "{Q, H} ≠ 0 once the symmetry is broken");
  require((bracket + along_generator(invariants[0].kappa, broken)).is_zero(), "{Q, H} = −(Jκz)ᵀ∇H");
}

/// The span of a family is a symmetry, and so are its brackets, which the span need not contain.
void span_is_a_symmetry(Trial& trial) {
  const SymmetricSystem system = trial.polynomial_system(draw_non_abelian(trial));
  const std::vector<ExactInvariant> family = system.invariants();
  const Polynomial energy = system.parts[0](system.normal_coordinates());
  const ExactMatrix& a = family[0].kappa;
  const ExactMatrix& b = family[1].kappa;
  const ExactMatrix j = symplectic_form<Rational>(system.d());
  require(along_generator(a + trial.coefficient() * b, energy).is_zero(),
          "a combination to be a symmetry");
  require(along_generator(product(a, product(j, b)) - product(b, product(j, a)), energy).is_zero(),
          "their bracket to be a symmetry");
}

void require_inherited(Trial& trial, const SymmetricSystem& system, const Rational& omega) {
  const System<Rational> extended = tao_system(detail::system_of<Rational>(system), omega);
  const ExactPoint point = draw_off_subspace(trial, system.d());
  for (const ExactInvariant& invariant : system.invariants()) {
    require(lifted_bracket(invariant, extended, point) == 0, "the lift to be an invariant");
  }
}

void require_lost(Trial& trial, const SymmetricSystem& symmetric, const Rational& omega) {
  const SymmetricSystem system = with_broken_symmetry(trial, symmetric);
  const ExactInvariant invariant = system.invariants().front();
  const System<Rational> original = detail::system_of<Rational>(system);
  const auto bracket = [&](const ExactVector& z) {
    return (product(invariant.kappa, z) + invariant.a).col(0).dot(original.vector_field(z));
  };
  // The bracket is a polynomial other than zero, so it vanishes at next to no points of a fine
  // grid.
  detail::Random fine(static_cast<std::uint32_t>(trial.below(1000)));
  const ExactPoint point{fine.vector<Rational>(original.size()),
                         fine.vector<Rational>(original.size())};
  const Rational lifted = lifted_bracket(
      invariant, omega == 0 ? extended_system(original) : tao_system(original, omega), point);
  require(lifted == (bracket(point.eta) + bracket(point.xi)) / 2,
          "{Î, Ĥ} = ½({I, H}(η) + {I, H}(ξ))");
  require(lifted != 0, "the lift to stop being an invariant");
}

/// exp(X) by its series, for ‖X‖ ≤ 1.
template <Real T>
Matrix<T> exponential(const Matrix<T>& x) {
  Matrix<T> term = Matrix<T>::Identity(x.rows(), x.cols());
  Matrix<T> sum = term;
  for (int n = 1; term.norm() > epsilon<T>(); ++n) {
    term = term.lazyProduct(x).eval() / T(n);
    sum += term;
  }
  return sum;
}

template <Real T>
void require_group_symmetry(Trial& trial, const RandomHamiltonian& drawn) {
  const Problem<T> problem = drawn.problem<T>();
  const Index d = problem.system.degrees_of_freedom();
  const System<T> extended = extended_system(problem.system);
  const Vector<T> zeta =
      ExtendedState<T>{problem.initial,
                       problem.initial + from_rationals<T>(trial.point(2 * d)) / T(16)}
          .zeta();
  const T terms = 1 + extended.vector_field(zeta).norm() * zeta.norm();
  for (const ExactInvariant& invariant : trial.exact().invariants()) {
    const Matrix<T> generator =
        from_rationals<T>(product(symplectic_form<Rational>(d), invariant.kappa));
    const Vector<T> moved =
        lift_action(exponential<T>(generator / generator.norm())).lazyProduct(zeta);
    require(detail::at_most<T>(abs(extended.energy(moved) - extended.energy(zeta)),
                               drawn.ulps() * epsilon<T>() * terms),
            "Ĥ(Ŝζ) = Ĥ(ζ) for S = exp(sJκ)");
  }
}

void group_symmetry_is_inherited(Trial& trial) {
  const RandomHamiltonian drawn = trial.hamiltonian(draw_quadratic(trial));
  in_two_precisions(trial, [&]<Real T>(const T&) { require_group_symmetry<T>(trial, drawn); });
}

}  // namespace

std::vector<Property> inheritance_properties() {
  return {
      {"Section2.SymmetryIffInvariant", Kind::exact, symmetry_iff_invariant},
      {"Section2.SpanIsASymmetry", Kind::exact, span_is_a_symmetry},
      {"Proposition6.Inherited", Kind::exact,
       [](Trial& trial) {
         require_inherited(trial, trial.polynomial_system(draw_linear(trial)), 0);
       }},
      {"Proposition6.LostWithTheSymmetry", Kind::exact,
       [](Trial& trial) { require_lost(trial, trial.polynomial_system(draw_linear(trial)), 0); }},
      {"Remark7.TaoInheritsLinear", Kind::exact,
       [](Trial& trial) {
         require_inherited(trial, trial.polynomial_system(draw_linear(trial)), 7);
       }},
      {"Remark7.LostWithTheSymmetry", Kind::exact,
       [](Trial& trial) { require_lost(trial, trial.polynomial_system(draw_linear(trial)), 7); }},
      {"Proposition8.GroupSymmetry", Kind::numerical, group_symmetry_is_inherited},
      {"Proposition8.Inherited", Kind::exact,
       [](Trial& trial) {
         require_inherited(trial, trial.polynomial_system(draw_quadratic(trial)), 0);
       }},
      {"Proposition8.LostWithTheSymmetry", Kind::exact, [](Trial& trial) {
         require_lost(trial, trial.polynomial_system(draw_quadratic(trial)), 0);
       }}};
}

}  // namespace semiex::properties
