#pragma once

// Random points around an orbit, in the units of each variable.

#include <algorithm>
#include <concepts>
#include <optional>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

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

/// Every step of an orbit, roughly.
using Path = std::span<const OrbitPoint<double>>;

/// The largest size of each variable along the path. One that starts at zero and stays within the
/// round-off of the others has not moved.
template <Real T>
Vector<T> scales_along(const Vector<T>& start, Path path) {
  Vector<double> reach = Vector<double>::Zero(start.size());
  for (const OrbitPoint<double>& point : path) {
    reach = reach.cwiseMax(point.z.cwiseAbs());
  }
  const Index d = start.size() / 2;
  Vector<T> sizes = start.cwiseAbs();
  for (Index i = 0; i < start.size(); ++i) {
    if (reach[i] > 1024 * epsilon<double>() * reach.segment(i < d ? 0 : d, d).maxCoeff() ||
        sizes[i] > 1024 * epsilon<double>() * reach[i]) {
      sizes[i] = std::max(sizes[i], T(reach[i]));
    }
  }
  return variable_scales(sizes);
}

template <Real T>
class Neighbourhood {
 public:
  /// Around a start, and around the path that follows it, which must outlive this.
  Neighbourhood(System<T> system, const OrbitPoint<T>& start, Path path = {})
      : system_(std::move(system)),
        path_(path),
        centres_{start},
        scales_(scales_along(start.z, path)) {
    constexpr std::size_t most_centres = 100;
    const std::size_t spacing = 1 + path.size() / most_centres;
    for (std::size_t left = path.size(); left > spacing; left -= spacing) {
      centres_.push_back({convert_all<T>(path[left - 1].z), T(path[left - 1].t)});
    }
  }

  [[nodiscard]] const Vector<T>& scales() const { return scales_; }

  /// So many points in a row visit every centre, and every radius several times.
  [[nodiscard]] int full_round() const { return std::max(24, static_cast<int>(centres_.size())); }

  /// A fresh point where H is defined. Radii of ¼, 1 and 4 scales cross the kinks of abs, behind
  /// which a symmetry may end; tiny ones find a well that is far narrower than its variable's
  /// scale.
  SamplePoint<T> next() {
    const OrbitPoint<T>& centre = centres_[drawn_ % centres_.size()];
    const int turn = static_cast<int>(drawn_++ % 5);
    const int power = turn < 3 ? 2 * turn - 2 : -random_.integer(4, turn == 3 ? 12 : 100);
    if (std::optional<SamplePoint<T>> point = within(ldexp(T(1), power), centre)) {
      return *std::move(point);
    }
    throw InputError("H is not defined around the initial state");
  }

  /// Fresh points, each closer to the centre than the last.
  std::vector<SamplePoint<T>> close_to(const OrbitPoint<T>& centre) {
    std::vector<SamplePoint<T>> points;
    for (const int power : {-3, -8, -14, -24}) {
      if (std::optional<SamplePoint<T>> point = within(ldexp(T(1), power), centre)) {
        points.push_back(*std::move(point));
      }
    }
    return points;
  }

  /// Where a quantity may fail to be an invariant unseen by the other samples: on the step of the
  /// path that changes it most, as in a brief encounter, and at q = 0, where scatterers are put.
  template <std::invocable<const Vector<double>&, double> Quantity>
  [[nodiscard]] std::vector<OrbitPoint<T>> likely_places(const Quantity& quantity) const {
    std::size_t worst = 0;
    double largest = -1;
    double before = 0;
    for (std::size_t n = 0; n < path_.size(); ++n) {
      const double value = quantity(path_[n].z, path_[n].t);
      if (const double change = std::abs(value - std::exchange(before, value));
          n > 0 && change > largest) {
        worst = n;
        largest = change;
      }
    }
    std::vector<OrbitPoint<T>> points{centres_.front()};
    points.front().z.head(scales_.size() / 2).setZero();
    for (int quarter = 0; worst > 0 && quarter <= 4; ++quarter) {
      const auto& [from, to] = std::tie(path_[worst - 1], path_[worst]);
      const double share = quarter / 4.0;
      points.push_back(
          {convert_all<T>(from.z + share * (to.z - from.z)), T(from.t + share * (to.t - from.t))});
    }
    return points;
  }

 private:
  /// The radius shrinks until H is defined.
  std::optional<SamplePoint<T>> within(T radius, const OrbitPoint<T>& centre) {
    constexpr int most_tries = 200;
    for (int tries = 0; tries < most_tries; ++tries, radius = radius * 3 / 4) {
      const OrbitPoint<T> at{
          centre.z + radius * random_.vector<T>(scales_.size()).cwiseProduct(scales_),
          centre.t + radius * (1 + random_.uniform<T>())};
      Vector<T> field = system_.vector_field(at.z, at.t);
      if (all_finite(field) && isfinite(system_.energy(at.z, at.t))) {
        return SamplePoint<T>{at, std::move(field)};
      }
    }
    return std::nullopt;
  }

  System<T> system_;
  Path path_;
  std::vector<OrbitPoint<T>> centres_;
  Vector<T> scales_;
  Random random_{2};
  std::size_t drawn_ = 0;
};

}  // namespace semiex::detail
