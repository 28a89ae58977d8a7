#pragma once

// Finds a readable basis of the invariants of degree one and two.

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "semiex/analysis/sampled_equations.hpp"
#include "semiex/numeric/sparse_basis.hpp"

namespace semiex::detail {

template <Real T>
using SparsePolynomial = std::vector<std::pair<Monomial, T>>;

template <Real T>
struct Discovery {
  std::vector<SparsePolynomial<T>> linear;
  /// Independent of the linear ones and their products.
  std::vector<SparsePolynomial<T>> quadratic;
};

/// The cost grows like d⁶ for quadratic invariants.
inline constexpr Index largest_discovery = 24;

/// Gives numerical evidence, not proof. T should have discovery_digits.
template <Real T>
class InvariantSearch {
 public:
  explicit InvariantSearch(Neighbourhood<T> around) : around_(std::move(around)) {
    const Index size = around_.scales().size();
    // Products of linear invariants take their pivots from the front, which leaves squares to the
    // quadratic ones.
    for (Index i = 0; i < size; ++i) {
      monomials_.push_back({i});
    }
    for (Index i = 0; i < size; ++i) {
      for (Index j = i + 1; j < size; ++j) {
        monomials_.push_back({i, j});
      }
    }
    for (Index i = 0; i < size; ++i) {
      monomials_.push_back({i, i});
    }
  }

  Discovery<T> run() {
    std::vector<Index> first_degree(around_.scales().size());
    std::iota(first_degree.begin(), first_degree.end(), 0);
    SampledEquations<T> of_linear = equations_for(first_degree);
    while (true) {
      const std::vector<Vector<T>> linear = basis(of_linear, first_degree);
      const std::vector<Vector<T>> trivial = with_products(linear);
      const std::vector<Index> rest = columns_outside(trivial);
      const SampledEquations<T> of_rest = equations_for(rest);
      // The second search may have met a term that the first missed.
      if (!of_linear.cross_examine()) {
        return {readable(linear, {}), readable(basis(of_rest, rest), trivial)};
      }
    }
  }

 private:
  [[nodiscard]] Index columns() const { return std::ssize(monomials_); }

  SampledEquations<T> equations_for(const std::vector<Index>& chosen) {
    std::vector<Monomial> monomials;
    monomials.reserve(chosen.size());
    for (const Index k : chosen) {
      monomials.push_back(monomials_[k]);
    }
    return {std::move(monomials), around_, suspects_};
  }

  /// The solutions, over all columns and in reduced form.
  [[nodiscard]] std::vector<Vector<T>> basis(const SampledEquations<T>& equations,
                                             const std::vector<Index>& chosen) const {
    RowSpace<T> invariants(columns(), negligible_);
    for (const Vector<T>& solution : equations.solutions()) {
      Vector<T> padded = Vector<T>::Zero(columns());
      for (Index k = 0; k < solution.size(); ++k) {
        padded[chosen[k]] = solution[k];
      }
      invariants.add(padded);
    }
    // That form is unique but for its order, which would depend on the samples.
    std::vector<Vector<T>> rows = invariants.rows();
    std::ranges::sort(rows, {},
                      [this](const Vector<T>& row) { return support(row, negligible_).front(); });
    return rows;
  }

  [[nodiscard]] std::vector<Vector<T>> with_products(const std::vector<Vector<T>>& linear) const {
    std::vector<Vector<T>> all = linear;
    for (std::size_t a = 0; a < linear.size(); ++a) {
      for (std::size_t b = a; b < linear.size(); ++b) {
        all.push_back(product(linear[a], linear[b]));
      }
    }
    return all;
  }

  /// An invariant with terms in these alone is independent of the known ones.
  [[nodiscard]] std::vector<Index> columns_outside(const std::vector<Vector<T>>& known) const {
    RowSpace<T> span(columns(), negligible_);
    for (const Vector<T>& row : known) {
      span.add(row);
    }
    std::vector<Index> outside;
    for (Index k = 0; k < columns(); ++k) {
      if (!span.is_pivot(k)) {
        outside.push_back(k);
      }
    }
    return outside;
  }

  [[nodiscard]] Vector<T> product(const Vector<T>& a, const Vector<T>& b) const {
    Vector<T> result = Vector<T>::Zero(columns());
    for (Index k = 0; k < columns(); ++k) {
      if (const auto& [i, j] = monomials_[k]; j) {
        result[k] = i == *j ? T(a[i] * b[i]) : T(a[i] * b[*j] + a[*j] * b[i]);
      }
    }
    return result;
  }

  /// Shortens the rows, and restores the units.
  [[nodiscard]] std::vector<SparsePolynomial<T>> readable(
      const std::vector<Vector<T>>& basis, const std::vector<Vector<T>>& trivial) const {
    const std::vector<Vector<T>> rows = sparsest(basis, trivial, negligible_);
    const std::size_t count = rows.size();
    std::vector<SparsePolynomial<T>> polynomials(count);
    for (std::size_t row = 0; row < count; ++row) {
      for (const Index k : support(rows[row], negligible_)) {
        const auto& [i, j] = monomials_[k];
        const T unit = around_.scales()[i] * (j ? around_.scales()[*j] : T(1));
        polynomials[row].emplace_back(monomials_[k], rows[row][k] / unit);
      }
    }
    return polynomials;
  }

  Neighbourhood<T> around_;
  std::vector<Monomial> monomials_;
  std::vector<Suspect<T>> suspects_;
  T negligible_ = ten_to_the_minus<T>(45);  // For a coefficient.
};

}  // namespace semiex::detail
