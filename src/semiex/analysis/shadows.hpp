#pragma once

// A run beside shadows of it that err independently: in other steps, and from starts that are moved
// by an ulp, so that chaos shows. How far two shadows differ tells how far each can be trusted.
// Every size here is a logarithm to base 10, which holds those of any precision.

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <deque>
#include <limits>
#include <vector>

#include "semiex/run/chosen_course.hpp"
#include "semiex/run/keeper.hpp"
#include "semiex/run/run_record.hpp"
#include "semiex/system/problem.hpp"

namespace semiex {

/// How far a check of the error got.
enum class Reach : std::uint8_t {
  whole_run,
  out_of_time,
  chaos,      ///< Round-off has grown until nothing is known.
  collision,  ///< The true orbit cannot be continued.
};

namespace detail {

inline constexpr double log_zero = -std::numeric_limits<double>::infinity();

/// log₁₀(10ᵃ + 10ᵇ).
inline double log_sum(double a, double b) {
  const auto [low, high] = std::minmax(a, b);
  return std::isfinite(low + high) ? high + std::log10(1 + std::pow(10.0, low - high)) : high;
}

using Logs = std::vector<double>;

struct Comparison {
  struct Worst {
    double share = log_zero;  // Of its range.
    std::size_t variable = 0;
  };

  double log_epsilon = 0;  // Of the shadows.
  // For each waypoint that was reached, and each variable.
  std::vector<Logs> errors{};
  std::vector<Logs> doubts{};  // Of the shadows themselves.
  // For each variable, over that stretch.
  Logs ranges{};
  Logs sizes{};
  /// Its motion has never stood clear of round-off, as if a symmetry held it still.
  std::vector<bool> may_be_noise{};
  /// Its size, unless that too is only round-off.
  Logs anchors{};
  /// |z| + |t·z'| at the last waypoint: what an ulp of the state or of the time is worth.
  Logs leverage{};
  Reach reach = Reach::whole_run;
  double ended_after = 0;
  double seconds = 0;

  /// Among the errors that are so many digits above the round-off of a precision with this ε.
  [[nodiscard]] Worst worst(const Logs& of, double epsilon, double digits = 3) const {
    const auto half = anchors.begin() + std::ssize(anchors) / 2;
    const std::array kinds{*std::max_element(anchors.begin(), half),
                           *std::max_element(half, anchors.end())};
    Worst found;
    for (std::size_t i = 0; i < of.size(); ++i) {
      const double kind = kinds.at(2 * i / of.size());
      const bool is_noise = may_be_noise[i] && (kind == log_zero || of[i] < kind + epsilon / 2);
      if (of[i] > sizes[i] + epsilon + digits && !is_noise && of[i] - ranges[i] > found.share) {
        found = {of[i] - ranges[i], i};
      }
    }
    return found;
  }
};

/// A variable has no correct digit once its error is a tenth of its range.
inline constexpr double log_all_lost = -1;

struct ShadowOrders {
  int count;       // With one, `doubts` are left for the caller.
  double seconds;  // At most.
  bool all_or_nothing;
  Keeper* keeper = nullptr;
};

template <Real S>
class Shadows {
 public:
  Shadows(const Problem<S>& problem, const Trail& trail, const ShadowOrders& orders);

  Comparison compare() &&;

 private:
  using Clock = std::chrono::steady_clock;

  [[nodiscard]] double seconds() const {
    return earlier_ + std::chrono::duration<double>(Clock::now() - began_).count();
  }
  bool reach(const S& elapsed);
  void note(const Waypoint& waypoint);
  void go_to_the_end();
  void persist(Archive& archive);
  void save() {
    orders_.keeper->save([this](Archive& archive) { persist(archive); });
  }

  Clock::time_point began_ = Clock::now();
  double earlier_ = 0;  // Seconds, before it was continued.
  bool is_done_ = false;
  const Trail* trail_;
  ShadowOrders orders_;
  std::deque<ChosenCourse<S>> courses_;
  Vector<S> lowest_;
  Vector<S> highest_;
  Comparison result_;
};

template <Real S>
Shadows<S>::Shadows(const Problem<S>& problem, const Trail& trail, const ShadowOrders& orders)
    : trail_(&trail), orders_(orders), result_{.log_epsilon = log10_of(epsilon<S>())} {
  const S end = exact_multiple<S>(trail.waypoints.back().elapsed, 1, trail.start);
  Random random(7);
  for (int k = 1; k <= orders.count; ++k) {
    Vector<S> z = problem.initial;
    for (S& value : writable(z)) {
      value +=
          orders.count == 1 ? S(0) : S(value * epsilon<S>() * (2 * random.integer(0, 1) - 1) * k);
    }
    courses_.emplace_back(problem.system, z,
                          ChosenSteps{end, trail.start, S(epsilon<S>() / (4 * k * k))});
  }
  lowest_ = highest_ = courses_.front().state();
  result_.ranges.assign(lowest_.size(), log_zero);
  result_.sizes = result_.anchors = result_.leverage = result_.ranges;
  result_.may_be_noise.assign(lowest_.size(), true);
}

template <Real S>
Comparison Shadows<S>::compare() && {
  if (orders_.keeper != nullptr) {
    orders_.keeper->enter([this](Archive& archive) { persist(archive); });
  }
  if (!is_done_) {
    go_to_the_end();
    is_done_ = true;
    if (orders_.keeper != nullptr) {
      save();
    }
  }
  return std::move(result_);
}

template <Real S>
void Shadows<S>::persist(Archive& archive) {
  double so_far = seconds();
  archive(so_far, is_done_, lowest_, highest_, result_.errors, result_.doubts, result_.ranges,
          result_.sizes, result_.may_be_noise, result_.anchors, result_.leverage, result_.reach,
          result_.ended_after, result_.seconds);
  archive.each(courses_);
  if (archive.is_reading()) {
    earlier_ = so_far;
  }
}

template <Real S>
void Shadows<S>::go_to_the_end() {
  try {
    for (const Waypoint& waypoint : std::span(trail_->waypoints).subspan(result_.errors.size())) {
      if (!reach(waypoint.elapsed.as<S>())) {
        result_.reach = Reach::out_of_time;
        break;
      }
      note(waypoint);
      if (result_.worst(result_.doubts.back(), result_.log_epsilon).share > log_all_lost) {
        result_.reach = Reach::chaos;
        break;
      }
    }
  } catch (const IntegrationError&) {
    result_.reach = Reach::collision;
  }
  result_.ended_after = convert<double>(courses_.front().elapsed());
  result_.seconds = seconds();
}

/// False if the time is up, or is bound to be, or if a shadow may have missed a pulse.
template <Real S>
bool Shadows<S>::reach(const S& elapsed) {
  for (ChosenCourse<S>& course : courses_) {
    while (course.elapsed() != elapsed) {
      const double spent = seconds() / orders_.seconds;
      if (spent > 1 ||
          (orders_.all_or_nothing && spent > 0.2 + 1.5 * courses_.front().share_done())) {
        return false;
      }
      course.step_toward(elapsed);
      if (course.work().unwatched_steps > 0) {
        return false;
      }
      for (Index i = 0; &course == &courses_.front() && i < lowest_.size(); ++i) {
        lowest_[i] = std::min(lowest_[i], course.state()[i]);
        highest_[i] = std::max(highest_[i], course.state()[i]);
      }
      if (orders_.keeper != nullptr && orders_.keeper->is_due()) {
        const Clock::time_point stopped = Clock::now();
        save();
        began_ += Clock::now() - stopped;
      }
    }
  }
  return true;
}

template <Real S>
void Shadows<S>::note(const Waypoint& waypoint) {
  const ChosenCourse<S>& one = courses_.front();
  const ChosenCourse<S>& other = courses_.back();
  Logs errors(lowest_.size());
  Logs doubts(lowest_.size());
  for (Index i = 0; i < lowest_.size(); ++i) {
    const S z = waypoint.state[i].as<S>();
    errors[i] = log10_of<S>(std::max<S>(abs(z - one.state()[i]), abs(z - other.state()[i])));
    // Rounded parameters act like a rounded clock, which both shadows share.
    const S leverage = abs(one.state()[i]) + abs(one.elapsed() * one.slope()[i]);
    doubts[i] = log10_of<S>(abs(one.state()[i] - other.state()[i]) + epsilon<S>() * leverage);
    const S of_the_clock = trail_->ends_at_a_rounded_time ? S(one.start() * one.slope()[i]) : S(0);
    result_.leverage[i] = log10_of<S>(leverage + abs(of_the_clock));
    const double range = log10_of<S>(highest_[i] - lowest_[i]);
    result_.may_be_noise[i] = result_.may_be_noise[i] && !(doubts[i] < range - 6);
    result_.ranges[i] = range;
    result_.sizes[i] = log10_of<S>(std::max<S>(abs(lowest_[i]), abs(highest_[i])));
    if (result_.errors.empty() || !result_.may_be_noise[i]) {
      result_.anchors[i] = result_.sizes[i];
    }
  }
  result_.errors.push_back(std::move(errors));
  result_.doubts.push_back(std::move(doubts));
}

template <Real S>
Comparison compare_with_shadows(const Problem<S>& problem, const Trail& trail,
                                const ShadowOrders& orders) {
  return Shadows<S>(problem, trail, orders).compare();
}

}  // namespace detail
}  // namespace semiex
