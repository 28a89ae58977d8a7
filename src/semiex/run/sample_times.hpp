#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "semiex/run/course.hpp"
#include "semiex/run/time_grid.hpp"

namespace semiex::detail {

/// The times at which samples were asked for, in the order of the run.
template <Real T>
class SampleTimes {
 public:
  /// Throws InputError if they do not fit the run.
  SampleTimes(const Course<T>& course, const std::optional<Decimal>& interval,
              const std::vector<Decimal>& at);

  [[nodiscard]] bool are_asked_for() const { return interval_ || !listed_.empty(); }

  /// Whether the course has reached the next.
  [[nodiscard]] bool is_due(const Course<T>& course) const {
    return next_ && (abs(next_->elapsed) <= abs(course.elapsed()) + slack(course) ||
                     (!interval_ && course.end() && course.is_finished()));
  }

  /// The next sample, which must be due, and its time.
  std::pair<Vector<T>, T> take(Course<T>& course);

  /// Whether the last state is owed as a sample besides.
  [[nodiscard]] bool wants_last() const { return interval_ && !took_present_state_; }
  void note_step() { took_present_state_ = false; }

  void persist(Archive& archive) {
    archive(taken_, took_present_state_);
    find_next();
  }

 private:
  struct Appointment {
    T time;
    T elapsed;
  };

  /// A time within round-off of a step's end is that end.
  static T slack(const Course<T>& course) { return 4 * epsilon<T>() * abs(course.elapsed()); }
  void find_next();

  Decimal start_;
  bool backward_;
  std::optional<Decimal> interval_;
  std::vector<Appointment> listed_;
  std::int64_t taken_ = 0;
  std::optional<Appointment> next_;
  bool took_present_state_ = false;
};

template <Real T>
SampleTimes<T>::SampleTimes(const Course<T>& course, const std::optional<Decimal>& interval,
                            const std::vector<Decimal>& at)
    : start_(course.start()), backward_(course.is_backward()), interval_(interval) {
  if (interval && !at.empty()) {
    throw InputError("give an interval or a list of times, not both");
  }
  const std::optional<T> end = course.end();
  if (interval) {
    const T length = interval->as<T>();
    if (!(length > 0) || (end && abs(*end - course.start()) / length > T(most_time_steps))) {
      throw InputError("the interval must be positive, and give at most 1e15 samples");
    }
  }
  for (const Decimal& text : at) {
    const T time = text.as<T>();
    const T margin = 4 * epsilon<T>() * abs(time);
    const int sign = backward_ ? -1 : 1;
    if (sign * (time - course.start()) < 0 || (end && sign * (time - *end) > margin)) {
      throw InputError("the sample at t = " + to_text(convert<double>(time)) +
                       " is outside the run");
    }
    listed_.push_back({time, time == course.start() ? T(0) : exact_difference<T>(text, start_)});
  }
  std::ranges::sort(listed_, {},
                    [](const Appointment& moment) -> T { return abs(moment.elapsed); });
  find_next();
}

template <Real T>
std::pair<Vector<T>, T> SampleTimes<T>::take(Course<T>& course) {
  // NOLINTNEXTLINE(bugprone-unchecked-optional-access): it is due.
  const Appointment moment = next_.value();
  ++taken_;
  find_next();
  took_present_state_ = abs(moment.elapsed) >= abs(course.elapsed()) - slack(course);
  return {took_present_state_ ? course.state() : course.state_after(moment.elapsed), moment.time};
}

template <Real T>
void SampleTimes<T>::find_next() {
  if (interval_) {
    const T elapsed = exact_multiple<T>(*interval_, backward_ ? -taken_ : taken_, 0);
    next_ = {start_.is_zero() ? elapsed
                              : exact_multiple<T>(*interval_, backward_ ? -taken_ : taken_, start_),
             elapsed};
  } else if (taken_ < std::ssize(listed_)) {
    next_ = listed_[taken_];
  } else {
    next_.reset();
  }
}

}  // namespace semiex::detail
