#pragma once

// A random Hamiltonian that is built from its symmetry, in exact rationals.
//
// In normal coordinates w = Sz + c the symmetry has a simple generator, ½wᵀκ₀w say, so κ = Sᵀκ₀S.
// Polynomials Pₖ(w) are drawn from the null space of the bracket with it, and
//   H = P₀,   or   H = P₀ + φ(P₁) P₂ + ψ(P₃)   with smooth φ and ψ.

#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "semiex/numeric/memo.hpp"
#include "semiex/random/commutant.hpp"
#include "semiex/random/normal_forms.hpp"
#include "semiex/random/symplectic_matrix.hpp"
#include "semiex/system/problem.hpp"

namespace semiex::detail {

enum class Smooth : std::uint8_t { sin, exp, log, sqrt };

/// I(z) = ½zᵀκz + aᵀz.
struct ExactInvariant {
  Matrix<Rational> kappa;
  Vector<Rational> a;
  Polynomial polynomial;
};

struct SymmetricSystem {
  Symmetry symmetry = Symmetry::quadratic;
  NormalForm form;
  Matrix<Rational> s;
  Vector<Rational> offset;
  std::vector<Polynomial> parts;  ///< P₀ alone, or P₀ … P₃.
  std::array<Smooth, 2> functions{};
  Vector<Rational> state;

  [[nodiscard]] Index d() const { return form.d; }

  /// w as polynomials in z.
  [[nodiscard]] std::vector<Polynomial> normal_coordinates() const {
    std::vector<Polynomial> w(offset.begin(), offset.end());
    for (Index i = 0; i < s.rows(); ++i) {
      for (Index j = 0; j < s.cols(); ++j) {
        w[i] += s(i, j) * Polynomial::variable(j);
      }
    }
    return w;
  }

  /// Each generator in z, less its constant term.
  [[nodiscard]] std::vector<ExactInvariant> invariants() const {
    const Index n = s.rows();
    const Vector<Rational> origin = Vector<Rational>::Zero(n);
    const std::vector<Polynomial> w = normal_coordinates();
    std::vector<ExactInvariant> all;
    for (const Polynomial& generator : form.generators) {
      const Polynomial in_z = generator(w);
      all.push_back({Matrix<Rational>(n, n), Vector<Rational>(n), in_z - in_z(origin)});
      for (Index i = 0; i < n; ++i) {
        const Polynomial partial = in_z.derivative(i);
        all.back().a[i] = partial(origin);
        for (Index j = 0; j < n; ++j) {
          all.back().kappa(i, j) = partial.derivative(j)(origin);
        }
      }
    }
    return all;
  }
};

/// Up to degree 6 where that is cheap, and 4 elsewhere. Normal forms recur, so bases are kept.
inline const std::vector<Polynomial>& invariant_basis(const NormalForm& form) {
  using Basis = std::vector<Polynomial>;
  static Memo<std::string, std::shared_ptr<const Basis>> known;
  std::string key = std::to_string(form.d);
  for (const Polynomial& generator : form.generators) {
    key += ";" + generator.text(numbered_names('q', 'p', form.d));
  }
  return *known.get(key, [&form] {
    return std::make_shared<const Basis>(commutant(form.generators, form.d, form.d <= 2 ? 6 : 4));
  });
}

/// A combination of `count` members of the basis, from index `first` on.
inline Polynomial draw_combination(const std::vector<Polynomial>& basis, Index first, int count,
                                   Chooser& choose) {
  std::map<Index, Rational> terms;  // A member drawn twice must not cancel.
  for (int k = 0; k < count; ++k) {
    const Index member = first + choose.below(std::ssize(basis) - first);
    terms[member] = choose.coefficient();
  }
  Polynomial sum;
  for (const auto& [member, coefficient] : terms) {
    sum += coefficient * basis[member];
  }
  return sum;
}

inline SymmetricSystem draw_system(Symmetry symmetry, bool smooth, Chooser& choose,
                                   bool is_small = false) {
  SymmetricSystem system;
  system.symmetry = symmetry;
  system.form = draw_normal_form(symmetry, choose, is_small);
  const Index n = 2 * system.d();
  system.s = draw_symplectic(system.d(), symmetry, choose);
  system.offset =
      symmetry == Symmetry::quadratic_plus_linear ? choose.point(n) : Vector<Rational>::Zero(n);

  const std::vector<Polynomial>& basis = invariant_basis(system.form);
  const Index cubic = std::ranges::lower_bound(basis, 3, {}, &Polynomial::degree) - basis.begin();
  const std::vector<Polynomial> low(basis.begin(), basis.begin() + cubic);
  system.parts = {draw_combination(basis, cubic, 2 + choose.below(n), choose)};
  system.parts[0] += draw_combination(low, 0, 1 + choose.below(n), choose);
  if (smooth) {
    for (int k = 0; k < 3; ++k) {
      system.parts.push_back(draw_combination(basis, 0, 1 + choose.below(2), choose));
    }
    system.functions = {static_cast<Smooth>(choose.below(4)), static_cast<Smooth>(choose.below(4))};
  }
  // Drawn in w, where the polynomials are of moderate size.
  system.state = symplectic_inverse(system.s).lazyProduct(choose.point(n) - system.offset);
  return system;
}

inline Symmetry draw_symmetry(Chooser& choose) {
  using enum Symmetry;
  return choose.one_of({quadratic, quadratic, quadratic, quadratic, linear, linear_in_q,
                        linear_in_p, linear_and_quadratic, quadratic_plus_linear, rotations,
                        unitary, special_linear, commuting_with_j});
}

}  // namespace semiex::detail
