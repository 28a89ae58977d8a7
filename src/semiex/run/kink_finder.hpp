#pragma once

// A step across a kink of f has no order, and one across two may see nothing of what lies between
// them. So steps close in on each kink by the secant method, from the near side, and cross it in a
// hop that is as short as round-off allows.

#include <algorithm>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "semiex/numeric/variable_scales.hpp"
#include "semiex/system/evaluator.hpp"

namespace semiex::detail {

enum class Passage : std::uint8_t {
  clear,
  beside,   // It ends so near a kink that f need not be smooth there, as x^1.5 is not.
  across,   // Within round-off.
  too_far,  // It must be tried again, as long as aim() says.
};

template <Real T>
class KinkFinder {
 public:
  /// The model must outlive this.
  KinkFinder(Evaluator<T>& model, const T& t, const Vector<T>& z)
      : model_(&model),
        before_(model.switch_count(), T(0)),
        after_(before_),
        noise_(before_),
        heights_(before_) {
    if (!before_.empty()) {
      model.switches(t, view(z), before_);
    }
  }

  /// Of a trial of this length, which ends at (t, z). No step can be shorter than `shortest`.
  Passage inspect(const T& t, const Vector<T>& z, const T& length, const T& shortest) {
    if (before_.empty()) {
      return Passage::clear;
    }
    model_->switches(t, view(z), after_);
    Passage passage = Passage::clear;
    for (std::size_t k = 0; k < before_.size(); ++k) {
      const T change = abs(after_[k] - before_[k]);
      if (!crosses(k)) {
        const bool is_near = 8 * std::min<T>(abs(before_[k]), abs(after_[k])) < change;
        passage = std::max(passage, is_near ? Passage::beside : Passage::clear);
        continue;
      }
      if (passage < Passage::across) {
        measure_noise(t, z);
        passage = Passage::across;
      }
      if (change > 16 * noise_[k] && length > 8 * shortest) {
        // The secant through the far end errs by the curvature, so each miss widens the margin.
        const T share = 1 - T(1 << std::min(2 * misses_, 5)) / 64;
        const T way = std::min<T>(way_to(k, change / length, share, shortest), share * length);
        if (passage != Passage::too_far || way < aim_.value_or(way)) {
          aim_ = way;
          target_ = k;
        }
        passage = Passage::too_far;
      }
    }
    misses_ = passage == Passage::too_far ? misses_ + 1 : 0;
    return passage;
  }

  /// The trial that was last inspected has been taken.
  void move_on(const T& length, const T& shortest) {
    for (std::size_t k = 0; k < before_.size(); ++k) {
      heights_[k] = std::max<T>(heights_[k], abs(before_[k]));
      if (crosses(k) && std::exchange(heights_[k], T(0)) > 1024 * noise_[k]) {
        has_come_from_afar_ = true;
      }
    }
    if (!aim_) {
      before_.swap(after_);
      return;
    }
    const T gain = abs(before_[target_]) - abs(after_[target_]);
    const bool is_past = crosses(target_);
    before_.swap(after_);
    if (is_past || !(gain >= 0)) {
      aim_.reset();
    } else {
      aim_ = gain > 0 ? way_to(target_, gain / length, 1 - T(1) / 1024, shortest) : T(4 * length);
    }
  }

  /// How long the next step should be at most, while a kink lies just ahead.
  [[nodiscard]] const std::optional<T>& aim() const { return aim_; }
  void drop_aim() { aim_.reset(); }

  /// Whether, since this was last asked, the orbit kept within round-off of each kink it crossed.
  bool only_trembles() { return !std::exchange(has_come_from_afar_, false); }

  void persist(Archive& archive) {
    archive.each(before_);
    archive.each(noise_);
    archive.each(heights_);
    archive(aim_, target_, misses_, has_come_from_afar_);
  }

 private:
  [[nodiscard]] bool crosses(std::size_t k) const {
    return (before_[k] <= 0 && after_[k] > 0) || (before_[k] >= 0 && after_[k] < 0);
  }

  void measure_noise(const T& t, const Vector<T>& z) {
    model_->bound_switches(t, view(z), noise_);
    std::ranges::replace_if(noise_, [](const T& bound) { return !isfinite(bound); }, T(0));
    // A switch that leaves zero like a high power of t does so by way of underflow.
    const T underflow = near_underflow<T>();
    for (T& bound : noise_) {
      bound += underflow;
    }
  }

  /// That share of the time to the kink; or the hop, if it is that close.
  [[nodiscard]] T way_to(std::size_t k, const T& rate, const T& share, const T& shortest) const {
    const T gap = abs(before_[k]);
    return gap > 4 * (noise_[k] + rate * shortest) ? T(share * gap / rate)
                                                   : T((gap + 2 * noise_[k]) / rate + 2 * shortest);
  }

  Evaluator<T>* model_;
  std::vector<T> before_;
  std::vector<T> after_;
  std::vector<T> noise_;
  std::vector<T> heights_;  // The largest since each was last crossed.
  std::optional<T> aim_;
  std::size_t target_ = 0;
  int misses_ = 0;
  bool has_come_from_afar_ = false;
};

}  // namespace semiex::detail
