#pragma once

// The shape of a function g of the orbit within each step, as far as its levels are concerned.
//
// The signs at the ends of a step would miss a pair of crossings. So g is sampled along a sketch of
// the step until a polynomial resolves it, and each turn near a level is looked at closely.

#include <algorithm>
#include <array>
#include <boost/math/tools/minima.hpp>
#include <cmath>
#include <functional>
#include <numbers>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "semiex/run/course.hpp"
#include "semiex/run/error_monitor.hpp"
#include "semiex/run/levels.hpp"
#include "semiex/run/seams.hpp"

namespace semiex::detail {

/// Its values are those of Levels.
template <Real T>
class StepProfile {
 public:
  using Sample = StepSample<T>;
  using Function = std::function<T(const T&)>;

  /// The course must outlive this. Throws InputError if g is not finite at the start.
  StepProfile(Course<T>& course, Observable<T> g, std::optional<T> period);

  /// Takes in the last step. False if g stays far from every level; there are then no samples.
  bool open_step();
  void close_step() {
    last_elapsed_ = course_->elapsed();
    last_state_ = course_->state();
  }

  /// Between neighbours, g keeps its direction wherever it is near a level.
  [[nodiscard]] const std::vector<Sample>& samples() const { return samples_; }
  T value_within(const T& share, Within how);
  /// The state at which value_within() last looked.
  [[nodiscard]] const Moment<T>& moment() const { return moment_; }
  const T& noise();
  /// Whether g moves no faster than the round-off of f would move it. It is then overwhelmed.
  bool moves_by_round_off();
  /// The state of a moment is off its time by the rounding of that, which a late start magnifies.
  /// If g is a function of that time, this gives the moment the state to match.
  void match_the_clock(Moment<T>& moment) const;
  [[nodiscard]] const T& variation() const { return variation_; }
  /// A long first step may end where the start is less than round-off, so each has its own noise.
  [[nodiscard]] bool starts_clear_of_a_level() {
    return levels_.gap(first_value_) > noise() || starts_clear_in_its_own_units();
  }
  /// Whether g stands clear of every level somewhere from sample k on, and then ends at one.
  [[nodiscard]] bool leaves_and_returns_after(std::size_t k);
  [[nodiscard]] bool jumps_after(std::size_t k) {
    return samples_[k + 1].share - samples_[k].share < ldexp(T(1), -deepest) &&
           64 * (abs(samples_[k + 1].value - samples_[k].value) - noise()) > variation_;
  }
  /// A start that was meant to be on the surface may be off it by its rounding.
  [[nodiscard]] bool is_the_start(const Moment<T>& moment) const {
    return last_elapsed_ == 0 &&
           abs(moment.elapsed) < Levels<T>::slight() * abs(course_->elapsed()) &&
           !starts_clear_in_its_own_units();
  }
  /// Whether the round-off of the step is worth more than that of the time of this moment.
  [[nodiscard]] bool dwarfs(const Moment<T>& moment) const {
    return 2 * abs(moment.elapsed) < abs(course_->elapsed());
  }
  [[nodiscard]] bool is_periodic() const { return levels_.period.has_value(); }
  [[nodiscard]] const std::string& name() const { return levels_.g.name; }
  /// Whether g ever varied too quickly to be followed, or was undefined.
  [[nodiscard]] bool was_overwhelmed() const { return was_overwhelmed_; }

  void persist(Archive& archive) {
    archive(last_value_, last_elapsed_, last_state_, variation_, sampled_length_, calm_steps_,
            was_overwhelmed_);
  }

 private:
  static constexpr int deepest = 40;
  static constexpr std::size_t most_samples = 1 << 16;

  [[nodiscard]] bool starts_clear_in_its_own_units() const;
  bool stays_calm(const T& first, const T& last);
  bool comes_near_a_level();
  void sample_up_to(const Sample& last, int depth);
  bool is_resolved(const std::array<Sample, 9>& points);
  void refine_turn(std::size_t k);

  Course<T>* course_;
  Levels<T> levels_;
  T first_value_{0};
  T last_value_;
  T last_elapsed_;
  Vector<T> last_state_;
  T variation_{0};  // Of g within the step that was last sampled, whose length follows.
  T sampled_length_{0};
  int calm_steps_ = 0;
  bool was_overwhelmed_ = false;
  std::optional<T> noise_;
  std::vector<Sample> samples_;
  Seams<T> seams_;
  Moment<T> moment_;
};

template <Real T>
StepProfile<T>::StepProfile(Course<T>& course, Observable<T> g, std::optional<T> period)
    : course_(&course),
      levels_{std::move(g), std::move(period)},
      last_value_(levels_.value_at(course.state(), course.time())),
      last_elapsed_(course.elapsed()),
      last_state_(course.state()) {
  if (!isfinite(last_value_)) {
    throw InputError(levels_.g.name + " is not finite at the initial state");
  }
}

template <Real T>
bool StepProfile<T>::open_step() {
  noise_.reset();
  seams_.forget();
  T last = levels_.value_at(course_->state(), course_->time());
  if (course_->is_finished() && levels_.gap(last) <= noise()) {
    last = levels_.nearest(last);
  }
  first_value_ = std::exchange(last_value_, last);
  if (stays_calm(first_value_, last)) {
    return false;
  }
  samples_.assign(1, {T(0), first_value_});
  sample_up_to({T(1), last}, 0);
  if (levels_.period && seams_.find(samples_, ldexp(T(1), -deepest))) {
    samples_.resize(1);
    sample_up_to({T(1), seams_.joined(T(1), last)}, 0);
  }
  if (!comes_near_a_level()) {
    return false;
  }
  // These tell whether g turns between an end and the sample next to it.
  const T inside = std::min<T>(sqrt(epsilon<T>()), samples_[1].share / 2);
  const T before_last = std::max<T>(1 - inside, (1 + samples_[samples_.size() - 2].share) / 2);
  samples_.insert(samples_.begin() + 1, {inside, value_within(inside, Within::sketched)});
  samples_.insert(samples_.end() - 1, {before_last, value_within(before_last, Within::sketched)});
  for (std::size_t k = 1; k + 1 < samples_.size(); ++k) {
    refine_turn(k);
  }
  return true;
}

template <Real T>
T StepProfile<T>::value_within(const T& share, Within how) {
  if (share >= 1) {
    moment_ = {course_->state(), course_->time(), course_->elapsed()};
    return seams_.joined(share, last_value_);
  }
  course_->look_at(convert<T>(share), how, moment_);
  return share > 0 ? seams_.joined(share, levels_.value_at(moment_.z, moment_.t))
                   : samples_.front().value;
}

/// In the last step.
template <Real T>
const T& StepProfile<T>::noise() {
  if (!noise_) {
    const Vector<T>& z = course_->state();
    noise_ = levels_.noise_at(z, course_->time(), z.cwiseAbs().cwiseMax(last_state_.cwiseAbs()));
  }
  return *noise_;
}

/// Only in the first step.
template <Real T>
bool StepProfile<T>::starts_clear_in_its_own_units() const {
  if (last_elapsed_ != 0) {
    return false;
  }
  return levels_.is_clear_at(last_state_, course_->start(), first_value_) &&
         !levels_.leaves_by_a_leap(last_state_, course_->start(), first_value_,
                                   course_->state() - last_state_, course_->elapsed());
}

template <Real T>
bool StepProfile<T>::leaves_and_returns_after(std::size_t k) {
  if (k >= samples_.size() || levels_.gap(samples_.back().value) > noise()) {
    return false;
  }
  const Sample& farthest = *std::ranges::max_element(
      std::span(samples_).subspan(k), {}, [this](const Sample& s) { return levels_.gap(s.value); });
  return levels_.gap(farthest.value) > noise() &&
         levels_.gap(value_within(farthest.share, Within::exact)) > noise();
}

template <Real T>
bool StepProfile<T>::moves_by_round_off() {
  const Vector<T>& z = course_->state();
  const T t = course_->time();
  Vector<T> bounds = Vector<T>::Zero(z.size());
  detail_evaluator(course_->system()).bound_round_off(t, view(z), writable(bounds));
  const T length = abs(course_->elapsed() - last_elapsed_);
  for (T& bound : writable(bounds)) {
    bound = isfinite(bound) ? T(bound * length / epsilon<T>()) : T(0);
  }
  const bool is_noise = variation_ * levels_.period.value_or(T(1)) <
                        16 * epsilon<T>() * sensitivity<T>(levels_.g, z, t, bounds);
  was_overwhelmed_ = was_overwhelmed_ || is_noise;
  return is_noise;
}

template <Real T>
void StepProfile<T>::match_the_clock(Moment<T>& moment) const {
  const T elapsed = moment.t - course_->start();
  if (course_->start() != 0 && elapsed != moment.elapsed &&
      levels_.g.value(moment.z, moment.t) !=
          levels_.g.value(moment.z, moment.t * (1 - 16 * epsilon<T>()))) {
    moment.z = course_->state_after(elapsed);
    moment.elapsed = elapsed;
  }
}

/// Short steps far from a level are sampled only now and then.
template <Real T>
bool StepProfile<T>::stays_calm(const T& first, const T& last) {
  const T length = abs(course_->elapsed() - last_elapsed_);
  if (calm_steps_-- > 0 && 8 * length <= 9 * sampled_length_ &&
      abs(last - first) <= 2 * variation_ &&
      std::min(levels_.gap(first), levels_.gap(last)) > 8 * variation_) {
    return true;
  }
  calm_steps_ = 8;
  sampled_length_ = length;
  return false;
}

template <Real T>
bool StepProfile<T>::comes_near_a_level() {
  std::optional<std::pair<T, T>> range;
  for (const auto& [share, value] : samples_) {
    if (isfinite(value)) {
      const auto [low, high] = range.value_or(std::pair(value, value));
      range = {std::min(low, value), std::max(high, value)};
    }
    was_overwhelmed_ = was_overwhelmed_ || isnan(value);
  }
  variation_ = range ? T(range->second - range->first) : T(0);
  return range && levels_.gap((range->first + range->second) / 2) <= variation_;
}

/// From the last sample on, in pieces with Chebyshev's nine points each.
template <Real T>
void StepProfile<T>::sample_up_to(const Sample& last, int depth) {  // NOLINT(misc-no-recursion)
  std::array<Sample, 9> points;
  points.front() = samples_.back();
  points.back() = last;
  static const std::array<double, 8> places = [] {
    std::array<double, 8> shares{};
    for (std::size_t j = 0; j < shares.size(); ++j) {
      shares.at(j) = (1 - std::cos(std::numbers::pi * static_cast<double>(j) / 8)) / 2;
    }
    return shares;
  }();
  for (std::size_t j = 1; j < 8; ++j) {
    const T share = points[0].share + (last.share - points[0].share) * convert<T>(places.at(j));
    points.at(j) = {share, value_within(share, Within::sketched)};
  }
  was_overwhelmed_ = was_overwhelmed_ || samples_.size() > most_samples;
  if (depth == deepest || samples_.size() > most_samples || is_resolved(points)) {
    samples_.insert(samples_.end(), points.begin() + 1, points.end());
  } else {
    sample_up_to(points[4], depth + 1);
    sample_up_to(last, depth + 1);
  }
}

/// Whether the last three Chebyshev coefficients are small against the changes of g.
template <Real T>
bool StepProfile<T>::is_resolved(const std::array<Sample, 9>& points) {
  const auto finite =
      std::ranges::count_if(points, [](const Sample& p) { return isfinite(p.value); });
  T size(0);
  for (const Sample& point : points) {
    size = std::max<T>(size, abs(point.value - points[0].value));
  }
  if (finite < 9 || size == 0) {
    return finite % 9 == 0;
  }
  // cos(jπ/8), by j modulo 16.
  constexpr double a = 0.9238795325112867;
  constexpr double b = std::numbers::sqrt2 / 2;
  constexpr double c = 0.3826834323650898;
  constexpr std::array<double, 16> cosines{1, a, b, c, 0, -c, -b, -a, -1, -a, -b, -c, 0, c, b, a};
  std::array<double, 3> sums{};
  for (std::size_t j = 1; j < points.size(); ++j) {
    const auto value = convert<double>(T((points.at(j).value - points[0].value) / size));
    for (std::size_t k = 0; k < sums.size(); ++k) {
      sums.at(k) += value * cosines.at(j * (6 + k) % 16) / (j == 8 ? 8 : 4);
    }
  }
  const double tail = std::abs(sums[0]) + std::abs(sums[1]) + std::abs(sums[2]);
  return tail < 1e-3 || size * convert<T>(tail) <= 4 * noise();
}

template <Real T>
void StepProfile<T>::refine_turn(std::size_t k) {
  Sample& turn = samples_[k];
  const T before = turn.value - samples_[k - 1].value;
  const T after = samples_[k + 1].value - turn.value;
  const bool turns = (before > 0 && after <= 0) || (before < 0 && after >= 0);
  if (!turns || 2 * levels_.gap(turn.value) > variation_ || abs(before) + abs(after) <= noise()) {
    return;
  }
  const int sign = before > 0 ? 1 : -1;
  const auto extreme = [&](Within how) {
    const Function depth = [&](const T& share) -> T { return -sign * value_within(share, how); };
    boost::uintmax_t tries = 100;
    const auto [share, least] = boost::math::tools::brent_find_minima(
        depth, samples_[k - 1].share, samples_[k + 1].share, PrecisionTraits<T>::bits() / 2, tries);
    return Sample{share, -sign * least};
  };
  Sample found = extreme(Within::sketched);
  if (8 * levels_.gap(found.value) <= variation_) {
    const T level = levels_.nearest(found.value);
    found.value = value_within(found.share, Within::exact);
    if (sign * (found.value - level) <= noise()) {
      found = extreme(Within::exact);
    }
    if (abs(found.value - level) <= noise()) {  // A touch is no crossing.
      found.value = level - sign * noise();
    }
  }
  turn = isfinite(found.value) ? found : turn;
}

}  // namespace semiex::detail
