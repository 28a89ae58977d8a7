#pragma once

// The one integration loop.

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <functional>
#include <optional>
#include <utility>

#include "semiex/numeric/interruption.hpp"
#include "semiex/run/energy_guard.hpp"
#include "semiex/run/event_stepper.hpp"
#include "semiex/run/run_options.hpp"
#include "semiex/run/sample_times.hpp"
#include "semiex/run/stepper.hpp"

namespace semiex::detail {

/// Called after each step, outside the timing, for as long as it returns true.
using StepWatcher = std::function<bool()>;

/// A stepper with whatever attends it. Between its pauses the steps follow each other with nothing
/// in between. It must attend once before the first step.
template <Real T>
class Driver {
 public:
  /// Both must outlive this.
  Driver(Stepper<T>& stepper, const RunOptions<T>& options, StepWatcher watcher = {});

  [[nodiscard]] bool goes_on() const { return !stepper_->is_finished() && !was_ended_; }
  [[nodiscard]] std::int64_t steps() const { return steps_; }

  /// False if attend() is due.
  bool step() {
    times_.note_step();
    stepper_->step();
    ++steps_;
    was_ended_ = options_->keep_going && !options_->keep_going(steps_);
    return goes_on() && steps_ < pause_ && !has_news();
  }

  void attend(bool is_last);
  /// A pause besides its own changes nothing.
  void pause_soon() { pause_ = steps_ + 1; }

  [[nodiscard]] RunResult<T> result(double seconds) const {
    return {stepper_->state(), stepper_->time(), stepper_->work(), seconds};
  }

  /// After attend().
  void persist(const Fields& fields);

 private:
  static constexpr std::int64_t never = std::int64_t{1} << 62;

  [[nodiscard]] bool is_sample_due() const { return by_time_ && times_.is_due(*stepper_); }
  [[nodiscard]] bool has_passed_a_mark() const {
    return by_marks_ && stepper_->fraction_done() * marks_ >= next_mark_;
  }
  [[nodiscard]] bool has_news() const {
    return has_a_section_ ? !stepper_->crossings().empty() : is_sample_due() || has_passed_a_mark();
  }
  void plan_pause();
  void note_the_end_of_the_trail() {
    trail_->cost = cost_of(*stepper_);
    trail_->ends_at_a_rounded_time = !stepper_->end();
  }

  Stepper<T>* stepper_;
  const RunOptions<T>* options_;
  StepWatcher watcher_;
  EnergyGuard<T> guard_;
  SampleTimes<T> times_;
  bool has_a_section_;
  bool by_time_;
  double marks_;
  bool by_marks_;
  bool by_count_;
  double next_mark_ = 0;
  Trail* trail_;
  bool is_watched_;
  bool was_ended_ = false;
  std::int64_t steps_ = 0;
  std::int64_t pause_ = 0;
};

template <Real T>
Driver<T>::Driver(Stepper<T>& stepper, const RunOptions<T>& options, StepWatcher watcher)
    : stepper_(&stepper),
      options_(&options),
      watcher_(std::move(watcher)),
      guard_(stepper, options.stop_on_energy_jump),
      times_(stepper, options.interval, options.at),
      has_a_section_(stepper.has_a_section()),
      by_time_(options.observer && times_.are_asked_for()),
      marks_(options.detail_marks),
      by_marks_(options.observer && marks_ > 0),
      by_count_(options.observer && !by_time_ && !has_a_section_ && !by_marks_),
      trail_(options.record == nullptr ? nullptr : &options.record->detail_trail),
      is_watched_(watcher_ != nullptr) {
  if (options.every < 1) {
    throw InputError("samples must be at least one step apart");
  }
  if (has_a_section_ && (times_.are_asked_for() || options.every != 1)) {
    throw InputError("the crossings of a section are the samples; ask for no others");
  }
  if (trail_ != nullptr) {
    *trail_ = {.start = stepper.start(),
               .digits = digits<T>(),
               .log_epsilon = log10_of(epsilon<T>()),
               .log_accuracy = stepper.log_accuracy(),
               .waypoints = {},
               // A check must stop at each, and wide steps are few and dear.
               .spacing = stepper.log_accuracy() < -25 ? 8 : 1};
  }
}

template <Real T>
void Driver<T>::attend(bool is_last) {
  interruption_point();
  const bool is_counted = (by_count_ && (steps_ % options_->every == 0 || is_last)) ||
                          has_passed_a_mark() || (by_marks_ && stepper_->is_finished());
  next_mark_ =
      is_counted && by_marks_ ? std::floor(stepper_->fraction_done() * marks_) + 1 : next_mark_;
  if (steps_ > 0 && steps_ % guard_.interval() == 0) {
    guard_.mark(stepper_->time());
  } else if (steps_ > 0 && (is_counted || is_last || has_news())) {
    guard_.check(stepper_->time());
  }
  for (const Moment<T>& crossing : stepper_->crossings()) {
    if (options_->observer) {
      options_->observer(crossing.z, crossing.t);
    }
  }
  while (is_sample_due()) {
    const auto [z, t] = times_.take(*stepper_);
    options_->observer(z, t);
  }
  if (is_counted || (by_time_ && is_last && times_.wants_last())) {
    options_->observer(stepper_->state(), stepper_->time());
  }
  if (trail_ != nullptr && (steps_ % trail_->spacing == 0 || is_last)) {
    trail_->add(stepper_->elapsed(), stepper_->state(), is_last);
    note_the_end_of_the_trail();
  }
  is_watched_ = is_watched_ && watcher_();
  stepper_->look_ahead();
  plan_pause();
}

template <Real T>
void Driver<T>::plan_pause() {
  if (by_marks_ && trail_ == nullptr && !is_watched_ && !options_->keep_going) {
    stepper_->allow_strides(next_mark_ / marks_);
  }
  const auto until = [this](std::int64_t spacing) { return spacing - steps_ % spacing; };
  pause_ = steps_ +
           std::min({until(guard_.interval()), until(by_count_ ? options_->every : never),
                     until(trail_ == nullptr ? never : trail_->spacing), is_watched_ ? 1 : never,
                     until(steps_ < settled_after ? settled_after : never)});
}

template <Real T>
void Driver<T>::persist(const Fields& fields) {
  stepper_->persist(fields);
  guard_.persist(fields.in("energy guard"));
  times_.persist(fields.in("samples"));
  fields.state("steps", steps_, is_watched_);
  fields.hint("next sample", next_mark_);
  is_watched_ = is_watched_ && watcher_ != nullptr;
  if (trail_ != nullptr) {
    fields.state("trail", *trail_);
    note_the_end_of_the_trail();
  }
  plan_pause();
}

template <Real T>
RunResult<T> drive(Stepper<T>& plain, const RunOptions<T>& options, StepWatcher watcher = {}) {
  using Clock = std::chrono::steady_clock;
  std::optional<EventStepper<T>> with_events;
  Stepper<T>& stepper =
      options.events == nullptr ? plain : with_events.emplace(plain, *options.events);
  Driver<T> driver(stepper, options, std::move(watcher));
  double in_steps = 0;
  Checkpointer* const checkpointer = options.detail_checkpointing.checkpointer;
  const PersistFields persist = [&](const Fields& fields) {
    driver.persist(fields);
    fields.hint("seconds", in_steps);
    options.detail_checkpointing.also(fields);
  };
  const auto attend = [&] {
    // A run with checkpoints has not ended for good until it has finished.
    driver.attend(checkpointer == nullptr ? !driver.goes_on() : stepper.is_finished());
    if (checkpointer != nullptr &&
        (driver.steps() == 0 || !driver.goes_on() || checkpointer->is_due())) {
      checkpointer->save(persist);
    }
  };
  if (checkpointer == nullptr ||
      !checkpointer->enter(options.detail_checkpointing.stage, persist)) {
    attend();
  }
  for (bool is_quick = false; driver.goes_on(); attend()) {
    if (checkpointer != nullptr && !is_quick) {
      driver.pause_soon();
    }
    const std::int64_t before = driver.steps();
    const auto began = Clock::now();
    while (driver.step()) {
    }
    const double seconds = std::chrono::duration<double>(Clock::now() - began).count();
    in_steps += seconds;
    is_quick = seconds < 1e-5 * static_cast<double>(driver.steps() - before);
  }
  return driver.result(in_steps);
}

}  // namespace semiex::detail
