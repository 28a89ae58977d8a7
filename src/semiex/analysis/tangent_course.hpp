#pragma once

// An orbit with tangent vectors, and what their growth says of it. With L(t) the logarithm of the
// first one's length, MEGNO (P. Cincotta and C. Simó, A&AS 147, 2000) is the mean over time of
//   Y(t) = (2/t) ∫ s L'(s) ds = 2 (L − ⟨L⟩).
// SALI (Ch. Skokos, J. Phys. A 34, 2001) is 2 sin(θ/2), for the angle θ between the lines of two
// vectors that are never made orthogonal. We follow cot θ through each R, and so far below
// round-off.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <functional>
#include <memory>
#include <numbers>
#include <optional>
#include <vector>

#include "semiex/analysis/saltation.hpp"
#include "semiex/analysis/tangent_frame.hpp"

namespace semiex {

enum class Regularity : std::uint8_t { regular, chaotic, undecided };

/// Over the time from the start of a run.
template <Real T>
struct ChaosIndicators {
  std::vector<T> lyapunov;  ///< Largest first.
  T megno;
  T sali;
  Regularity verdict;
};

namespace detail {

template <Real T>
class TangentCourse final : public CourseAround<T> {
 public:
  /// Throws InputError unless there are from 1 to 2d exponents; nothing means all.
  TangentCourse(const System<T>& system, const Vector<T>& z, std::optional<Index> exponents,
                const CourseMaker<T>& make)
      : TangentCourse(system, z, checked(exponents.value_or(system.size()), system), make,
                      sizes_on(*make(system, z))) {}

  /// Not sooner, so that the last step can be looked into.
  void get_ready() override {
    if (std::exchange(needs_renormalising_, false)) {
      renormalise();
    }
  }
  bool step() override;

  [[nodiscard]] const System<T>& system() const override { return system_; }
  [[nodiscard]] const Vector<T>& state() const override { return state_; }
  Vector<T> state_after(const T& elapsed) override {
    return state_of(course_->state_after(elapsed));
  }
  void look_at(const T& share, Within how, Moment<T>& moment) override {
    course_->look_at(share, how, moment);
    moment.z = state_of(moment.z);
  }

  /// At a time within the last step, for which remember() was called; or at its end.
  ChaosIndicators<T> indicators_at(const T& t);

  void persist(Archive& archive) override {
    archive(*course_, saltation_, state_, cotangent_, before_, growth_, needs_renormalising_,
            direction_, turns_, stretch_end_);
    archive.each(logs_);
    archive.each(stretches_[0]);
    archive.each(stretches_[1]);
  }

 private:
  /// The sums behind MEGNO, by the trapezoidal rule.
  struct Growth {
    T time{0};
    T log_length{0};
    T y{0};
    T integral_of_log{0};
    T integral_of_y{0};

    [[nodiscard]] Growth until(const T& later, const T& logarithm) const {
      const T half = (later - time) / 2;
      const T integral = integral_of_log + half * (log_length + logarithm);
      const T next_y = later > 0 ? T(2 * (logarithm - integral / later)) : T(0);
      return {later, logarithm, next_y, integral, integral_of_y + half * (y + next_y)};
    }
    void persist(Archive& archive) { archive(time, log_length, y, integral_of_log, integral_of_y); }
    [[nodiscard]] T megno() const { return time > 0 ? T(integral_of_y / time) : T(0); }
  };
  /// The lowest and the highest MEGNO in a stretch, which ends when the time has doubled.
  using Range = std::array<double, 2>;

  TangentCourse(const System<T>& system, const Vector<T>& z, Index exponents,
                const CourseMaker<T>& make, Vector<T> sizes);

  static Index checked(Index exponents, const System<T>& system);
  static Vector<T> sizes_on(const Course<T>& plain);
  [[nodiscard]] Course<T>& inner() const override { return *course_; }
  [[nodiscard]] Vector<T> state_of(const Vector<T>& point) const;
  void renormalise();
  void note_growth();
  [[nodiscard]] Regularity verdict() const;

  System<T> system_;
  Index exponents_;
  TangentFrame<T> frame_;
  std::unique_ptr<Course<T>> course_;
  Saltation<T> saltation_;
  Vector<T> state_;
  std::vector<T> logs_;  // Of what renormalising has taken out of each vector.
  T cotangent_{0};
  Growth before_;
  Growth growth_;
  bool needs_renormalising_ = false;
  Vector<T> direction_;  // Of the first vector.
  Vector<T> scratch_;
  double turns_ = 0;
  T stretch_end_{0};
  std::array<Range, 2> stretches_{};
};

template <Real T>
TangentCourse<T>::TangentCourse(const System<T>& system, const Vector<T>& z, Index exponents,
                                const CourseMaker<T>& make, Vector<T> sizes)
    : system_(system),
      exponents_(exponents),
      frame_(sizes, std::max<Index>(exponents, 2)),
      course_(make(with_tangents(system, frame_.count()), frame_.first_point(z))),
      saltation_(system_, (fill_in_scales(sizes), sizes), z, course_->start()),
      state_(z),
      logs_(frame_.count(), T(0)) {
  frame_.take(view(course_->state()), 0, direction_);
}

template <Real T>
Index TangentCourse<T>::checked(Index exponents, const System<T>& system) {
  if (exponents < 1 || exponents > system.size()) {
    throw InputError("the number of exponents must be from 1 to " + std::to_string(system.size()));
  }
  constexpr Index most_entries = 5'000'000;
  if (exponents * system.size() > most_entries) {
    throw InputError("the tangent vectors would pass the limit of " + std::to_string(most_entries) +
                     " entries; ask for fewer exponents");
  }
  return exponents;
}

template <Real T>
Vector<T> TangentCourse<T>::sizes_on(const Course<T>& plain) {
  const T end = plain.end().value_or(T(plain.start() + 1000 * plain.stride()));
  return typical_sizes<T>(plain.system(), plain.state(), {.end = end, .start = plain.start()});
}

template <Real T>
Vector<T> TangentCourse<T>::state_of(const Vector<T>& point) const {
  Vector<T> z(system_.size());
  take_part(view(point), 0, writable(z));
  return z;
}

template <Real T>
bool TangentCourse<T>::step() {
  get_ready();
  course_->remember();
  bool goes_on = false;
  try {
    goes_on = course_->step();
  } catch (const IntegrationError& error) {
    throw detail_with_state(error, state_);
  }
  take_part(view(course_->state()), 0, writable(state_));
  for (const LinearMap<T>& jump :
       saltation_.jumps_up_to(state_, this->time(), this->is_backward())) {
    course_->transform(jump);
  }
  note_growth();
  return goes_on;
}

template <Real T>
void TangentCourse<T>::renormalise() {
  const std::vector<Vector<T>> r = frame_.factor(view(course_->state()));
  for (std::size_t j = 0; j < r.size(); ++j) {
    logs_[j] += log(r[j][static_cast<Index>(j)]);
  }
  cotangent_ = (r[0][0] * cotangent_ + r[1][0]) / r[1][1];
  course_->transform([&](std::span<T> point) { frame_.divide(point, r); });
}

template <Real T>
void TangentCourse<T>::note_growth() {
  needs_renormalising_ = false;
  T length(1);
  for (Index j = frame_.count(); j-- > 0;) {
    frame_.take(view(course_->state()), j, scratch_);
    length = sqrt(frame_.product(scratch_, scratch_));
    // The smallest direction of the frame then loses two or three digits.
    needs_renormalising_ = needs_renormalising_ || length > 16 || 16 * length < 1;
  }
  before_ = growth_;
  growth_ = before_.until(abs(this->elapsed()), logs_[0] + log(length));

  frame_.normalise(scratch_);
  const auto cosine = convert<double>(frame_.product(scratch_, direction_));
  turns_ += std::acos(std::clamp(cosine, -1.0, 1.0)) / (2 * std::numbers::pi);
  direction_.swap(scratch_);
  const auto megno = convert<double>(growth_.megno());
  if (growth_.time > stretch_end_) {
    stretch_end_ = 2 * growth_.time;
    stretches_ = {stretches_[1], {megno, megno}};
  }
  stretches_[1] = {std::min(stretches_[1][0], megno), std::max(stretches_[1][1], megno)};
}

/// MEGNO tends to 2 on a torus, to less about a stable periodic orbit, and to λt/2 in chaos. Any
/// orbit begins under 2, so a low value counts only after many turns, or a long linear growth.
template <Real T>
Regularity TangentCourse<T>::verdict() const {
  const double lowest = std::min(stretches_[0][0], stretches_[1][0]);
  const double highest = std::max(stretches_[0][1], stretches_[1][1]);
  const auto megno = convert<double>(growth_.megno());
  if (megno > 8) {
    return Regularity::chaotic;
  }
  const bool has_grown_linearly = lowest > 1.5 && growth_.log_length > 5;
  return highest < 2.5 && (turns_ > 30 || has_grown_linearly) ? Regularity::regular
                                                              : Regularity::undecided;
}

template <Real T>
ChaosIndicators<T> TangentCourse<T>::indicators_at(const T& t) {
  const bool is_now = t == this->time();
  const T elapsed = is_now ? this->elapsed() : T(t - this->start());
  const std::vector<Vector<T>> r =
      frame_.factor(view(is_now ? course_->state() : course_->state_after(elapsed)));
  ChaosIndicators<T> found{
      {}, before_.until(abs(elapsed), logs_[0] + log(r[0][0])).megno(), T(0), verdict()};
  for (Index j = 0; j < frame_.count(); ++j) {
    found.lyapunov.push_back(elapsed == 0 ? T(0) : T((logs_[j] + log(r[j][j])) / abs(elapsed)));
  }
  std::ranges::sort(found.lyapunov, std::greater());
  found.lyapunov.resize(exponents_);
  const T cotangent = abs(r[0][0] * cotangent_ + r[1][0]) / r[1][1];
  found.sali = isfinite(cotangent) ? T(2 * sin(atan2(T(1), cotangent) / 2)) : T(0);
  return found;
}

}  // namespace detail
}  // namespace semiex
