#pragma once

// Polynomials of degree one and two as sparse rows of coefficients, and readable bases of them.

#include <map>
#include <optional>
#include <vector>

#include "semiex/numeric/rational.hpp"

namespace semiex::detail {

/// zᵢzⱼ, or zᵢ alone.
struct Monomial {
  Index i;
  std::optional<Index> j{};
};

/// Places in a list of Monomials, in increasing order.
using Columns = std::vector<Index>;

/// The variables, then their products, then their squares. Products of linear invariants take their
/// leading terms from the front, which leaves the squares to the quadratic ones.
class Monomials {
 public:
  explicit Monomials(Index variables);

  [[nodiscard]] Index variables() const { return variables_; }
  [[nodiscard]] Index size() const { return variables_ * (variables_ + 3) / 2; }
  [[nodiscard]] const Monomial& operator[](Index column) const { return all_[column]; }
  [[nodiscard]] Index column_of(Index i, Index j) const;

 private:
  Index variables_;
  std::vector<Monomial> all_;
};

struct SparseRow {
  std::map<Index, Rational> terms;  ///< By column. None is zero.
  /// For rounded coefficients: a sum that cancels to so many digits is zero.
  std::optional<int> digits{};

  [[nodiscard]] Index leading() const { return terms.begin()->first; }
  [[nodiscard]] Columns support() const;
  void subtract(const Rational& factor, const SparseRow& other);
};

SparseRow product_of(const SparseRow& a, const SparseRow& b, const Monomials& monomials);

/// Those of the columns in which no combination of the rows has its leading term. A polynomial with
/// terms in these alone is independent of the rows.
Columns columns_outside(const std::vector<SparseRow>& rows, Columns columns);

/// The same span, with each row starting at a 1 in a column where the others have 0.
std::vector<SparseRow> reduced_echelon(const std::vector<SparseRow>& rows);

/// Shortens each row greedily, by the others and by those of `modulo`. An exact row stays exact.
std::vector<SparseRow> sparsest(std::vector<SparseRow> rows, const std::vector<SparseRow>& modulo);

/// The first convergent of the continued fraction that equals x to so many digits, unless its two
/// parts together have over two thirds as many, as they would by chance.
std::optional<Rational> simple_fraction(const Rational& x, int digits);

/// The row over its leading coefficient as an exact one, if each coefficient is a simple fraction.
std::optional<SparseRow> with_simple_fractions(const SparseRow& rounded);

}  // namespace semiex::detail
