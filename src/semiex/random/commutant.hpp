#pragma once

// The exact null space of H ↦ ({G, H} for each generator G), on polynomials up to a degree.

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <map>
#include <utility>
#include <vector>

#include "semiex/numeric/row_space.hpp"
#include "semiex/random/polynomial.hpp"

namespace semiex::detail {

/// One coefficient of one bracket, as a combination of the coefficients of H.
using BracketEquation = std::map<std::size_t, Rational>;

inline std::vector<BracketEquation> bracket_equations(const std::vector<Polynomial>& generators,
                                                      const std::vector<Exponents>& monomials,
                                                      Index d) {
  std::vector<BracketEquation> equations;
  for (const Polynomial& generator : generators) {
    std::map<Exponents, BracketEquation> by_term;
    for (Index i = 0; i < 2 * d; ++i) {
      const Polynomial flow = Rational(i < d ? -1 : 1) * generator.derivative((i + d) % (2 * d));
      for (std::size_t k = 0; k < monomials.size() && !flow.is_zero(); ++k) {
        const Polynomial part = flow * Polynomial(monomials[k], 1).derivative(i);
        for (const auto& [term, coefficient] : part.terms()) {
          by_term[term][k] += coefficient;
        }
      }
    }
    for (auto& [term, equation] : by_term) {
      equations.push_back(std::move(equation));
    }
  }
  return equations;
}

/// Monomials that equations tie together, with those equations.
struct CoupledMonomials {
  std::vector<std::size_t> members;
  std::vector<const BracketEquation*> equations;

  [[nodiscard]] std::vector<Vector<Rational>> solutions() const {
    RowSpace<Rational> rows(std::ssize(members), 0);
    for (const BracketEquation* equation : equations) {
      Vector<Rational> row = Vector<Rational>::Zero(std::ssize(members));
      for (const auto& [k, coefficient] : *equation) {
        row[std::ranges::lower_bound(members, k) - members.begin()] = coefficient;
      }
      rows.add(row);
    }
    return rows.null_space();
  }
};

/// A basis without the constant, the lowest degree first, each with a largest coefficient of 1.
/// The equations fall apart into small groups, which keeps a thousand unknowns cheap.
inline std::vector<Polynomial> commutant(const std::vector<Polynomial>& generators, Index d,
                                         int degree) {
  const std::vector<Exponents> monomials = monomials_up_to(degree, 2 * d);
  const std::vector<BracketEquation> equations = bracket_equations(generators, monomials, d);

  boost::disjoint_sets_with_storage<> ties(monomials.size());
  for (const BracketEquation& equation : equations) {
    for (const auto& [k, coefficient] : equation) {
      ties.union_set(k, equation.begin()->first);
    }
  }
  std::map<std::size_t, CoupledMonomials> groups;
  for (std::size_t k = 0; k < monomials.size(); ++k) {
    groups[ties.find_set(k)].members.push_back(k);
  }
  for (const BracketEquation& equation : equations) {
    groups[ties.find_set(equation.begin()->first)].equations.push_back(&equation);
  }

  std::vector<Polynomial> basis;
  for (const auto& [root, group] : groups) {
    for (const Vector<Rational>& solution : group.solutions()) {
      const Rational largest = solution.cwiseAbs().maxCoeff();
      basis.emplace_back();
      for (Index i = 0; i < solution.size(); ++i) {
        basis.back() += Polynomial(monomials[group.members[i]], solution[i] / largest);
      }
    }
  }
  // Ties are broken by the terms, so that the order is the same with any library.
  std::ranges::sort(basis, {}, [](const Polynomial& member) {
    return std::pair(member.degree(), member.terms().rbegin()->first);
  });
  return basis;
}

}  // namespace semiex::detail
