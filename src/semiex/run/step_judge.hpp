#pragma once

// Is a Gauss step short enough? The polynomial through its stage slopes misses f at either end of
// the step by about the first Legendre coefficient that it lacks. If that miss is a share θ of the
// slope, the step's error is a share θ² of its change, since the method has twice that order. Each
// variable is held to this in its own units.

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "semiex/method/collocation.hpp"
#include "semiex/numeric/random.hpp"
#include "semiex/numeric/variable_scales.hpp"

namespace semiex::detail {

template <Real T>
class StepJudge {
 public:
  StepJudge(const T& accuracy, const Vector<T>& z)
      : accuracy_(accuracy),
        theta_(sqrt(accuracy) / 2),
        tiny_(square(epsilon<T>())),
        underflow_(near_underflow<T>()),
        start_sizes_(z.cwiseAbs()),
        fits_(z.size()),
        misses_(z.size(), T(0)),
        noise_(z.size(), T(0)),
        reach_(z.size(), T(0)),
        moved_at_(z.size(), T(0)),
        point_(z.size()),
        slope_(z.size()),
        sums_(z.size()) {
    note_state(z, T(0));
  }

  /// The largest miss over what is allowed, for a step that was tried. `slopes` are f at its ends.
  /// Unless f `is_smooth` there, a step errs by all of its miss.
  T excess(const Collocation<T>& method, const Vector<T>& next,
           const std::array<Vector<T>, 2>& slopes, const T& t, bool is_smooth) {
    credit_ = is_smooth ? theta_ : accuracy_;
    method.fit_slopes(fits_);
    for (Index i = 0; i < next.size(); ++i) {
      misses_[i] =
          std::max<T>(abs(fits_[i].at_start - slopes[0][i]), abs(fits_[i].at_end - slopes[1][i]));
    }
    T plain = largest_share(method, next, false);
    // Measuring costs as much as a sweep or two, and seldom matters.
    constexpr int interval = 32;
    if (!is_noisy_ && plain <= 1 && ++since_measured_ < interval) {
      return plain;
    }
    since_measured_ = 0;
    measure_noise(method, slopes[0], t);
    T excess = largest_share(method, next, true);
    is_noisy_ = 2 * excess < plain && 1024 * plain > 1;
    return excess;
  }

  /// For a step that cannot be made shorter: whether it passes a mere kink, or the first stirring
  /// of a variable, and no singularity. At a stiff wall one ulp of t is worth much to a tangent
  /// vector, so `is_lenient` allows more.
  [[nodiscard]] bool is_harmless(const T& dt, const T& elapsed, bool is_lenient = false) const {
    const T slight = sqrt(epsilon<T>());
    const T share = is_lenient ? T(sqrt(slight)) : slight;
    for (std::size_t i = 0; i < misses_.size(); ++i) {
      const bool has_just_begun = reach_[i] == 0 || abs(elapsed - moved_at_[i]) < 1024 * abs(dt);
      if (!has_just_begun && abs(dt) * misses_[i] > share * reach_[i]) {
        return false;
      }
    }
    return true;
  }

  void note_state(const Vector<T>& z, const T& elapsed) {
    for (Index i = 0; i < z.size(); ++i) {
      if (reach_[i] == 0) {
        moved_at_[i] = elapsed;
      }
      reach_[i] = std::max<T>(reach_[i], abs(z[i]));
    }
  }

  /// Of f, to measure its noise.
  [[nodiscard]] std::int64_t evaluations() const { return evaluations_; }

  void persist(Archive& archive) {
    archive.each(reach_);
    archive.each(moved_at_);
    archive(random_, is_noisy_, since_measured_, evaluations_);
  }

 private:
  /// A miss is also allowed if it is too small to reach the variable in the whole step, or is only
  /// the round-off of f.
  [[nodiscard]] T largest_share(const Collocation<T>& method, const Vector<T>& next,
                                bool less_noise) const {
    const Vector<T>& z = method.state();
    const Index d = z.size() / 2;
    // For a variable that began at zero, and so has no units of its own.
    const std::array<T, 2> least{tiny_ * largest_of_its_kind(z, 0),
                                 tiny_ * largest_of_its_kind(z, d)};
    const T unfelt = accuracy_ / (16 * abs(method.dt()));
    T largest(0);
    for (Index i = 0; i < z.size(); ++i) {
      const T miss = less_noise ? T(misses_[i] - noise_[i]) : misses_[i];
      if (miss > 0) {
        const T& floor =
            start_sizes_[i] > 0 ? std::min(start_sizes_[i], least.at(i / d)) : least.at(i / d);
        const T size = std::max<T>({abs(z[i]), abs(next[i]), T(underflow_ + floor)});
        largest =
            std::max<T>(largest, miss / std::max<T>(credit_ * fits_[i].largest, unfelt * size));
      }
    }
    return largest;
  }

  /// By the model's own bound if it has one.
  void measure_noise(const Collocation<T>& method, const Vector<T>& f, const T& t) {
    std::ranges::fill(noise_, not_a_number<T>());
    detail_evaluator(method.system()).bound_round_off(t, view(method.state()), noise_);
    if (!std::ranges::all_of(noise_, [](const T& bound) { return isfinite(bound); })) {
      sample_noise(method, f, t);
    } else {
      for (T& bound : noise_) {
        bound *= 8;  // The polynomial magnifies it at its ends.
      }
    }
    pass_noise_on(method, f, t);
  }

  /// Within a step, the noise of one slope gets into its variable, and so into other slopes. Where
  /// forces cancel by symmetry, that is all the velocity there is.
  void pass_noise_on(const Collocation<T>& method, const Vector<T>& f, const T& t) {
    for (int round = 0; round < 2; ++round) {
      for (Index i = 0; i < f.size(); ++i) {
        point_[i] = method.state()[i] + (2 * random_.integer(0, 1) - 1) * method.dt() * noise_[i];
      }
      detail_evaluator(method.system()).vector_field(t, view(point_), writable(slope_));
      ++evaluations_;
      for (Index i = 0; i < f.size(); ++i) {
        // Only beside a slope that noise spoils. Elsewhere a change may be a kink.
        const Index conjugate = (i + f.size() / 2) % f.size();
        const T change = abs(slope_[i] - f[i]);
        if (isfinite(change) && theta_ * abs(f[conjugate]) <= noise_[conjugate]) {
          noise_[i] += change;
        }
      }
    }
  }

  /// Fourth differences of f along the orbit, over so short a way that only round-off is left, as
  /// in J. Moré and S. Wild, Estimating computational noise, SIAM J. Sci. Comput. 33 (2011).
  void sample_noise(const Collocation<T>& method, const Vector<T>& f, const T& t) {
    const Vector<T>& z = method.state();
    const T eps = epsilon<T>();
    const T spacing = sqrt(sqrt(eps)) * method.dt() / 8;
    std::ranges::fill(noise_, T(0));
    for (int round = 0; round < 2; ++round) {
      std::ranges::fill(sums_, T(0));
      for (int k = 5 * round; const int weight : {1, -4, 6, -4, 1}) {
        const T way = k++ * spacing;
        for (Index i = 0; i < z.size(); ++i) {
          // Moved by an ulp too, for a variable so large that this way would not change it.
          point_[i] = z[i] * (1 + random_.integer(-1, 1) * eps) + way * f[i];
        }
        detail_evaluator(method.system())
            .vector_field(t * (1 + random_.integer(-1, 1) * eps) + way, view(point_),
                          writable(slope_));
        ++evaluations_;
        for (Index i = 0; i < z.size(); ++i) {
          sums_[i] += weight * slope_[i];
        }
      }
      for (Index i = 0; i < z.size(); ++i) {
        // A difference is 8 times the noise, and a miss about 3 times.
        noise_[i] += isfinite(sums_[i]) ? T(4 * abs(sums_[i])) : T(0);
      }
    }
  }

  T accuracy_;
  T theta_;
  T credit_{0};  // The share of its slope that the present step may miss.
  T tiny_;
  T underflow_;
  Vector<T> start_sizes_;
  std::vector<SlopeFit<T>> fits_;
  std::vector<T> misses_;
  std::vector<T> noise_;
  std::vector<T> reach_;     // The largest size so far.
  std::vector<T> moved_at_;  // When it left zero.
  Vector<T> point_;
  Vector<T> slope_;
  std::vector<T> sums_;
  Random random_{6};
  bool is_noisy_ = false;
  int since_measured_ = 0;
  std::int64_t evaluations_ = 0;
};

}  // namespace semiex::detail
