#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <memory>
#include <vector>

#include "semiex/run/chosen_steps.hpp"
#include "semiex/run/course.hpp"
#include "semiex/run/kink_finder.hpp"
#include "semiex/run/side_step.hpp"
#include "semiex/run/step_judge.hpp"
#include "semiex/run/time_grid.hpp"

namespace semiex::detail {

/// Gauss–Legendre, with each step as long as the StepJudge allows.
template <Real T>
class ChosenCourse final : public Course<T> {
 public:
  ChosenCourse(const System<T>& system, const Vector<T>& z, const ChosenSteps& steps)
      : ChosenCourse(system, z, steps, scheme_for<T>(steps)) {}

  bool step() override {
    step_toward(span_);
    return !is_finished();
  }
  /// A step that ends at `limit` of elapsed time at the latest.
  void step_toward(const T& limit);

  [[nodiscard]] bool is_finished() const override { return elapsed_ == span_; }
  [[nodiscard]] double share_done() const override { return convert<double>(T(elapsed_ / span_)); }

  [[nodiscard]] const System<T>& system() const override { return method_->system(); }
  [[nodiscard]] const Vector<T>& state() const override { return method_->state(); }
  [[nodiscard]] const Vector<T>& slope() const { return slopes_[0]; }
  [[nodiscard]] Work work() const override {
    Work work = method_->work();
    work.evaluations += evaluations_ + judge_.evaluations();
    work.unwatched_steps = unwatched_steps_;
    return work;
  }
  [[nodiscard]] const T& start() const override { return start_; }
  [[nodiscard]] bool is_backward() const override { return span_ < 0; }
  [[nodiscard]] std::optional<T> end() const override { return end_; }
  [[nodiscard]] T time() const override { return is_finished() ? end_ : T(start_ + elapsed_); }
  [[nodiscard]] T elapsed() const override { return elapsed_; }

  [[nodiscard]] double log_accuracy() const override { return log_accuracy_; }

  void remember() override {
    side_.begin_at(*method_);
    remembered_ = elapsed_;
  }
  Vector<T> state_after(const T& elapsed) override {
    return side_.take(system(), start_ + remembered_, elapsed - remembered_);
  }

  void look_at(const T& share, Within how, Moment<T>& moment) override {
    side_.look_at(*method_, start_ + remembered_, remembered_, share, how, moment);
  }

  void transform(const LinearMap<T>& map) override {
    method_->detail_transform(map);
    detail_evaluator(system()).vector_field(time(), view(state()), writable(slopes_[0]));
  }

  void append_inner_states(std::vector<double>& states) const override {
    std::vector<double> shares;
    method_->append_stages(shares, states);
  }

  void persist(Archive& archive) override {
    method_->detail_persist(archive);
    archive(side_, judge_, kinks_, elapsed_, remembered_, length_, last_ideal_, ceiling_, kink_at_,
            kink_width_, counted_from_, kinks_counted_, slopes_[0], evaluations_, unwatched_steps_,
            shortest_in_a_row_, cuts_for_features_);
  }

 private:
  /// What a trial says of the step: whether to take it, and how long the next trial should be.
  struct Verdict {
    bool accepted;
    double factor;
    Passage passage = Passage::clear;
  };

  ChosenCourse(const System<T>& system, const Vector<T>& z, const ChosenSteps& steps,
               const Scheme& scheme);

  [[nodiscard]] T first_length() const;
  Verdict judge(const T& shortest);
  bool hides_a_feature();
  void note_passage(Passage passage);
  [[noreturn]] void fail() const;

  std::unique_ptr<Integrator<T>> owned_;
  Collocation<T>* method_;
  SideStep<T> side_;
  int stages_;
  double log_accuracy_;
  T start_;
  T end_;
  T span_;
  T longest_;
  StepJudge<T> judge_;
  KinkFinder<T> kinks_;
  T elapsed_{0};  // Each step is a difference of two such values, so that their sum is exact.
  T remembered_{0};
  T length_{0};
  T last_ideal_{0};
  T ceiling_{0};  // Where the solver failed, which the judge cannot foresee.
  T kink_at_{0};
  T kink_width_{
      0};  // Steps within this of a kink are too short for the lookout, which is in double.
  T counted_from_{0};
  int kinks_counted_ = 0;
  Vector<T> next_;
  std::array<Vector<T>, 2> slopes_;
  std::vector<double> shares_;
  std::vector<double> rough_states_;
  std::int64_t evaluations_ = 1;
  std::int64_t unwatched_steps_ = 0;
  int shortest_in_a_row_ = 0;
  int cuts_for_features_ = 0;
};

template <Real T>
ChosenCourse<T>::ChosenCourse(const System<T>& system, const Vector<T>& z, const ChosenSteps& steps,
                              const Scheme& scheme)
    : owned_(make_integrator(system, scheme)),
      method_(dynamic_cast<Collocation<T>*>(owned_.get())),
      side_(scheme),
      stages_(scheme.order / 2),
      log_accuracy_(log10_of(accuracy_of<T>(steps))),
      start_(steps.start.as<T>()),
      end_(steps.end.as<T>()),
      span_(steps.start.is_zero() ? end_ : exact_difference<T>(steps.end, steps.start)),
      longest_(steps.longest ? T(abs(steps.longest->as<T>())) : T(abs(span_))),
      judge_(accuracy_of<T>(steps), z),
      kinks_(detail_evaluator(method_->system()), start_, z),
      ceiling_(longest_),
      next_(z),
      slopes_{system.vector_field(z, start_), z} {
  if (steps.longest && longest_ == 0) {
    throw InputError("the longest step must not be zero");
  }
  Evaluator<T>& model = detail_evaluator(method_->system());
  model.prepare(Use::points);
  if (model.watches_for_features()) {
    model.prepare(Use::lookout);
  }
  length_ = first_length();
  method_->start(z, T(1));
}

/// A tenth of the time in which the coordinates or the momenta change by their own size.
template <Real T>
T ChosenCourse<T>::first_length() const {
  T length = abs(span_) / 16;
  for (const Index kind : {Index{0}, next_.size() / 2}) {
    const T time = largest_of_its_kind(next_, kind) / largest_of_its_kind(slopes_[0], kind) / 10;
    if (time > 0) {
      length = std::min(length, time);
    }
  }
  return std::max<T>(length, abs(span_) / (1 << 30));
}

template <Real T>
void ChosenCourse<T>::step_toward(const T& limit) {
  const T shortest = 2 * epsilon<T>() * std::max<T>(abs(elapsed_), epsilon<T>() * abs(span_));
  for (bool was_cut = false;; was_cut = true) {
    length_ = std::max<T>(std::min<T>({length_, longest_, ceiling_}), shortest);
    if (kinks_.aim().value_or(length_) > length_) {
      kinks_.drop_aim();
    }
    const T length = std::max<T>(kinks_.aim().value_or(length_), shortest);
    const bool lands = length >= abs(limit - elapsed_);
    const bool is_held_back = lands || kinks_.aim();
    const T target = lands ? limit : T(elapsed_ + (is_backward() ? T(-length) : length));
    method_->change_dt(target - elapsed_);
    const T taken = abs(method_->dt());
    const Verdict verdict = judge(shortest);
    if (verdict.passage == Passage::too_far) {
      kink_width_ = std::max<T>(kink_width_, length_ / (1 << 20));
      continue;
    }
    if (!verdict.accepted) {
      length_ = taken * T(verdict.factor);
      continue;
    }
    method_->step(start_ + elapsed_);
    elapsed_ = target;
    slopes_[0].swap(slopes_[1]);
    judge_.note_state(state(), elapsed_);
    kinks_.move_on(taken, shortest);
    note_passage(verdict.passage);
    ceiling_ += ceiling_ / 64;
    cuts_for_features_ -= was_cut || cuts_for_features_ == 0 ? 0 : 1;
    if (!is_held_back || verdict.factor < 1) {
      // Where the orbit is quickening, as on the way to an encounter, it will go on doing so.
      const T ideal = taken * T(verdict.factor);
      const T trend = last_ideal_ > ideal ? std::max<T>(ideal / last_ideal_, T(1) / 2) : T(1);
      length_ = was_cut ? std::min<T>(ideal * trend, taken) : T(ideal * trend);
      last_ideal_ = ideal;
    }
    return;
  }
}

template <Real T>
typename ChosenCourse<T>::Verdict ChosenCourse<T>::judge(const T& shortest) {
  const T& dt = method_->dt();
  const T t = start_ + elapsed_;
  const bool is_shortest = abs(dt) < 2 * shortest;
  bool is_solved = method_->try_step(t, next_);
  if (is_solved) {
    detail_evaluator(system()).vector_field(t + dt, view(next_), writable(slopes_[1]));
    ++evaluations_;
    is_solved = all_finite(slopes_[1]);
  }
  if (!is_solved) {
    if (is_shortest) {
      fail();
    }
    ceiling_ = abs(dt) / 2;
    return {false, 0.25};
  }

  const bool was_aimed = kinks_.aim().has_value();
  const Passage passage = kinks_.inspect(t + dt, next_, abs(dt), shortest);
  if (passage == Passage::too_far) {
    return {false, 1, passage};
  }
  const T excess = judge_.excess(*method_, next_, slopes_, t, passage == Passage::clear);
  if (was_aimed && passage == Passage::across && judge_.is_harmless(dt, elapsed_) &&
      (1024 * abs(dt) < length_ || is_shortest || !hides_a_feature())) {
    return {true, 1, passage};
  }
  // The miss goes like the step to the power of the number of stages.
  const auto log_excess = convert<double>(T(log(excess)));
  const double factor = std::clamp(0.9 * std::exp(-log_excess / stages_), 0.1, 4.0);
  if (!(excess <= 4)) {
    constexpr int most_in_a_row = 1000;
    if (is_shortest && (!judge_.is_harmless(dt, elapsed_, passage == Passage::across) ||
                        ++shortest_in_a_row_ > most_in_a_row)) {
      fail();
    }
    return {is_shortest, is_shortest ? 2 : std::min(factor, 0.8), passage};
  }
  shortest_in_a_row_ = 0;
  // An argument that is all noise would look like a feature for ever.
  constexpr int most_cuts = 10'000;
  if (abs(dt) > std::max<T>(64 * shortest, kink_width_) && hides_a_feature()) {
    if (cuts_for_features_ < most_cuts) {
      ++cuts_for_features_;
      return {false, 0.5};
    }
    ++unwatched_steps_;
  }
  return {true, factor, passage};
}

/// Throws IntegrationError if the orbit is caught in a kink, as at the bottom of |q| + q/2.
template <Real T>
void ChosenCourse<T>::note_passage(Passage passage) {
  if (passage != Passage::across) {
    kink_width_ = kinks_.aim() || abs(elapsed_ - kink_at_) < kink_width_ ? kink_width_ : T(0);
    return;
  }
  kink_at_ = elapsed_;
  constexpr int batch = 10'000;
  if (++kinks_counted_ == batch) {
    const int most_batches = 1 << (kinks_.only_trembles() ? 8 : 30);
    if (most_batches * abs(elapsed_ - counted_from_) < abs(span_)) {
      throw IntegrationError("the orbit is caught in a kink of H, and crosses it without end",
                             time(), method_->work().steps + 1, not_a_number<T>(), state(),
                             "Round the kink off, as sqrt(x^2 + 1e-12) does that of abs(x).");
    }
    counted_from_ = elapsed_;
    kinks_counted_ = 0;
  }
}

/// Shows the model the stages, the ends, and a point just inside each end, which tells the way that
/// things go there.
template <Real T>
bool ChosenCourse<T>::hides_a_feature() {
  Evaluator<T>& model = detail_evaluator(system());
  if (!model.watches_for_features()) {
    return false;
  }
  const auto dt = convert<double>(method_->dt());
  const auto append = [&](int end, double offset) {
    shares_.push_back(end + offset);
    for (Index i = 0; i < next_.size(); ++i) {
      rough_states_.push_back(convert<double>(end == 0 ? state()[i] : next_[i]) +
                              offset * dt * convert<double>(slopes_.at(end)[i]));
    }
  };
  constexpr double inside = 1e-6;
  shares_.clear();
  rough_states_.clear();
  append(0, 0);
  append(0, inside);
  method_->append_stages(shares_, rough_states_);
  append(1, -inside);
  append(1, 0);
  return model.hides_a_feature({convert<double>(T(start_ + elapsed_)), dt, shares_, rough_states_});
}

template <Real T>
void ChosenCourse<T>::fail() const {
  throw IntegrationError(
      "the steps shrink to nothing, as at a collision, a blow-up or the edge of the domain of H",
      time(), method_->work().steps + 1, not_a_number<T>(), state(),
      "If it is only a very close encounter, try a higher precision.");
}

}  // namespace semiex::detail
