#pragma once

// Work is counted, and not timed, so that a busy machine prints the same numbers. Its unit is about
// a nanosecond of an idle core.

#include <algorithm>
#include <chrono>
#include <cmath>
#include <functional>
#include <limits>
#include <optional>
#include <utility>

#include "semiex/numeric/interruption.hpp"
#include "semiex/run/stepper.hpp"

namespace semiex::detail {

/// Of one evaluation of f in an adaptive step, with its part of the solver's work.
template <Real T>
double cost_of_evaluation(const System<T>& system) {
  const auto size = static_cast<double>(system.size());
  double operations = 10 * size;
  if (const FormulaAnalysis<T>* const formula = detail_evaluator(system).analysis()) {
    operations = static_cast<double>(formula->facts().operations) * size /
                 static_cast<double>(formula->facts().variables);
  }
  // The weights are rounded from runs of five problems in each precision.
  const double count = digits<T>();
  const double weight = count <= digits<DoubleDouble>() ? 25 : 5 * count * (1 + count / 200);
  return (operations / 8 + 2 * size) * (wider_than_double<T> ? weight : 1.5);
}

/// Of the steps so far. Fixed ones mostly evaluate f at one point at a time, and not in lanes.
template <Real T>
double cost_of(const Stepper<T>& stepper) {
  return static_cast<double>(stepper.work().evaluations) * cost_of_evaluation(stepper.system()) *
         (stepper.log_accuracy() == 0 ? 2 : stepper.itinerary().work_of_an_evaluation);
}

class WorkBudget {
 public:
  /// Three times the cost of a run, or that of a second or two if it is more.
  explicit WorkBudget(double cost_of_a_run = 0, std::function<bool()> keep_going = {})
      : limit_(std::max(3 * cost_of_a_run, 1.5e9)), keep_going_(std::move(keep_going)) {}

  /// For a caller who asks for the clock.
  static WorkBudget of_seconds(double seconds) {
    WorkBudget budget(std::numeric_limits<double>::infinity());
    budget.seconds_ = seconds;
    return budget;
  }

  void charge(double cost) { spent_ += cost; }
  [[nodiscard]] double fraction_of(double cost) const { return cost / limit_; }
  [[nodiscard]] double fraction_spent() const {
    return seconds_ ? std::chrono::duration<double>(Clock::now() - began_).count() / *seconds_
                    : spent_ / limit_;
  }
  [[nodiscard]] bool allows_more() const {
    interruption_point();
    return fraction_spent() <= 1 && (!keep_going_ || keep_going_());
  }

  void persist(Archive& archive) { archive(spent_); }

 private:
  using Clock = std::chrono::steady_clock;

  double limit_;
  double spent_ = 0;
  std::function<bool()> keep_going_;
  std::optional<double> seconds_;
  Clock::time_point began_ = Clock::now();
};

}  // namespace semiex::detail
