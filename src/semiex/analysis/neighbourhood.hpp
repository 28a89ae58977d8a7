#pragma once

// Random points around an orbit, in the units of each variable.

#include <algorithm>
#include <utility>
#include <vector>

#include "semiex/numeric/input_error.hpp"
#include "semiex/numeric/random.hpp"
#include "semiex/system/system.hpp"

namespace semiex::detail {

/// A typical size for each variable: its own or, if it is zero up to round-off, that of the largest
/// coordinate (or momentum), or 1.
template <Real T>
Vector<T> variable_scales(const Vector<T>& z) {
  const Index d = z.size() / 2;
  // With few digits, cos(π/2) cannot be told from a momentum in SI units.
  const T negligible = digits<T>() > 50 ? 1024 * epsilon<T>() : T(0);
  Vector<T> scales = z.cwiseAbs();
  for (const Index first : {Index{0}, d}) {
    const T largest = scales.segment(first, d).maxCoeff();
    for (Index i = first; i < first + d; ++i) {
      if (scales[i] <= std::max<T>(negligible, 1024 * epsilon<T>() * largest)) {
        scales[i] = largest > negligible ? largest : T(1);
      }
    }
  }
  return scales;
}

template <Real T>
struct OrbitPoint {
  Vector<T> z;
  T t;
};

template <Real T>
struct SamplePoint {
  Vector<T> z;
  T t;
  Vector<T> field;
};

template <Real T>
class Neighbourhood {
 public:
  /// Around the points of an orbit, or around its start alone.
  Neighbourhood(System<T> system, std::vector<OrbitPoint<T>> orbit)
      : system_(std::move(system)), orbit_(std::move(orbit)), scales_(orbit_.front().z.cwiseAbs()) {
    for (const OrbitPoint<T>& point : orbit_) {
      scales_ = scales_.cwiseMax(point.z.cwiseAbs());
    }
    scales_ = variable_scales(scales_);
  }

  [[nodiscard]] const Vector<T>& scales() const { return scales_; }

  /// So many points in a row visit every centre, and every radius several times.
  [[nodiscard]] int full_round() const { return std::max(24, static_cast<int>(orbit_.size())); }

  /// A fresh point where H is defined. Radii of ¼, 1 and 4 scales cross the kinks of abs, behind
  /// which a symmetry may end; tiny ones find a well that is far narrower than its variable's
  /// scale.
  SamplePoint<T> next() {
    constexpr int most_tries = 200;
    const OrbitPoint<T>& centre = orbit_[drawn_ % orbit_.size()];
    const int turn = static_cast<int>(drawn_++ % 5);
    T radius = ldexp(T(1), turn < 3 ? 2 * turn - 2 : -random_.integer(4, turn == 3 ? 12 : 100));
    for (int tries = 0; tries < most_tries; ++tries, radius = radius * 3 / 4) {
      SamplePoint<T> point{
          centre.z + radius * random_.vector<T>(scales_.size()).cwiseProduct(scales_),
          centre.t + radius * (1 + random_.uniform<T>()),
          {}};
      point.field = system_.vector_field(point.z, point.t);
      if (all_finite(point.field) && isfinite(system_.energy(point.z, point.t))) {
        return point;
      }
    }
    throw InputError("H is not defined around the initial state");
  }

 private:
  System<T> system_;
  std::vector<OrbitPoint<T>> orbit_;
  Vector<T> scales_;
  Random random_{2};
  std::size_t drawn_ = 0;
};

}  // namespace semiex::detail
