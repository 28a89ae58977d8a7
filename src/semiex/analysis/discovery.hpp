#pragma once

// Finds the invariants of degree one and two. The condition {I, H} = ∇I·f = 0 is linear in I's
// coefficients, so each sample point gives an equation, and the invariants are the null space.

#include <algorithm>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "semiex/analysis/neighbourhood.hpp"
#include "semiex/numeric/row_space.hpp"

namespace semiex::detail {

/// zᵢzⱼ, or zᵢ alone.
struct Monomial {
  Index i;
  std::optional<Index> j{};
};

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
/// The thresholds below are fractions of these digits: a symmetry broken by 1e-50 is seen as
/// broken.
inline constexpr int discovery_digits = 100;

template <Real T>
T discovery_threshold(int percent_of_digits) {
  return pow(T(10), T(-digits<T>() * percent_of_digits / 100));
}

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
    RowSpace<T> known(columns(), negligible_);
    const std::vector<Vector<T>> linear = solve(around_.scales().size(), known);
    std::vector<Vector<T>> trivial = linear;
    for (std::size_t a = 0; a < linear.size(); ++a) {
      for (std::size_t b = a; b < linear.size(); ++b) {
        trivial.push_back(product(linear[a], linear[b]));
      }
    }
    for (const Vector<T>& row : trivial) {
      known.add(row);
    }
    return {sparsest(linear, {}), sparsest(solve(columns(), known), trivial)};
  }

 private:
  [[nodiscard]] Index columns() const { return std::ssize(monomials_); }

  /// d/dt of the first monomials, in variables of size 1, scaled to a largest entry of 1.
  Vector<T> equation(Index count, const RowSpace<T>& known) {
    const SamplePoint<T> point = around_.next();
    const Vector<T> u = point.z.cwiseQuotient(around_.scales());
    const Vector<T> rate = point.field.cwiseQuotient(around_.scales());
    Vector<T> row = Vector<T>::Zero(count);
    for (Index k = 0; k < count; ++k) {
      const auto& [i, j] = monomials_[k];
      if (!known.is_pivot(k)) {
        row[k] = j ? T(rate[i] * u[*j] + u[i] * rate[*j]) : rate[i];
      }
    }
    const T largest = rate.cwiseAbs().maxCoeff();
    return largest > 0 ? Vector<T>(row / largest) : row;
  }

  /// The invariants in the first monomials that have no term in a pivot of those known.
  std::vector<Vector<T>> solve(Index count, const RowSpace<T>& known) {
    RowSpace<T> equations(count, T(0));
    // A small pivot would magnify round-off, so such an equation waits until no better one comes.
    for (const int percent : {10, 35, 60}) {
      const T smallest_pivot = discovery_threshold<T>(percent);
      for (int confirmed = 0; confirmed < around_.full_round(); ++confirmed) {
        const Vector<T> rest = equations.reduced(equation(count, known));
        if (Index pivot = 0; rest.cwiseAbs().maxCoeff(&pivot) > smallest_pivot) {
          equations.add_reduced(rest, pivot);
          confirmed = -1;
        }
      }
    }
    RowSpace<T> invariants(columns(), negligible_);
    for (const Vector<T>& solution : equations.null_space()) {
      Vector<T> padded = Vector<T>::Zero(columns());
      padded.head(count) = solution;
      for (Index k = 0; k < count; ++k) {
        padded[k] = known.is_pivot(k) ? T(0) : padded[k];
      }
      invariants.add(padded);
    }
    return invariants.rows();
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

  [[nodiscard]] std::vector<Index> support(const Vector<T>& row) const {
    std::vector<Index> terms;
    for (Index k = 0; k < columns(); ++k) {
      if (abs(row[k]) > negligible_) {
        terms.push_back(k);
      }
    }
    return terms;
  }

  /// Subtracts a multiple of `other` if that leaves fewer terms.
  bool shorten(Vector<T>& row, const Vector<T>& other, const std::vector<Index>& its_terms) const {
    std::map<float, std::vector<Index>> by_ratio;
    std::size_t added = 0;
    for (const Index k : its_terms) {
      if (abs(row[k]) > negligible_) {
        by_ratio[static_cast<float>(convert<double>(T(row[k] / other[k])))].push_back(k);
      } else {
        ++added;
      }
    }
    for (const auto& [ratio, terms] : by_ratio) {
      if (terms.size() > added) {
        const Vector<T> shorter = row - T(row[terms[0]] / other[terms[0]]) * other;
        if (support(shorter).size() < support(row).size()) {
          row = shorter;
          return true;
        }
      }
    }
    return false;
  }

  /// Greedily shortens each row by the others and by the trivial ones; then restores the units.
  [[nodiscard]] std::vector<SparsePolynomial<T>> sparsest(
      std::vector<Vector<T>> rows, const std::vector<Vector<T>>& trivial) const {
    const std::size_t count = rows.size();
    rows.insert(rows.end(), trivial.begin(), trivial.end());
    for (bool changed = true; std::exchange(changed, false);) {
      for (std::size_t other = 0; other < rows.size(); ++other) {
        const std::vector<Index> terms = support(rows[other]);
        for (std::size_t row = 0; row < count; ++row) {
          changed |= row != other && shorten(rows[row], rows[other], terms);
        }
      }
    }
    std::vector<SparsePolynomial<T>> polynomials(count);
    for (std::size_t row = 0; row < count; ++row) {
      for (const Index k : support(rows[row])) {
        const auto& [i, j] = monomials_[k];
        const T unit = around_.scales()[i] * (j ? around_.scales()[*j] : T(1));
        polynomials[row].emplace_back(monomials_[k], rows[row][k] / unit);
      }
    }
    return polynomials;
  }

  Neighbourhood<T> around_;
  std::vector<Monomial> monomials_;
  T negligible_ = discovery_threshold<T>(45);
};

}  // namespace semiex::detail
