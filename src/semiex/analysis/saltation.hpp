#pragma once

// Where f jumps across a surface g = 0, a neighbouring orbit crosses a little sooner or later, and
// its tangent vector jumps too:  v += (f⁺ − f⁻) (∇g·v)/ġ.  No derivative of a step shows that.

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "semiex/run/course.hpp"
#include "semiex/system/variational.hpp"

namespace semiex::detail {

template <Real T>
class Saltation {
 public:
  /// The system must outlive this. No size may be zero.
  Saltation(const System<T>& system, Vector<T> sizes, const Vector<T>& z, const T& t)
      : system_(&system),
        sizes_(std::move(sizes)),
        sides_(detail_evaluator(system).switch_count(), T(0)),
        values_(sides_) {
    if (!sides_.empty()) {
      sides_ = switches(z, t);
    }
  }

  /// The maps of the variational point that are due after a step which has ended at (z, t).
  std::vector<LinearMap<T>> jumps_up_to(const Vector<T>& z, const T& t, bool is_backward) {
    std::vector<LinearMap<T>> maps;
    if (sides_.empty()) {
      return maps;
    }
    const std::vector<T> now = switches(z, t);
    for (std::size_t k = 0; k < now.size(); ++k) {
      if (now[k] * sides_[k] < 0) {
        add_jump(k, {z, t}, is_backward, maps);
      }
      sides_[k] = now[k] == 0 ? sides_[k] : now[k];
    }
    return maps;
  }

  void persist(Archive& archive) { archive.each(sides_); }

 private:
  const std::vector<T>& switches(const Vector<T>& z, const T& t) {
    detail_evaluator(*system_).switches(t, view(z), values_);
    return values_;
  }

  /// The place moved by h times (v, 1), or by h times (v, 0).
  static Moment<T> moved(Moment<T> place, const Vector<T>& v, const T& h, bool in_time) {
    for (Index i = 0; i < v.size(); ++i) {
      place.z[i] += h * v[i];
    }
    place.t += in_time ? h : T(0);
    return place;
  }

  /// The multiple of v that changes some variable by its size.
  [[nodiscard]] T reach_of(const Vector<T>& v) const {
    T largest(0);
    for (Index i = 0; i < v.size(); ++i) {
      largest = std::max<T>(largest, abs(v[i]) / sizes_[i]);
    }
    return largest > 0 ? T(1 / largest) : T(0);
  }

  T slope(std::size_t k, const Moment<T>& at, const Vector<T>& v, bool in_time) {
    const T h = cbrt(epsilon<T>()) * reach_of(v);
    const Moment<T> ahead = moved(at, v, h, in_time);
    const Moment<T> behind = moved(at, v, -h, in_time);
    const T first = switches(ahead.z, ahead.t)[k];
    return h == 0 ? T(0) : T((first - switches(behind.z, behind.t)[k]) / (2 * h));
  }

  void add_jump(std::size_t k, Moment<T> at, bool is_backward, std::vector<LinearMap<T>>& maps) {
    const Vector<T> f = system_->vector_field(at.z, at.t);
    T rate(0);
    for (int round = 0; round < 5; ++round) {  // A fixed step has ended well beyond the surface.
      rate = slope(k, at, f, true);
      const T way = -switches(at.z, at.t)[k] / rate;
      at = moved(at, f, way, true);
    }
    const T root = cbrt(epsilon<T>());
    const T hop =
        (is_backward ? -1 : 1) * (root * root * reach_of(f) + 16 * epsilon<T>() * abs(at.t));
    const Moment<T> before = moved(at, f, -hop, true);
    const Moment<T> after = moved(at, f, hop, true);
    const std::vector<T> old_sides = switches(before.z, before.t);
    const std::vector<T> new_sides = switches(after.z, after.t);
    if (!(old_sides[k] * new_sides[k] < 0)) {
      return;
    }
    for (std::size_t other = 0; other < sides_.size(); ++other) {  // They may be one surface.
      sides_[other] = old_sides[other] * new_sides[other] < 0 ? new_sides[other] : sides_[other];
    }
    const Vector<T> jump = moved({system_->vector_field(after.z, after.t)},
                                 system_->vector_field(before.z, before.t), T(-1), false)
                               .z;
    if (reach_of(jump) == 0 || root * reach_of(jump) > reach_of(f)) {
      return;
    }
    maps.push_back([this, k, at, rate, jump](std::span<T> point) {
      Moment<T> v{jump};
      for (Index j = 1; j < std::ssize(point) / jump.size(); ++j) {
        take_part<T>(point, j, writable(v.z));
        put_part(view(moved(v, jump, slope(k, at, v.z, false) / rate, false).z), j, point);
      }
    });
  }

  const System<T>* system_;
  Vector<T> sizes_;
  std::vector<T> sides_;  // The last value of each switch that was not zero.
  std::vector<T> values_;
};

}  // namespace semiex::detail
