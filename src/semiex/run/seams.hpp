#pragma once

// An angle such as atan2(y, x) jumps by whole periods where it is cut, and still passes its levels
// there. Within one step, this joins its pieces again.

#include <algorithm>
#include <vector>

#include "semiex/numeric/scalar.hpp"

namespace semiex::detail {

/// The value of a function at a share of a step.
template <Real T>
struct StepSample {
  T share;
  T value;
};

/// Values are in periods.
template <Real T>
class Seams {
 public:
  void forget() { joined_.clear(); }

  /// Whether the samples show any, between neighbours that are closer than `width`.
  bool find(const std::vector<StepSample<T>>& samples, const T& width) {
    T shift(0);
    for (std::size_t k = 1; k < samples.size(); ++k) {
      const T jump = samples[k].value - samples[k - 1].value;
      if (samples[k].share - samples[k - 1].share < width && 2 * abs(jump) > 1 &&
          1024 * abs(jump - round(jump)) < 1) {
        height_ = round(jump);
        shift += height_;
        if (joined_.empty()) {
          joined_ = samples;
        }
      }
      if (!joined_.empty()) {
        joined_[k].value -= shift;
      }
    }
    return !joined_.empty();
  }

  /// Of the values that differ by whole jumps, the nearest to those samples.
  [[nodiscard]] T joined(const T& share, const T& value) const {
    if (joined_.empty()) {
      return value;
    }
    const auto next = std::ranges::lower_bound(joined_.begin(), joined_.end() - 1, share, {},
                                               &StepSample<T>::share);
    return value + height_ * round((next->value - value) / height_);
  }

 private:
  std::vector<StepSample<T>> joined_;
  T height_{0};
};

}  // namespace semiex::detail
