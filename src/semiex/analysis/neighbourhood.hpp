#pragma once

// Random points around a state, in the units of each variable.

#include <algorithm>
#include <utility>

#include "semiex/numeric/input_error.hpp"
#include "semiex/numeric/random.hpp"
#include "semiex/system/system.hpp"

namespace semiex::detail {

/// A typical size for each variable: its own or, if it is zero up to round-off, that of the largest
/// coordinate (or momentum), or 1.
template <Real T>
Vector<T> variable_scales(const Vector<T>& z) {
  const Index d = z.size() / 2;
  const T negligible = 1024 * epsilon<T>() * std::min<T>(z.cwiseAbs().maxCoeff(), T(1));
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
struct SamplePoint {
  Vector<T> z;
  T t;
  Vector<T> field;
};

template <Real T>
class Neighbourhood {
 public:
  Neighbourhood(System<T> system, const Vector<T>& centre, T t)
      : system_(std::move(system)),
        centre_(centre),
        scales_(variable_scales(centre)),
        time_(std::move(t)) {}

  [[nodiscard]] const Vector<T>& scales() const { return scales_; }

  /// A fresh point where H is defined. The radius goes round from ¼ to 4 scales: the far points
  /// cross the kinks of abs, behind which a local symmetry may end.
  SamplePoint<T> next() {
    constexpr int most_tries = 200;
    T radius = ldexp(T(1), 2 * (drawn_++ % 3) - 2);
    for (int tries = 0; tries < most_tries; ++tries, radius = radius * 3 / 4) {
      SamplePoint<T> point{
          centre_ + radius * random_.vector<T>(centre_.size()).cwiseProduct(scales_),
          time_ + radius * (1 + random_.uniform<T>()),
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
  Vector<T> centre_;
  Vector<T> scales_;
  T time_;
  Random random_{2};
  int drawn_ = 0;
};

}  // namespace semiex::detail
