#pragma once

// The levels of a function g of the state, and how far from one g must be to be clear of round-off.

#include <optional>

#include "semiex/numeric/random.hpp"
#include "semiex/numeric/variable_scales.hpp"
#include "semiex/run/error_monitor.hpp"

namespace semiex::detail {

/// With a period, a value is g over it, so that the levels are the whole numbers. Without, the only
/// level is 0.
template <Real T>
struct Levels {
  Observable<T> g;
  std::optional<T> period;

  /// A share of a scale that is still well above round-off.
  static T slight() { return square<T>(cbrt(epsilon<T>())); }

  [[nodiscard]] T value_at(const Vector<T>& z, const T& t) const {
    return period ? T(g.value(z, t) / *period) : g.value(z, t);
  }
  [[nodiscard]] T nearest(const T& value) const { return period ? T(round(value)) : T(0); }
  [[nodiscard]] T gap(const T& value) const { return abs(value - nearest(value)); }

  /// What a few ulps of these sizes and of the time are worth.
  [[nodiscard]] T noise_at(const Vector<T>& z, const T& t, const Vector<T>& sizes) const {
    const T eps = epsilon<T>();
    const auto around = [&](const Vector<T>& point, const T& time) -> T {
      const T value = g.value(point, time);
      const T of_time = abs(g.value(point, time * (1 - 16 * eps)) - value) / 16;
      const T sum = 4 * (of_time + eps * (sensitivity<T>(g, point, time, sizes) + abs(value)));
      return isfinite(sum) ? T(sum / period.value_or(T(1))) : T(0);
    };
    // A jump of g, as of mod(t, 1), is no round-off. A little way off there is none.
    const Vector<T> aside = Random(2).vector<T>(z.size()).cwiseProduct(sizes);
    const T nearby = around(z + T(1024 * sqrt(eps)) * aside, t * (1 - 1024 * eps));
    const T here = around(z, t);
    return nearby > 0 && (1 << 16) * nearby < here ? nearby : here;
  }

  /// For the start of a run, whose small values may be the rounding of zero. g has `value` there.
  [[nodiscard]] bool is_clear_at(const Vector<T>& z, const T& t, const T& value) const {
    Vector<T> sizes(z.size());
    const Index d = sizes.size() / 2;
    sizes.head(d).setConstant(largest_of_its_kind(z, 0));
    sizes.tail(d).setConstant(largest_of_its_kind(z, d));
    return epsilon<T>() * gap(value) > slight() * noise_at(z, t, sizes);
  }

  /// Whether g leaves its `value` at (z, t) by a leap, as sin(q + π) does from q = 0. That value is
  /// then a rounding within g, which no ulp of the state shows.
  [[nodiscard]] bool leaves_by_a_leap(const Vector<T>& z, const T& t, const T& value,
                                      const Vector<T>& way, const T& duration) const {
    for (int halvings = 0; halvings < 4 * PrecisionTraits<T>::bits(); halvings += 2) {
      const T share = ldexp(T(1), -halvings);
      const T change = abs(value_at(z + share * way, t + share * duration) - value);
      if (1024 * change < gap(value)) {
        return change == 0;
      }
    }
    return true;
  }
};

}  // namespace semiex::detail
