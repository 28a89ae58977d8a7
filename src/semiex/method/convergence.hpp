#pragma once

// The stopping rule of both implicit methods. An iteration has converged when
//   1. its residual is within the tolerance; or
//   2. it has stopped improving, and each component is within a few ulps of its own variable, so a
//      coordinate of 1e9 loosens nothing for the others; or
//   3. it has neither shrunk nor grown for many iterations, at a level that cancellation within f
//      explains (exp(q) − 1 at q = 1e-6 has only ten digits).
// Anything else is a failure. Rule 3 takes norms, so a variable far smaller than the others may be
// all noise, or may not converge. Nothing tells those apart; the step stands, and is counted.

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <string>
#include <utility>

#include "semiex/method/integrator.hpp"
#include "semiex/numeric/interruption.hpp"
#include "semiex/numeric/scalar.hpp"

namespace semiex::detail {

enum class Progress : std::uint8_t {
  going,
  converged,   // By rule 1 or 2.
  stalled,     // By rule 3.
  unresolved,  // By rule 3, with a small variable unsettled.
  not_finite,
  diverging,
  too_slow,
};

inline bool is_stall(Progress progress) {
  return progress == Progress::stalled || progress == Progress::unresolved;
}

inline bool is_accepted(Progress progress) {
  return progress == Progress::converged || is_stall(progress);
}

inline std::string cause_of(Progress failure) {
  if (failure == Progress::not_finite) {
    return not_finite_cause;
  }
  return std::string("the solver ") +
         (failure == Progress::diverging ? "does not converge" : "ran out of iterations") +
         ", as when the step is too large or a collision is near";
}

/// A correction to ν within these fractions of the state and of its change would not reach the
/// state; there is no need to wait for the stall.
template <Real T>
std::pair<T, T> negligible_fractions() {
  return {epsilon<T>() / 16, epsilon<T>()};
}

template <Real T>
class Convergence {
 public:
  explicit Convergence(const T& tolerance)
      : squared_tolerance_(tolerance * tolerance),
        few_ulps_(8 * epsilon<T>()),
        // Enough for an iteration that gains a digit in 25.
        most_iterations_(25 * digits<T>()) {}

  void begin() { iterations_ = stagnant_ = idle_ = 0; }

  /// Judges one more iteration by its squared residual. `within(state, change)` tells whether each
  /// |rᵢ| ≤ state·|zᵢ| + change·|Δzᵢ|, and `sizes()` gives ‖z‖ and ‖Δz‖.
  template <std::predicate<const T&, const T&> Within, std::invocable Sizes>
  Progress judge(const T& squared, Within within, Sizes sizes) {
    interruption_point_if_slow<T>();
    // A type that never overflows would square its residual until a sine of it takes hours.
    constexpr int most_growth = 1 << 13;
    if (!isfinite(squared) || (wider_than_double<T> && stagnant_ > 0 && best_ > 0 &&
                               ldexp(squared, -most_growth) > best_)) {
      return iterations_ > 1 && stagnant_ > 0 ? Progress::diverging : Progress::not_finite;
    }
    const bool first = iterations_++ == 0;
    const bool improved = (first || squared < last_) && squared > 0;
    // Residuals often alternate between q and p, whose units differ, so pairs are compared.
    const T level = first ? squared : std::max(squared, last_);
    last_ = squared;
    if (squared <= squared_tolerance_ && squared_tolerance_ > 0) {
      return Progress::converged;
    }
    if (!improved && within(few_ulps_, few_ulps_)) {
      return Progress::converged;
    }
    record(level);
    if (idle_ >= patience && is_noise(sizes())) {
      const T fraction = T(1) / 1024;
      const bool is_harmless =
          within(fraction, fraction) || sqrt(worst_) < 64 * few_ulps_ * sizes().second;
      return is_harmless ? Progress::stalled : Progress::unresolved;
    }
    if (stagnant_ >= 4 * patience) {
      return Progress::diverging;
    }
    return iterations_ < most_iterations_ ? Progress::going : Progress::too_slow;
  }

  /// Whether the last iteration set no record.
  [[nodiscard]] bool is_stagnant() const { return stagnant_ > 0; }

  /// The last finite residual.
  [[nodiscard]] T residual() const { return iterations_ > 0 ? T(sqrt(last_)) : not_a_number<T>(); }

 private:
  static constexpr int patience = 16;

  void record(const T& level) {
    if (iterations_ <= 2 || level < best_) {
      best_ = worst_ = level;
      stagnant_ = idle_ = 0;
    } else {
      ++stagnant_;
      idle_ = level > worst_ ? 0 : idle_ + 1;
      worst_ = std::max(worst_, level);
    }
  }

  /// Allows f to have lost eight digits.
  [[nodiscard]] bool is_noise(const std::pair<T, T>& sizes) const {
    return sqrt(worst_) < few_ulps_ * (sizes.first + (1 << 23) * sizes.second);
  }

  T squared_tolerance_;
  T few_ulps_;
  int most_iterations_;
  int iterations_ = 0;
  int stagnant_ = 0;  // Iterations since the lowest level.
  int idle_ = 0;      // Iterations since the lowest level or the highest after it.
  T last_{0};
  T best_{0};
  T worst_{0};
};

}  // namespace semiex::detail
