#pragma once

// A run beside reference solutions that err independently: in other steps, and from starts that are
// moved by an ulp, so that chaos shows. How far two of them differ is their uncertainty. Every size
// here is a logarithm to base 10, which holds those of any precision.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <deque>
#include <limits>
#include <string>
#include <vector>

#include "semiex/run/checkpointer.hpp"
#include "semiex/run/reference_solution.hpp"
#include "semiex/run/run_record.hpp"
#include "semiex/system/problem.hpp"

namespace semiex {

/// How far a check of the error got.
enum class Reach : std::uint8_t {
  whole_run,
  out_of_time,  ///< Its budget of work is spent, or it could not watch for pulses.
  chaos,        ///< Round-off has grown until nothing is known.
  collision,    ///< The true orbit cannot be continued.
};

namespace detail {

inline constexpr double log_zero = -std::numeric_limits<double>::infinity();
/// A variable has no correct digit once its error is a tenth of its range.
inline constexpr double log_all_lost = -1;

/// log₁₀(10ᵃ + 10ᵇ).
inline double log_sum(double a, double b) {
  const auto [low, high] = std::minmax(a, b);
  return std::isfinite(low + high) ? high + std::log10(1 + std::pow(10.0, low - high)) : high;
}

using Logs = std::vector<double>;

struct Comparison {
  struct Worst {
    double fraction = log_zero;  // Of its range.
    std::size_t variable = 0;
  };

  double log_epsilon = 0;  // Of the references.
  // For each waypoint that was reached, and each variable.
  std::vector<Logs> errors{};
  std::vector<Logs> uncertainties{};
  // For each variable, over that stretch.
  Logs ranges{};
  Logs sizes{};
  /// The widest range in its family. A site that no wave has reached is judged by those that it
  /// has.
  Logs family_ranges{};
  /// The largest size of its kind, among those that are more than round-off.
  Logs kind_sizes{};
  /// An error under the size of its kind, times ε to this power, is no loss of digits. It is ½ for
  /// a variable that has never moved clear of round-off, as if a symmetry held it still.
  std::vector<double> noise_powers{};
  /// |z| + |t·z'| at the last waypoint: what an ulp of the state or of the time is worth.
  Logs leverage{};
  /// The same at each waypoint, if the run is a reference.
  std::vector<Logs> leverages{};
  Reach reach = Reach::whole_run;
  double ended_after = 0;
  double fraction_of_budget = 0;

  /// Among the errors that are so many digits above the round-off of a precision with this ε.
  [[nodiscard]] Worst worst(const Logs& of, double epsilon, double digits = 3) const {
    Worst found;
    for (std::size_t i = 0; i < of.size(); ++i) {
      const bool is_noise = of[i] < kind_sizes[i] + noise_powers[i] * epsilon ||
                            (noise_powers[i] < 1 && kind_sizes[i] == log_zero);
      if (of[i] > sizes[i] + epsilon + digits && !is_noise &&
          of[i] - family_ranges[i] > found.fraction) {
        found = {of[i] - family_ranges[i], i};
      }
    }
    return found;
  }

  void persist(Archive& archive) {
    archive(errors, uncertainties, ranges, sizes, family_ranges, kind_sizes, noise_powers, leverage,
            reach, ended_after, fraction_of_budget);
  }
};

struct ComparisonOrders {
  int references;  // With one, the uncertainties are left for the caller.
  WorkBudget* budget;
  /// It gives up as soon as it is bound to run out of work.
  bool all_or_nothing = false;
  Checkpointer* checkpointer = nullptr;
  /// The run is as accurate as a reference, and is itself the second of the two.
  bool run_is_a_reference = false;
};

/// To the digits of a double. All those of a double-double take as long to write as a step.
template <Real S>
Decimal roughly(const S& x) {
  const auto rounded = convert<double>(x);
  return std::isnormal(rounded) ? Decimal(rounded) : Decimal(x);
}

template <Real S>
class Comparer {
 public:
  Comparer(const Problem<S>& problem, const Trail& trail, const ComparisonOrders& orders);

  Comparison compare() &&;

 private:
  Reach advance_to(const S& elapsed);
  void note(const Waypoint& waypoint);
  void persist(const Fields& fields);
  void save() {
    orders_.checkpointer->save([this](const Fields& fields) { persist(fields); });
  }

  const Trail* trail_;
  ComparisonOrders orders_;
  double spent_before_;
  VariableGroups groups_;
  Vector<S> start_;
  std::deque<ReferenceSolution<S>> references_;
  Vector<S> lowest_;
  Vector<S> highest_;
  Comparison result_;
  bool is_done_ = false;
};

template <Real S>
Comparer<S>::Comparer(const Problem<S>& problem, const Trail& trail, const ComparisonOrders& orders)
    : trail_(&trail),
      orders_(orders),
      spent_before_(orders.budget->fraction_spent()),
      groups_(groups_of(problem.system)),
      start_(problem.initial),
      result_{.log_epsilon = log10_of(epsilon<S>())} {
  const Decimal end = exact_multiple<S>(trail.waypoints.back().elapsed, 1, trail.start);
  const bool is_a_pair = orders.references == 2 || orders.run_is_a_reference;
  Random random(7);
  for (int k = 1; k <= orders.references; ++k) {
    Vector<S> z = problem.initial;
    for (S& value : writable(z)) {
      value += value * epsilon<S>() * (2 * random.integer(0, 1) - 1) * (is_a_pair ? k : 0);
    }
    // Beside the run itself it need only err otherwise; if it errs more, the estimate is safe.
    const S accuracy =
        orders.run_is_a_reference ? S(4 * epsilon<S>()) : S(epsilon<S>() / (4 * k * k));
    references_.emplace_back(problem.system, z, ChosenSteps{end, trail.start, roughly(accuracy)});
  }
  lowest_ = highest_ = references_.front().stepper().state();
  result_.ranges.assign(lowest_.size(), log_zero);
  result_.sizes = result_.family_ranges = result_.kind_sizes = result_.leverage = result_.ranges;
  result_.noise_powers.assign(lowest_.size(), 0.5);
}

template <Real S>
Comparison Comparer<S>::compare() && {
  if (orders_.checkpointer != nullptr) {
    orders_.checkpointer->enter("check in " + std::to_string(digits<S>()) + " digits" +
                                    (orders_.run_is_a_reference ? " by one reference" : ""),
                                [this](const Fields& fields) { persist(fields); });
  }
  while (!is_done_) {
    const Waypoint& waypoint = trail_->waypoints[result_.errors.size()];
    result_.reach = advance_to(waypoint.elapsed.as<S>());
    if (result_.reach == Reach::whole_run) {
      note(waypoint);
    }
    result_.ended_after = convert<double>(references_.front().stepper().elapsed());
    result_.fraction_of_budget = orders_.budget->fraction_spent() - spent_before_;
    is_done_ = result_.reach != Reach::whole_run || &waypoint == &trail_->waypoints.back();
    if (is_done_ && orders_.checkpointer != nullptr) {
      save();
    }
  }
  return std::move(result_);
}

template <Real S>
void Comparer<S>::persist(const Fields& fields) {
  fields.state("comparison", is_done_, lowest_, highest_, result_, *orders_.budget);
  if (orders_.run_is_a_reference) {
    fields.state("leverages", result_.leverages);
  }
  for (std::size_t k = 0; k < references_.size(); ++k) {
    references_[k].stepper().persist(fields.in("reference " + std::to_string(k)));
  }
}

template <Real S>
Reach Comparer<S>::advance_to(const S& elapsed) {
  const AdaptiveStepper<S>& first = references_.front().stepper();
  const auto after_step = [&] {
    for (Index i = 0; i < lowest_.size(); ++i) {
      lowest_[i] = std::min(lowest_[i], first.state()[i]);
      highest_[i] = std::max(highest_[i], first.state()[i]);
    }
    if (orders_.checkpointer != nullptr && orders_.checkpointer->is_due()) {
      save();
    }
  };
  for (ReferenceSolution<S>& reference : references_) {
    // Its own end is the last waypoint, but for the rounding of a late start.
    const S& span = reference.stepper().itinerary().span;
    const Arrival arrival = reference.advance_to(abs(elapsed) < abs(span) ? elapsed : span,
                                                 *orders_.budget, after_step);
    if (arrival != Arrival::arrived || reference.stepper().work().unwatched_steps > 0) {
      return arrival == Arrival::failed ? Reach::collision : Reach::out_of_time;
    }
  }
  const double spent = (orders_.budget->fraction_spent() - spent_before_) / (1 - spent_before_);
  return orders_.all_or_nothing && spent > 0.2 + 1.5 * first.fraction_done() ? Reach::out_of_time
                                                                             : Reach::whole_run;
}

template <Real S>
void Comparer<S>::note(const Waypoint& waypoint) {
  const AdaptiveStepper<S>& one = references_.front().stepper();
  const Vector<S>& other = references_.back().stepper().state();
  Logs& errors = result_.errors.emplace_back(lowest_.size());
  Logs& uncertainties = result_.uncertainties.emplace_back(lowest_.size());
  for (Index i = 0; i < lowest_.size(); ++i) {
    const S z = waypoint.state[i].as<S>();
    errors[i] = log10_of<S>(std::max<S>(abs(z - one.state()[i]), abs(z - other[i])));
    // Rounded parameters act like a rounded clock, which both references have in common.
    const S leverage = abs(one.state()[i]) + abs(one.elapsed() * one.slope()[i]);
    uncertainties[i] =
        log10_of<S>(abs(one.state()[i] - (orders_.run_is_a_reference ? z : other[i])) +
                    epsilon<S>() * leverage);
    const S of_the_clock = trail_->ends_at_a_rounded_time ? S(one.start() * one.slope()[i]) : S(0);
    result_.leverage[i] = log10_of<S>(leverage + abs(of_the_clock));
    result_.ranges[i] = log10_of<S>(highest_[i] - lowest_[i]);
    result_.sizes[i] = log10_of<S>(std::max<S>(abs(lowest_[i]), abs(highest_[i])));
    if (uncertainties[i] < result_.ranges[i] - 6) {
      // From rest at zero, the steps hold a variable in its own units only from ε² of its kind up.
      result_.noise_powers[i] =
          start_[i] == 0 && start_[groups_.conjugate(i)] == 0 ? 1.5 : HUGE_VAL;
    }
    if (result_.errors.size() == 1 || result_.noise_powers[i] > 1) {
      result_.kind_sizes[i] = std::max(result_.kind_sizes[i], result_.sizes[i]);
    }
  }
  if (orders_.run_is_a_reference) {
    result_.leverages.push_back(result_.leverage);
  }
  result_.family_ranges = result_.ranges;
  groups_.spread_over_families(std::span(result_.family_ranges));
  groups_.spread_over_kinds(std::span(result_.kind_sizes));
  if (result_.worst(uncertainties, result_.log_epsilon).fraction > log_all_lost) {
    result_.reach = Reach::chaos;
  }
}

template <Real S>
Comparison compare_with_references(const Problem<S>& problem, const Trail& trail,
                                   const ComparisonOrders& orders) {
  return Comparer<S>(problem, trail, orders).compare();
}

}  // namespace detail
}  // namespace semiex
