#pragma once

// Finds the invariants of degree one and two. The condition {I, H} = ∇I·f = 0 is linear in I's
// coefficients, so each sample point gives an equation, and the invariants are the null space.

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "semiex/analysis/neighbourhood.hpp"
#include "semiex/numeric/row_space.hpp"
#include "semiex/numeric/sparse_basis.hpp"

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
/// A symmetry broken by 1e-60 is seen as broken. Dividing by pivots down to 1e-85 must still leave
/// coefficients that are right to more than 45 digits.
inline constexpr int discovery_digits = 140;

template <Real T>
T ten_to_the_minus(int digits) {
  return pow(T(10), T(-digits));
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
    return {readable(linear, {}), readable(solve(columns(), known), trivial)};
  }

 private:
  [[nodiscard]] Index columns() const { return std::ssize(monomials_); }

  /// d/dt of the first monomials, in variables of size 1, scaled to a largest entry of 1.
  [[nodiscard]] Vector<T> equation(const SamplePoint<T>& point,
                                   const std::vector<bool>& is_free) const {
    const Vector<T> u = point.z.cwiseQuotient(around_.scales());
    Vector<T> rate = point.field.cwiseQuotient(around_.scales());
    if (const T largest = rate.cwiseAbs().maxCoeff(); largest > 0) {
      rate /= largest;
    }
    Vector<T> row = Vector<T>::Zero(std::ssize(is_free));
    for (Index k = 0; k < row.size(); ++k) {
      if (const auto& [i, j] = monomials_[k]; is_free[k]) {
        row[k] = j ? T(rate[i] * u[*j] + u[i] * rate[*j]) : rate[i];
      }
    }
    return row;
  }

  /// A point that gave an equation, and how much of one.
  struct Suspect {
    OrbitPoint<T> point;
    T pivot;
  };

  struct Equations {
    std::vector<bool> is_free;  // For each monomial: whether the invariants may have such a term.
    RowSpace<T> rows;
    std::vector<Suspect> suspects{};
  };

  /// Adds the point's equation, if that has a large enough pivot.
  bool learn(Equations& equations, const SamplePoint<T>& point, const T& smallest_pivot) const {
    const Vector<T> rest = equations.rows.reduced(equation(point, equations.is_free));
    Index column = 0;
    const T pivot = rest.cwiseAbs().maxCoeff(&column);
    if (!(pivot > smallest_pivot)) {
      return false;
    }
    equations.rows.add_reduced(rest, column);
    equations.suspects.push_back({{point.z, point.t}, pivot});
    return true;
  }

  /// A random member of the null space, which is an invariant only if all are.
  Vector<T> candidate(const Equations& equations) {
    Vector<T> sum = Vector<T>::Zero(std::ssize(equations.is_free));
    for (const Vector<T>& solution : equations.rows.null_space()) {
      sum += random_.uniform<T>() * solution;
    }
    for (Index k = 0; k < sum.size(); ++k) {
      sum[k] = equations.is_free[k] ? sum[k] : T(0);
    }
    return sum;
  }

  [[nodiscard]] std::vector<OrbitPoint<T>> where_it_changes(const Vector<T>& candidate) const {
    const Vector<double> coefficients = convert_all<double>(candidate);
    const Vector<double> scales = convert_all<double>(around_.scales());
    return around_.where_it_changes([&](const Vector<double>& z, double /*t*/) {
      const Vector<double> u = z.cwiseQuotient(scales);
      double value = 0;
      for (Index k = 0; k < coefficients.size(); ++k) {
        const auto& [i, j] = monomials_[k];
        value += coefficients[k] * u[i] * (j ? u[*j] : 1);
      }
      return value;
    });
  }

  /// Adds the equation near the suspect that the candidate violates most, if there is one. Beside a
  /// faint equation the next ones are fainter still.
  bool refute_near(const Suspect& suspect, const Vector<T>& candidate, Equations& equations) {
    const T& allowed = suspect.pivot < faint_ ? faintest_ : broken_;
    std::optional<SamplePoint<T>> worst;
    T largest = allowed;
    for (const SamplePoint<T>& point : around_.close_to(suspect.point)) {
      if (const T violation = abs(equation(point, equations.is_free).dot(candidate));
          violation > largest) {
        largest = violation;
        worst = point;
      }
    }
    return worst && learn(equations, *worst, allowed);
  }

  /// A term that matters only in a small region is met by few samples or none, and too few
  /// equations leave false invariants. So what is left is tried again wherever an equation came
  /// from, the latest first, and where it changes most along the orbit.
  bool refute(Equations& equations) {
    const Vector<T> tried = candidate(equations);
    if (tried.isZero(0)) {
      return false;
    }
    for (std::size_t k = equations.suspects.size(); k-- > 0;) {
      if (refute_near(Suspect(equations.suspects[k]), tried, equations)) {
        return true;
      }
    }
    return std::ranges::any_of(where_it_changes(tried), [&](const OrbitPoint<T>& point) {
      return refute_near({point, T(1)}, tried, equations);
    });
  }

  /// The invariants in the first monomials that have no term in a pivot of those known.
  std::vector<Vector<T>> solve(Index count, const RowSpace<T>& known) {
    Equations equations{std::vector<bool>(count), {count, T(0)}};
    for (Index k = 0; k < count; ++k) {
      equations.is_free[k] = !known.is_pivot(k);
    }
    // A small pivot would magnify round-off, so such an equation waits until no better one comes.
    for (const T& smallest_pivot : {ten_to_the_minus<T>(10), faint_, broken_}) {
      for (int confirmed = 0; confirmed < around_.full_round();) {
        confirmed = learn(equations, around_.next(), smallest_pivot) ? 0 : confirmed + 1;
      }
    }
    while (refute(equations)) {
    }
    RowSpace<T> invariants(columns(), negligible_);
    for (const Vector<T>& solution : equations.rows.null_space()) {
      Vector<T> padded = Vector<T>::Zero(columns());
      padded.head(count) = solution;
      for (Index k = 0; k < count; ++k) {
        padded[k] = known.is_pivot(k) ? T(0) : padded[k];
      }
      invariants.add(padded);
    }
    // The reduced form is unique but for its order, which would depend on the samples.
    std::vector<Vector<T>> basis = invariants.rows();
    std::ranges::sort(basis, {},
                      [this](const Vector<T>& row) { return support(row, negligible_).front(); });
    return basis;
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
  Random random_{5};
  T faint_ = ten_to_the_minus<T>(35);
  T negligible_ = ten_to_the_minus<T>(45);  // For a coefficient.
  T broken_ = ten_to_the_minus<T>(60);
  T faintest_ = ten_to_the_minus<T>(85);
};

}  // namespace semiex::detail
