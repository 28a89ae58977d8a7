#pragma once

// The one integration loop.

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "semiex/run/chosen_course.hpp"
#include "semiex/run/course.hpp"
#include "semiex/run/energy_guard.hpp"
#include "semiex/run/event_course.hpp"
#include "semiex/run/fixed_course.hpp"
#include "semiex/run/run_record.hpp"
#include "semiex/run/sample_times.hpp"
#include "semiex/run/scaled_course.hpp"
#include "semiex/run/time_grid.hpp"

namespace semiex {

template <Real T>
struct RunOptions {
  /// Sees the first state, every `every`th, and the last. It cannot change the orbit.
  std::function<void(const Vector<T>& z, const T& t)> observer{};
  std::int64_t every = 1;
  /// Fail if H jumps by a tenth of the size of its terms. Turn this off to watch a method blow up.
  /// Chosen steps need no such guard.
  bool stop_on_energy_jump = true;
  /// Told the number of steps done after each; false ends the run, with that state as the last.
  std::function<bool(std::int64_t steps)> keep_going{};
  /// The observer then sees the start, every multiple of this after it, and the end.
  std::optional<Decimal> interval{};
  /// The observer then sees these times, and no others.
  std::vector<Decimal> at{};
  RunRecord* record = nullptr;
  /// A section to sample instead, or a condition to stop at. It is told what was found.
  Events<T>* events = nullptr;
};

template <Real T>
struct RunResult {
  Vector<T> state;
  T t;
  Work work;
  double seconds;  ///< Spent in steps, without the observer and the checks of the energy.
};

namespace detail {

/// Called after each step, outside the timing, for as long as it returns true.
using StepWatcher = std::function<bool()>;

/// Whatever attends a run. Between its pauses the steps follow each other with nothing in between.
template <Real T>
class Attendants {
 public:
  Attendants(Course<T>& course, const RunOptions<T>& options, StepWatcher watcher)
      : course_(&course),
        options_(&options),
        watcher_(std::move(watcher)),
        guard_(course, options.stop_on_energy_jump),
        times_(course, options.interval, options.at),
        has_a_section_(course.has_a_section()),
        by_time_(options.observer && times_.are_asked_for()),
        by_count_(options.observer && !by_time_ && !course.has_a_section()),
        trail_(options.record == nullptr ? nullptr : &options.record->detail_trail) {
    if (options.every < 1) {
      throw InputError("samples must be at least one step apart");
    }
    if (course.has_a_section() && (times_.are_asked_for() || options.every != 1)) {
      throw InputError("the crossings of a section are the samples; ask for no others");
    }
  }

  /// The count of steps at which to pause next, at the latest.
  [[nodiscard]] std::int64_t next_pause(std::int64_t n) const {
    const auto until = [n](std::int64_t spacing) { return spacing - n % spacing; };
    return n + std::min({until(guard_.interval()), until(by_count_ ? options_->every : never),
                         until(trail_ == nullptr ? never : trail_->spacing), watcher_ ? 1 : never});
  }

  void before_step() {
    if (by_time_) {
      course_->remember();
      times_.note_step();
    }
  }
  [[nodiscard]] bool is_sample_due() const { return by_time_ && times_.is_due(*course_); }
  [[nodiscard]] bool has_news() const {
    return has_a_section_ ? !course_->crossings().empty() : is_sample_due();
  }

  void attend(std::int64_t n, bool is_last) {
    const bool is_counted = by_count_ && (n % options_->every == 0 || is_last);
    if (n > 0 && n % guard_.interval() == 0) {
      guard_.mark(course_->time());
    } else if (n > 0 && (is_counted || is_last || has_news())) {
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
    if (trail_ != nullptr && (n % trail_->spacing == 0 || is_last)) {
      trail_->add(course_->elapsed(), course_->state(), is_last);
    }
    if (watcher_ && !watcher_()) {
      watcher_ = nullptr;
    }
  }

 private:
  static constexpr std::int64_t never = std::int64_t{1} << 62;

  Course<T>* course_;
  const RunOptions<T>* options_;
  StepWatcher watcher_;
  EnergyGuard<T> guard_;
  SampleTimes<T> times_;
  bool has_a_section_;
  bool by_time_;
  bool by_count_;
  Trail* trail_;
};

template <Real T>
RunResult<T> follow(Course<T>& plain, const RunOptions<T>& options, StepWatcher watcher = {}) {
  std::optional<EventCourse<T>> with_events;
  Course<T>& course =
      options.events == nullptr ? plain : with_events.emplace(plain, *options.events);
  using Clock = std::chrono::steady_clock;
  const auto opened = Clock::now();
  if (options.record != nullptr) {
    options.record->detail_trail = {.start = course.start(),
                                    .digits = digits<T>(),
                                    .log_epsilon = log10_of(epsilon<T>()),
                                    .log_accuracy = course.log_accuracy(),
                                    .waypoints = {},
                                    // A check must stop at each, and wide steps are few and dear.
                                    .spacing = course.log_accuracy() < -25 ? 8 : 1};
  }
  Attendants<T> attendants(course, options, std::move(watcher));
  bool goes_on = !course.is_finished();
  attendants.attend(0, !goes_on);
  std::chrono::duration<double> in_steps{0};
  for (std::int64_t n = 0; goes_on;) {
    const std::int64_t pause = attendants.next_pause(n);
    const auto began = Clock::now();
    do {
      attendants.before_step();
      goes_on = course.step();
      ++n;
      if (options.keep_going && !options.keep_going(n)) {
        goes_on = false;
      }
    } while (goes_on && n < pause && !attendants.has_news());
    in_steps += Clock::now() - began;
    attendants.attend(n, !goes_on);
  }
  if (options.record != nullptr) {
    options.record->detail_trail.seconds =
        std::chrono::duration<double>(Clock::now() - opened).count();
  }
  return {course.state(), course.time(), course.work(), in_steps.count()};
}

}  // namespace detail

/// Integrates from z over the grid. Throws IntegrationError if a step fails, and InputError if the
/// system is not defined at z. Samples between steps are reached by Gauss–Legendre.
template <Real T>
RunResult<T> integrate(Integrator<T>& integrator, const std::type_identity_t<Vector<T>>& z,
                       const TimeGrid<T>& grid, const RunOptions<T>& options = {}) {
  detail::FixedCourse<T> course(integrator, z, grid, detail::scheme_for<T>({.end = 0}));
  return detail::follow<T>(course, options);
}

/// The same with one of the library's methods, which also reaches the samples.
template <Real T>
RunResult<T> integrate(const System<T>& system, const Scheme& scheme,
                       const std::type_identity_t<Vector<T>>& z, const TimeGrid<T>& grid,
                       const RunOptions<T>& options = {}) {
  detail::FixedCourse<T> course(system, scheme, z, grid);
  return detail::follow<T>(course, options);
}

/// With steps that are chosen as the run goes.
template <Real T>
RunResult<T> integrate(const System<T>& system, const std::type_identity_t<Vector<T>>& z,
                       const ChosenSteps& steps, RunOptions<T> options = {}) {
  detail::ChosenCourse<T> course(system, z, steps);
  options.stop_on_energy_jump = false;
  return detail::follow<T>(course, options);
}

/// With steps that a time scale sets. Times, states and samples are those of the system itself.
template <Real T>
RunResult<T> integrate(const System<T>& system, const Scheme& scheme,
                       const std::type_identity_t<Vector<T>>& z, const ScaledSteps<T>& steps,
                       const RunOptions<T>& options = {}) {
  detail::ScaledCourse<T> course(system, scheme, z, steps);
  return detail::follow<T>(course, options);
}

}  // namespace semiex
