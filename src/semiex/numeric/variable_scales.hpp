#pragma once

#include <algorithm>
#include <limits>

#include "semiex/numeric/scalar.hpp"

namespace semiex::detail {

/// Below this, a value cannot be held to all its digits.
template <Real T>
T near_underflow() {
  return std::numeric_limits<T>::min() / square(epsilon<T>());
}

/// The largest size among the coordinates, if variable i is one, and else among the momenta.
template <Real T>
T largest_of_its_kind(const Vector<T>& z, Index i) {
  const Index d = z.size() / 2;
  T largest(0);
  for (const T& value : view(z).subspan(i < d ? 0 : d, d)) {
    largest = std::max<T>(largest, abs(value));
  }
  return largest;
}

/// Replaces each size that is zero, up to round-off, by that of the largest of its kind, or by 1.
template <Real T>
void fill_in_scales(Vector<T>& sizes) {
  const Index d = sizes.size() / 2;
  // With few digits, cos(π/2) cannot be told from a momentum in SI units.
  const T negligible = digits<T>() > 50 ? 1024 * epsilon<T>() : T(0);
  for (const Index first : {Index{0}, d}) {
    const T largest = largest_of_its_kind(sizes, first);
    for (Index i = first; i < first + d; ++i) {
      if (sizes[i] <= std::max<T>(negligible, 1024 * epsilon<T>() * largest)) {
        sizes[i] = largest > negligible ? largest : T(1);
      }
    }
  }
}

/// A typical size for each variable.
template <Real T>
Vector<T> variable_scales(const Vector<T>& z) {
  Vector<T> scales = z.cwiseAbs();
  fill_in_scales(scales);
  return scales;
}

}  // namespace semiex::detail
