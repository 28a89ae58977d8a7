#pragma once

// Random points around a state, in the units of each variable.

#include <utility>

#include "semiex/numeric/input_error.hpp"
#include "semiex/numeric/random.hpp"
#include "semiex/numeric/variable_scales.hpp"
#include "semiex/system/system.hpp"

namespace semiex::detail {

template <Real T>
struct OrbitPoint {
  Vector<T> z;
  T t;
};

template <Real T>
struct SamplePoint : OrbitPoint<T> {
  Vector<T> field;
};

template <Real T>
class Neighbourhood {
 public:
  /// So many points in a row visit every radius several times.
  static constexpr int full_round = 24;

  Neighbourhood(System<T> system, const OrbitPoint<T>& centre)
      : system_(std::move(system)), centre_(centre), scales_(variable_scales(centre.z)) {}

  [[nodiscard]] const Vector<T>& scales() const { return scales_; }

  /// A fresh point where H is defined. Radii of ¼, 1 and 4 scales cross the kinks of abs, behind
  /// which a symmetry may end; tiny ones find a well that is far narrower than its variable's
  /// scale.
  SamplePoint<T> next() {
    constexpr int most_tries = 200;
    const int turn = drawn_++ % 5;
    T radius = ldexp(T(1), turn < 3 ? 2 * turn - 2 : -random_.integer(4, turn == 3 ? 12 : 100));
    for (int tries = 0; tries < most_tries; ++tries, radius = radius * 3 / 4) {
      const OrbitPoint<T> at{
          centre_.z + radius * random_.vector<T>(scales_.size()).cwiseProduct(scales_),
          centre_.t + radius * (1 + random_.uniform<T>())};
      Vector<T> field = system_.vector_field(at.z, at.t);
      if (all_finite(field) && isfinite(system_.energy(at.z, at.t))) {
        return {at, std::move(field)};
      }
    }
    throw InputError("H is not defined around the initial state");
  }

 private:
  System<T> system_;
  OrbitPoint<T> centre_;
  Vector<T> scales_;
  Random random_{2};
  int drawn_ = 0;
};

}  // namespace semiex::detail
