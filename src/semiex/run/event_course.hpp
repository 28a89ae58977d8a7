#pragma once

#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "semiex/run/chosen_course.hpp"
#include "semiex/run/events.hpp"
#include "semiex/run/zero_finder.hpp"

namespace semiex::detail {

/// A course with the crossings of a section, and cut short at a stop.
template <Real T>
class EventCourse final : public CourseAround<T> {
 public:
  /// Both must outlive this. Throws InputError if the events are not valid.
  EventCourse(Course<T>& course, Events<T>& events);

  bool step() override;

  [[nodiscard]] bool is_finished() const override { return cut_ || course_->is_finished(); }
  [[nodiscard]] double share_done() const override { return cut_ ? 1 : course_->share_done(); }
  [[nodiscard]] const Vector<T>& state() const override {
    return cut_ ? cut_->z : course_->state();
  }
  [[nodiscard]] std::optional<T> end() const override {
    return cut_ ? std::nullopt : course_->end();
  }
  [[nodiscard]] T time() const override { return cut_ ? cut_->t : course_->time(); }
  [[nodiscard]] T elapsed() const override { return cut_ ? cut_->elapsed : course_->elapsed(); }

  Vector<T> state_after(const T& elapsed) override;
  void append_inner_states(std::vector<double>& states) const override {
    if (!cut_) {
      course_->append_inner_states(states);
    }
  }

  [[nodiscard]] bool has_a_section() const override { return section_.has_value(); }
  [[nodiscard]] std::span<const Moment<T>> crossings() const override { return crossings_; }

  void persist(Archive& archive) override {
    archive(*course_, cut_, events_->crossings, events_->stopped, events_->may_have_missed_some);
    for (std::optional<ZeroFinder<T>>* const finder : {&section_, &stop_}) {
      if (*finder) {
        archive(**finder);
      }
    }
  }

 private:
  [[nodiscard]] Course<T>& inner() const override { return *course_; }
  void find_events();
  bool stops_before_the_failure();

  Course<T>* course_;
  Events<T>* events_;
  std::optional<ZeroFinder<T>> section_;
  std::optional<ZeroFinder<T>> stop_;
  std::vector<Moment<T>> crossings_;
  std::optional<Moment<T>> cut_;
  Moment<T> before_;  // The last step.
  bool has_failed_ = false;
};

template <Real T>
EventCourse<T>::EventCourse(Course<T>& course, Events<T>& events)
    : course_(&course), events_(&events) {
  events.crossings = 0;
  events.stopped = events.may_have_missed_some = false;
  std::optional<T> period;
  if (events.period) {
    period = events.period->template as<T>();
    if (!events.section || !(*period > 0)) {
      throw InputError("a period must be positive, and needs a section");
    }
  }
  if (events.section) {
    const int up = course.is_backward() ? -1 : 1;
    const int sense = events.direction == Direction::up ? up : -up;
    section_.emplace(course, *events.section, period,
                     events.direction == Direction::both ? 0 : sense);
  }
  if (events.stop) {
    stop_.emplace(course, *events.stop, std::nullopt, 0);
  }
}

template <Real T>
bool EventCourse<T>::step() {  // NOLINT(misc-no-recursion): chosen steps have no stride.
  crossings_.clear();
  if (stop_) {
    before_.z = course_->state();
    before_.t = course_->time();
    before_.elapsed = course_->elapsed();
  }
  try {
    course_->remember();
    course_->step();
    find_events();
  } catch (const IntegrationError&) {
    if (!stop_ || course_->stride() == 0 || !stops_before_the_failure()) {
      throw;
    }
  }
  events_->crossings += std::ssize(crossings_);
  events_->stopped = cut_.has_value();
  events_->may_have_missed_some =
      (section_ && section_->was_overwhelmed()) || (stop_ && stop_->was_overwhelmed());
  return !is_finished();
}

template <Real T>
void EventCourse<T>::find_events() {
  std::vector<Moment<T>> stops;
  if (stop_) {
    stop_->find(stops, true);
  }
  if (section_) {
    section_->find(crossings_, false);
  }
  if (!stops.empty()) {
    cut_ = stops.front();
    // A crossing that is the stop, but for round-off, counts.
    const T limit = abs(stops.front().elapsed) * (1 + 4 * epsilon<T>());
    std::erase_if(crossings_, [&](const Moment<T>& at) { return abs(at.elapsed) > limit; });
  }
}

/// A fixed step may reach from before the stop into the collision that the stop is to forestall.
/// That step is then done by chosen ones.
template <Real T>
bool EventCourse<T>::stops_before_the_failure() {  // NOLINT(misc-no-recursion)
  crossings_.clear();
  T until = before_.t + 2 * course_->stride();
  if (const std::optional<T> end = course_->end()) {
    until = this->is_backward() ? std::max(until, *end) : std::min(until, *end);
  }
  Events<T> events = *events_;
  try {
    ChosenCourse<T> chosen(this->system(), before_.z, {.end = until, .start = before_.t});
    for (EventCourse rest(chosen, events); !rest.is_finished();) {
      rest.step();
      crossings_.insert(crossings_.end(), rest.crossings_.begin(), rest.crossings_.end());
      cut_ = rest.cut_;
    }
  } catch (const IntegrationError&) {
    return false;
  }
  if (cut_) {
    cut_->elapsed += before_.elapsed;
  }
  has_failed_ = true;
  return cut_.has_value();
}

template <Real T>
Vector<T> EventCourse<T>::state_after(const T& elapsed) {
  if (!has_failed_) {
    return course_->state_after(elapsed);
  }
  ChosenCourse<T> chosen(this->system(), before_.z,
                         {.end = T(before_.t + (elapsed - before_.elapsed)), .start = before_.t});
  while (!chosen.is_finished()) {
    chosen.step();
  }
  return chosen.state();
}

}  // namespace semiex::detail
