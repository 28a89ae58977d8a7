#pragma once

// The one integration loop.

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>
#include <utility>

#include "semiex/run/course.hpp"
#include "semiex/run/energy_guard.hpp"
#include "semiex/run/event_course.hpp"
#include "semiex/run/run_options.hpp"
#include "semiex/run/sample_times.hpp"

namespace semiex::detail {

/// Called after each step, outside the timing, for as long as it returns true.
using StepWatcher = std::function<bool()>;

/// A course with whatever attends it. Between its pauses the steps follow each other with nothing
/// in between. It must attend once before the first step.
template <Real T>
class Follower {
 public:
  /// Both must outlive this.
  Follower(Course<T>& course, const RunOptions<T>& options, StepWatcher watcher = {});

  [[nodiscard]] bool goes_on() const { return !is_finished_ && !was_ended_; }
  [[nodiscard]] bool is_finished() const { return is_finished_; }
  [[nodiscard]] std::int64_t steps() const { return steps_; }

  /// False if attend() is due.
  bool step() {
    if (by_time_) {
      course_->remember();
      times_.note_step();
    }
    is_finished_ = !course_->step();
    ++steps_;
    was_ended_ = options_->keep_going && !options_->keep_going(steps_);
    return goes_on() && steps_ < pause_ && !has_news();
  }

  void attend(bool is_last);
  /// A pause besides its own changes nothing.
  void pause_soon() { pause_ = steps_ + 1; }

  [[nodiscard]] RunResult<T> result(double seconds) const {
    return {course_->state(), course_->time(), course_->work(), seconds};
  }

  /// After attend().
  void persist(Archive& archive);

 private:
  static constexpr std::int64_t never = std::int64_t{1} << 62;

  [[nodiscard]] bool is_sample_due() const { return by_time_ && times_.is_due(*course_); }
  [[nodiscard]] bool has_news() const {
    return has_a_section_ ? !course_->crossings().empty() : is_sample_due();
  }
  void plan_pause();

  Course<T>* course_;
  const RunOptions<T>* options_;
  StepWatcher watcher_;
  EnergyGuard<T> guard_;
  SampleTimes<T> times_;
  bool has_a_section_;
  bool by_time_;
  bool by_count_;
  Trail* trail_;
  bool is_watched_;
  bool is_finished_;
  bool was_ended_ = false;
  std::int64_t steps_ = 0;
  std::int64_t pause_ = 0;
};

template <Real T>
Follower<T>::Follower(Course<T>& course, const RunOptions<T>& options, StepWatcher watcher)
    : course_(&course),
      options_(&options),
      watcher_(std::move(watcher)),
      guard_(course, options.stop_on_energy_jump),
      times_(course, options.interval, options.at),
      has_a_section_(course.has_a_section()),
      by_time_(options.observer && times_.are_asked_for()),
      by_count_(options.observer && !by_time_ && !has_a_section_),
      trail_(options.record == nullptr ? nullptr : &options.record->detail_trail),
      is_watched_(watcher_ != nullptr),
      is_finished_(course.is_finished()) {
  if (options.every < 1) {
    throw InputError("samples must be at least one step apart");
  }
  if (has_a_section_ && (times_.are_asked_for() || options.every != 1)) {
    throw InputError("the crossings of a section are the samples; ask for no others");
  }
  if (trail_ != nullptr) {
    *trail_ = {.start = course.start(),
               .digits = digits<T>(),
               .log_epsilon = log10_of(epsilon<T>()),
               .log_accuracy = course.log_accuracy(),
               .waypoints = {},
               // A check must stop at each, and wide steps are few and dear.
               .spacing = course.log_accuracy() < -25 ? 8 : 1};
  }
}

template <Real T>
void Follower<T>::attend(bool is_last) {
  const bool is_counted = by_count_ && (steps_ % options_->every == 0 || is_last);
  if (steps_ > 0 && steps_ % guard_.interval() == 0) {
    guard_.mark(course_->time());
  } else if (steps_ > 0 && (is_counted || is_last || has_news())) {
    guard_.check(course_->time());
  }
  for (const Moment<T>& crossing : course_->crossings()) {
    if (options_->observer) {
      options_->observer(crossing.z, crossing.t);
    }
  }
  while (is_sample_due()) {
    const auto [z, t] = times_.take(*course_);
    options_->observer(z, t);
  }
  if (is_counted || (by_time_ && is_last && times_.wants_last())) {
    options_->observer(course_->state(), course_->time());
  }
  if (trail_ != nullptr && (steps_ % trail_->spacing == 0 || is_last)) {
    trail_->add(course_->elapsed(), course_->state(), is_last);
  }
  is_watched_ = is_watched_ && watcher_();
  plan_pause();
}

template <Real T>
void Follower<T>::plan_pause() {
  const auto until = [this](std::int64_t spacing) { return spacing - steps_ % spacing; };
  pause_ = steps_ +
           std::min({until(guard_.interval()), until(by_count_ ? options_->every : never),
                     until(trail_ == nullptr ? never : trail_->spacing), is_watched_ ? 1 : never});
}

template <Real T>
void Follower<T>::persist(Archive& archive) {
  archive(*course_, guard_, times_, is_finished_, steps_, is_watched_);
  is_watched_ = is_watched_ && watcher_ != nullptr;
  if (trail_ != nullptr) {
    archive(*trail_);
  }
  plan_pause();
}

template <Real T>
RunResult<T> follow(Course<T>& plain, const RunOptions<T>& options, StepWatcher watcher = {}) {
  using Clock = std::chrono::steady_clock;
  const auto seconds_since = [](Clock::time_point then) {
    return std::chrono::duration<double>(Clock::now() - then).count();
  };
  const auto opened = Clock::now();
  std::optional<EventCourse<T>> with_events;
  Course<T>& course =
      options.events == nullptr ? plain : with_events.emplace(plain, *options.events);
  Follower<T> follower(course, options, std::move(watcher));
  double in_steps = 0;
  double earlier = 0;  // The seconds in all, before it was continued.
  Keeper* const keeper = options.detail_keeping.keeper;
  const Persist persist = [&](Archive& archive) {
    double so_far = earlier + seconds_since(opened);
    archive(follower, in_steps, so_far);
    earlier = archive.is_reading() ? so_far : earlier;
    options.detail_keeping.also(archive);
  };
  const auto attend = [&] {
    // A run that is kept has not ended for good until it has finished.
    follower.attend(keeper == nullptr ? !follower.goes_on() : follower.is_finished());
    if (keeper != nullptr && (follower.steps() == 0 || !follower.goes_on() || keeper->is_due())) {
      keeper->save(persist);
    }
  };
  if (keeper == nullptr || !keeper->enter(persist)) {
    attend();
  }
  for (bool is_quick = false; follower.goes_on(); attend()) {
    if (keeper != nullptr && !is_quick) {
      follower.pause_soon();
    }
    const std::int64_t before = follower.steps();
    const auto began = Clock::now();
    while (follower.step()) {
    }
    const double seconds = seconds_since(began);
    in_steps += seconds;
    is_quick = seconds < 1e-5 * static_cast<double>(follower.steps() - before);
  }
  if (options.record != nullptr) {
    options.record->detail_trail.seconds = earlier + seconds_since(opened);
    options.record->detail_trail.ends_at_a_rounded_time = !course.end();
  }
  return follower.result(in_steps);
}

}  // namespace semiex::detail
