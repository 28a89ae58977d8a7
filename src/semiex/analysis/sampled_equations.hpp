#pragma once

// The condition {I, H} = ∇I·f = 0 is linear in the coefficients of I, so each sample point gives an
// equation for them. The variables are scaled to size 1.

#include <algorithm>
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

/// A symmetry broken by 1e-60 is seen as broken. Dividing by pivots down to 1e-85 must still leave
/// coefficients that are right to 60 digits.
inline constexpr int discovery_digits = 170;

template <Real T>
T ten_to_the_minus(int digits) {
  return pow(T(10), T(-digits));
}

/// A point that gave an equation, and how much of one.
template <Real T>
struct Suspect {
  OrbitPoint<T> point;
  T pivot;
};

/// The equations for the coefficients of some monomials. T should have discovery_digits.
template <Real T>
class SampledEquations {
 public:
  /// Samples until no point adds an equation. It draws from `around`, and adds to `suspects`.
  SampledEquations(std::vector<Monomial> monomials, Neighbourhood<T>& around,
                   std::vector<Suspect<T>>& suspects)
      : monomials_(std::move(monomials)),
        around_(&around),
        suspects_(&suspects),
        rows_(std::ssize(monomials_), T(0)) {
    // A small pivot would magnify round-off, so such an equation waits until no better one comes.
    for (const T& smallest_pivot : {ten_to_the_minus<T>(10), faint_, broken_}) {
      for (int confirmed = 0; confirmed < around.full_round();) {
        confirmed = learn(around.next(), smallest_pivot) ? 0 : confirmed + 1;
      }
    }
    cross_examine();
  }

  /// A term that matters only in a small region is met by few samples or none, and too few
  /// equations leave false invariants. So the solutions are tried again wherever an equation came
  /// from, and in the likely places. Returns whether any fell.
  bool cross_examine() {
    const std::size_t before = rows_.rows().size();
    while (refute_one()) {
    }
    return rows_.rows().size() > before;
  }

  [[nodiscard]] std::vector<Vector<T>> solutions() const { return rows_.null_space(); }

 private:
  /// d/dt of each monomial, over the largest rate of a variable.
  [[nodiscard]] Vector<T> equation(const SamplePoint<T>& point) const {
    const Vector<T> u = point.z.cwiseQuotient(around_->scales());
    Vector<T> rate = point.field.cwiseQuotient(around_->scales());
    if (const T largest = rate.cwiseAbs().maxCoeff(); largest > 0) {
      rate /= largest;
    }
    Vector<T> row(std::ssize(monomials_));
    for (Index k = 0; k < row.size(); ++k) {
      const auto& [i, j] = monomials_[k];
      row[k] = j ? T(rate[i] * u[*j] + u[i] * rate[*j]) : rate[i];
    }
    return row;
  }

  /// Adds the point's equation, if that has a large enough pivot.
  bool learn(const SamplePoint<T>& point, const T& smallest_pivot) {
    const Vector<T> rest = rows_.reduced(equation(point));
    Index column = 0;
    const T pivot = rest.cwiseAbs().maxCoeff(&column);
    if (!(pivot > smallest_pivot)) {
      return false;
    }
    rows_.add_reduced(rest, column);
    suspects_->push_back({{point.z, point.t}, pivot});
    return true;
  }

  bool refute_one() {
    // A random combination is an invariant only if every solution is.
    Vector<T> candidate = Vector<T>::Zero(std::ssize(monomials_));
    for (const Vector<T>& solution : solutions()) {
      candidate += random_.uniform<T>() * solution;
    }
    if (candidate.isZero(0)) {
      return false;
    }
    for (std::size_t k = suspects_->size(); k-- > 0;) {  // The latest is the likeliest.
      if (refute_near(Suspect<T>((*suspects_)[k]), candidate)) {
        return true;
      }
    }
    return std::ranges::any_of(likely_places(candidate), [&](const OrbitPoint<T>& point) {
      return refute_near({point, T(1)}, candidate);
    });
  }

  /// Adds the equation near the suspect that the candidate violates most, if there is one. Beside a
  /// faint equation the next ones are fainter still.
  bool refute_near(const Suspect<T>& suspect, const Vector<T>& candidate) {
    const T& allowed = suspect.pivot < faint_ ? faintest_ : broken_;
    std::optional<SamplePoint<T>> worst;
    T largest = allowed;
    for (const SamplePoint<T>& point : around_->close_to(suspect.point)) {
      if (const T violation = abs(equation(point).dot(candidate)); violation > largest) {
        largest = violation;
        worst = point;
      }
    }
    return worst && learn(*worst, allowed);
  }

  [[nodiscard]] std::vector<OrbitPoint<T>> likely_places(const Vector<T>& candidate) const {
    const Vector<double> coefficients = convert_all<double>(candidate);
    const Vector<double> scales = convert_all<double>(around_->scales());
    return around_->likely_places([&](const Vector<double>& z, double /*t*/) {
      const Vector<double> u = z.cwiseQuotient(scales);
      double value = 0;
      for (Index k = 0; k < coefficients.size(); ++k) {
        const auto& [i, j] = monomials_[k];
        value += coefficients[k] * u[i] * (j ? u[*j] : 1);
      }
      return value;
    });
  }

  std::vector<Monomial> monomials_;
  Neighbourhood<T>* around_;
  std::vector<Suspect<T>>* suspects_;
  RowSpace<T> rows_;
  Random random_{5};
  T faint_ = ten_to_the_minus<T>(35);
  T broken_ = ten_to_the_minus<T>(60);
  T faintest_ = ten_to_the_minus<T>(85);
};

}  // namespace semiex::detail
