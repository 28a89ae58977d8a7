#pragma once

// Predicts the next member of a smooth sequence of vectors from its backward differences:
//   νₙ₊₁ ≈ ∇⁰νₙ + … + ∇ᵐ⁻¹νₙ.
// With m terms the error is ∇ᵐνₙ₊₁, so the table itself tells which m would have been best. Too
// many terms amplify round-off, and m = 0, the guess zero, wins when the sequence is not smooth.

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "semiex/numeric/packed_vector.hpp"

namespace semiex::detail {

/// With several `Orbits`, each has one lane of every pack, and its own m.
template <Real T, int Orbits = 1>
class Extrapolation {
  using Packed = PackedVector<T>;
  using Pack = typename Packed::Pack;

 public:
  explicit Extrapolation(Index size)
      : levels_(std::min(digits<T>(), 32)),
        prediction_(size),
        differences_(levels_ * prediction_.pack_count(), Pack(0)) {}

  void restart(int orbit = 0) {
    choices_.at(orbit) = {};
    predict_zero(orbit);
  }

  [[nodiscard]] const Packed& prediction() const { return prediction_; }
  [[nodiscard]] bool predicts_zero(int orbit = 0) const { return choices_.at(orbit).terms == 0; }

  /// Appends `value − correction`.
  void append(const Packed& value, const Packed& correction) {
    int known = 0;
    std::conditional_t<Orbits == 1, int, Pack> terms(0);
    for (int orbit = 0; Choice & choice : choices_) {
      // Two levels beyond those in use show whether more would help.
      choice.known = std::min({choice.known + 1, choice.terms + 3, levels_});
      known = std::max(known, choice.known);
      lane(terms, orbit++) = choice.terms;
    }
    for (std::size_t i = 0; i < value.pack_count(); ++i) {
      Pack* const table = &differences_[i * levels_];
      Pack incoming = value[i] - correction[i];
      Pack sum(0);
      for (int level = 0; level < known; ++level) {
        if constexpr (Orbits > 1) {
          sum += where_less(Pack(level), terms, incoming, Pack(0));
        } else if (level < terms) {
          sum += incoming;
        }
        incoming -= std::exchange(table[level], incoming);
      }
      prediction_[i] = sum;
    }
    for (int orbit = 0; orbit < Orbits; ++orbit) {
      if (--choices_.at(orbit).until_review <= 0) {
        review(orbit);
      }
    }
  }

  void persist(Archive& archive) {
    archive(prediction_);
    archive.each(differences_);
    for (Choice& choice : choices_) {
      archive(choice.known, choice.terms, choice.until_review);
    }
  }

 private:
  struct Choice {
    int known = 0;
    int terms = 0;
    int until_review = 0;
  };

  void predict_zero(int orbit) {
    const std::span<T> values = prediction_.values();
    for (std::size_t i = orbit; i < values.size(); i += Orbits) {
      values[i] = 0;
    }
  }

  /// Chooses the number of terms for the predictions after the next.
  void review(int orbit) {
    Choice& choice = choices_.at(orbit);
    const int before = choice.terms;
    T least(0);
    for (int level = 0; level < choice.known; ++level) {
      Pack squares(0);
      for (std::size_t i = 0; i < prediction_.pack_count(); ++i) {
        squares += square(differences_[i * levels_ + level]);
      }
      const T error = Orbits == 1 ? lane_sum(squares) : lane(squares, orbit);
      if (level == 0 || error < least) {
        least = error;
        choice.terms = level;
      }
    }
    if (choice.terms == 0) {
      predict_zero(orbit);
    }
    constexpr int settled_interval = 16;
    choice.until_review = choice.terms > before || choice.known < 3 ? 1 : settled_interval;
  }

  int levels_;
  Packed prediction_;
  std::vector<Pack> differences_;  // ∇ᵏνₙ of pack i is at (i · levels_ + k).
  std::array<Choice, Orbits> choices_{};
};

}  // namespace semiex::detail
