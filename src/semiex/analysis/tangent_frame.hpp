#pragma once

// Tangent vectors that are kept orthonormal, after G. Benettin, L. Galgani, A. Giorgilli and
// J.-M. Strelcyn (Meccanica 15, 1980).

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "semiex/numeric/random.hpp"
#include "semiex/numeric/variable_scales.hpp"
#include "semiex/run/chosen_course.hpp"
#include "semiex/system/variational.hpp"

namespace semiex::detail {

/// How far each coordinate moves, and how large each momentum gets, in the first few periods; zero
/// where that is only round-off.
template <Real T>
Vector<T> typical_sizes(const System<T>& system, const Vector<T>& z, const ChosenSteps& steps) {
  constexpr int most_steps = 64;
  Vector<T> lowest = z;
  Vector<T> highest = z;
  try {
    ChosenCourse<T> course(system, z, steps);
    while (!course.is_finished() && course.work().steps < most_steps) {
      course.step();
      for (Index i = 0; i < z.size(); ++i) {
        lowest[i] = std::min(lowest[i], course.state()[i]);
        highest[i] = std::max(highest[i], course.state()[i]);
      }
    }
  } catch (const IntegrationError&) {  // NOLINT(bugprone-empty-catch): the way so far will do.
  }
  Vector<T> sizes = z;
  for (Index i = 0; i < z.size(); ++i) {
    const T size = std::max<T>(abs(lowest[i]), abs(highest[i]));
    const T range = highest[i] - lowest[i];
    const T of_a_coordinate = range > sqrt(epsilon<T>()) * size ? range : T(0);
    sizes[i] = 2 * i < z.size() ? of_a_coordinate : size;
  }
  return sizes;
}

/// The vectors are the parts 1 … k of a point of the variational system.
template <Real T>
class TangentFrame {
 public:
  using Vectors = std::vector<Vector<T>>;

  /// Lengths count δq/σ and σ δp, with σ² the ratio of their sizes. That is a canonical change of
  /// units, without which SI units would look like forty e-foldings of chaos.
  TangentFrame(const Vector<T>& sizes, Index count) : weights_(sizes.size()), count_(count) {
    const Index d = sizes.size() / 2;
    const auto is_known = [&](Index i) { return sizes[i] > 0 && sizes[d + i] > 0; };
    const auto log_unit = [&](Index i) {
      return (log10_of(sizes[i]) - log10_of(sizes[d + i])) / 2;
    };
    double sum = 0;
    int known = 0;
    for (Index i = 0; i < d; ++i) {
      sum += is_known(i) ? log_unit(i) : 0;
      known += is_known(i) ? 1 : 0;
    }
    for (Index i = 0; i < d; ++i) {
      const double logarithm = is_known(i) ? log_unit(i) : sum / std::max(known, 1);
      const auto power = static_cast<int>(std::lround(logarithm / std::log10(2.0)));
      weights_[i] = ldexp(T(1), -power);
      weights_[d + i] = ldexp(T(1), power);
    }
  }

  [[nodiscard]] Index count() const { return count_; }

  /// With vectors in general position that are u₁ … u_d, Ju_d … Ju₁. A symplectic map then gives
  /// exponents in ± pairs at every time, and not only in the limit.
  [[nodiscard]] Vector<T> first_point(const Vector<T>& z) const {
    const Index d = z.size() / 2;
    Vector<T> point(z.size() * (count_ + 1));
    put_part(view(z), 0, writable(point));
    Random random(8);
    Vectors frame;  // u₁, Ju₁, u₂, …
    for (Index j = 0; j < std::min(count_, d); ++j) {
      Vector<T> u = random.vector<T>(2 * d);
      for (T& entry : writable(u)) {
        entry += j == 0 ? 2 : 0;  // Not nearly orthogonal to any axis.
      }
      for (int pass = 0; pass < 2; ++pass) {
        std::ranges::for_each(frame, [&](const Vector<T>& other) { remove_part(u, other); });
        normalise(u);
      }
      Vector<T> turned(2 * d);
      for (Index i = 0; i < d; ++i) {
        turned[i] = -u[d + i];
        turned[d + i] = u[i];
      }
      frame.insert(frame.end(), {u, turned});
    }
    for (Index j = 0; j < count_; ++j) {
      Vector<T> v = frame[j < d ? 2 * j : 2 * (2 * d - 1 - j) + 1];
      for (Index i = 0; i < 2 * d; ++i) {
        v[i] /= weights_[i];
      }
      put_part(view(v), j + 1, writable(point));
    }
    return point;
  }

  /// Vector j, from 0, in the units of the length.
  void take(std::span<const T> point, Index j, Vector<T>& v) const {
    v.resize(weights_.size());
    take_part(point, j + 1, writable(v));
    for (Index i = 0; i < v.size(); ++i) {
      v[i] *= weights_[i];
    }
  }

  /// The columns of R, down to its diagonal, where the vectors are QR.
  [[nodiscard]] Vectors factor(std::span<const T> point) const {
    Vectors basis(count_);
    Vectors columns;
    for (Index j = 0; j < count_; ++j) {
      take(point, j, basis[j]);
      Vector<T>& column = columns.emplace_back(j + 1);
      for (Index i = 0; i < j; ++i) {
        column[i] = remove_part(basis[j], basis[i]);
      }
      column[j] = normalise(basis[j]);
    }
    return columns;
  }

  /// Multiplies the vectors by R⁻¹.
  void divide(std::span<T> point, const Vectors& r) const {
    const Index d = weights_.size() / 2;
    for (const std::span<T> half : {point.first(point.size() / 2), point.last(point.size() / 2)}) {
      for (Index j = 0; j < count_; ++j) {
        for (Index row = 0; row < d; ++row) {
          T& entry = half[(j + 1) * d + row];
          for (Index i = 0; i < j; ++i) {
            entry -= r[j][i] * half[(i + 1) * d + row];
          }
          entry /= r[j][j];
        }
      }
    }
  }

  static T product(const Vector<T>& a, const Vector<T>& b) {
    T sum(0);
    for (Index i = 0; i < a.size(); ++i) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  /// Returns the length that it had.
  static T normalise(Vector<T>& v) {
    T length = sqrt(product(v, v));
    for (T& entry : writable(v)) {
      entry /= length;
    }
    return length;
  }

 private:
  /// Returns how much of the unit vector it had.
  static T remove_part(Vector<T>& v, const Vector<T>& unit) {
    T part = product(v, unit);
    for (Index i = 0; i < v.size(); ++i) {
      v[i] -= part * unit[i];
    }
    return part;
  }

  Vector<T> weights_;
  Index count_;
};

}  // namespace semiex::detail
