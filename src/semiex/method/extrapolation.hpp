#pragma once

// Predicts the next member of a smooth sequence of vectors from its backward differences:
//   νₙ₊₁ ≈ ∇⁰νₙ + … + ∇ᵐ⁻¹νₙ.
// With m terms the error is ∇ᵐνₙ₊₁, so the table itself tells which m would have been best. Too
// many terms amplify round-off, and m = 0, the guess zero, wins when the sequence is not smooth.

#include <algorithm>
#include <utility>
#include <vector>

#include "semiex/numeric/packed_vector.hpp"

namespace semiex::detail {

template <Real T>
class Extrapolation {
  using Packed = PackedVector<T>;
  using Pack = typename Packed::Pack;

 public:
  explicit Extrapolation(Index size)
      : levels_(std::min(digits<T>(), 32)),
        prediction_(size),
        differences_(levels_ * prediction_.pack_count(), Pack(0)) {}

  void restart() {
    known_ = terms_ = until_review_ = 0;
    prediction_.vector().setZero();
  }

  [[nodiscard]] const Packed& prediction() const { return prediction_; }
  [[nodiscard]] bool predicts_zero() const { return terms_ == 0; }

  /// Appends `value − correction`.
  void append(const Packed& value, const Packed& correction) {
    // Two levels beyond those in use show whether more would help.
    const int known = known_ = std::min({known_ + 1, terms_ + 3, levels_});
    const int terms = terms_;
    for (std::size_t i = 0; i < value.pack_count(); ++i) {
      Pack* const table = &differences_[i * levels_];
      Pack incoming = value[i] - correction[i];
      Pack sum(0);
      for (int level = 0; level < known; ++level) {
        if (level < terms) {
          sum += incoming;
        }
        incoming -= std::exchange(table[level], incoming);
      }
      prediction_[i] = sum;
    }
    if (--until_review_ <= 0) {
      review();
    }
  }

 private:
  /// Chooses the number of terms for the predictions after the next.
  void review() {
    const int before = terms_;
    T least(0);
    for (int level = 0; level < known_; ++level) {
      Pack squares(0);
      for (std::size_t i = 0; i < prediction_.pack_count(); ++i) {
        squares += square(differences_[i * levels_ + level]);
      }
      if (const T error = lane_sum(squares); level == 0 || error < least) {
        least = error;
        terms_ = level;
      }
    }
    if (terms_ == 0) {
      prediction_.vector().setZero();
    }
    constexpr int settled_interval = 16;
    until_review_ = terms_ > before || known_ < 3 ? 1 : settled_interval;
  }

  int levels_;
  Packed prediction_;
  std::vector<Pack> differences_;  // ∇ᵏνₙ of pack i is at (i · levels_ + k).
  int known_ = 0;
  int terms_ = 0;
  int until_review_ = 0;
};

}  // namespace semiex::detail
