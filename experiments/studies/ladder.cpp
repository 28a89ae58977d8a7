// An error that is only round-off follows the precision down; one of the method's own stays put.

#include <algorithm>

#include "experiments/common.hpp"
#include "experiments/experiments.hpp"
#include "semiex/analysis/across_precisions.hpp"

namespace semiex::experiments {
namespace {

constexpr double allowed_digits = 4;

/// How many digits the error is above ε at worst, and how many it varies by.
Point excess_and_spread(const std::vector<Rung>& ladder, std::size_t quantity) {
  double excess = 0;
  double spread = 0;
  for (const Rung& rung : ladder) {
    excess = std::max(excess, rung.log_errors[quantity] - rung.log_epsilon);
    spread =
        std::max(spread, std::abs(rung.log_errors[quantity] - ladder.back().log_errors[quantity]));
  }
  return {excess, spread};
}

}  // namespace

void ladder_study(Report& report) {
  constexpr std::int64_t steps = 24;
  std::vector<PrecisionChoice> precisions{in_double, in_long_double, in_quad};
  for (const int digits : report.quick() ? std::vector{50, 100} : std::vector{50, 100, 300, 1000}) {
    precisions.push_back(PrecisionChoice::of_digits(digits));
  }
  Table table{{"method", "invariant"}};
  std::ranges::transform(precisions, std::back_inserter(table.heading), &PrecisionChoice::name);

  const detail::Axis working{"working digits", true, Point{1, 3.1}};
  const Point shown{0.5, 3.1};
  Figure figure{{{"", working, {"correct digits of L", true, shown}},
                 {"", working, {"correct digits of Q", true, shown}}},
                2,
                2.8};
  bool as_expected = true;
  double worst_excess = 0;
  for (const Method method : all_methods) {
    const std::vector<Rung> ladder =
        precision_ladder([]<Real T>(const T&) { return test_case<T>(); },
                         second_order(method, Builtin::test_case), {steps, 0.25}, precisions);
    for (const std::size_t quantity : {1, 2}) {
      table.rows.push_back({label(method), quantity == 1 ? "L" : "Q"});
      std::vector<Point> points;
      for (const Rung& rung : ladder) {
        table.rows.back().push_back(power_text(rung.log_errors[quantity]));
        points.emplace_back(std::log10(-rung.log_epsilon),
                            std::log10(-std::max(rung.log_errors[quantity], rung.log_epsilon)));
      }
      figure.panels[quantity - 1].series.push_back(
          series_of(method, points, Style::line_and_marks));
      const bool should_keep = method == Method::semiexplicit || method == Method::gauss ||
                               (method == Method::midpoint_projection && quantity == 1);
      const auto [excess, spread] = excess_and_spread(ladder, quantity);
      as_expected = as_expected && (should_keep ? excess <= allowed_digits : spread < 0.1);
      worst_excess = std::max(worst_excess, should_keep ? excess : 0);
    }
  }
  report.figure("ladder",
                fmt::format("The test case at order 2, {} steps of dt = 0.25, solved to round-off. "
                            "Correct digits are −log₁₀ of the largest relative error, drawn at the "
                            "working digits if that is under ε.",
                            report.number("ladder-steps", std::to_string(steps))),
                figure, false);
  report.table("ladder", table);
  report.claim(
      {"study-ladder",
       "Theorem 1, precision ladder",
       "The errors of semiexplicit and Gauss follow the precision down, within 4 digits. Where a "
       "method does not preserve, its error stays flat.",
       {"Theorem1.StrangStep", "Gauss.KeepsInvariants", "Control.MidpointLosesQuadratic"},
       verdict_if(as_expected),
       fmt::format("Up to {}, the errors of those that preserve are at most {} digits above ε.",
                   report.number("ladder-top", precisions.back().name()),
                   report.number("ladder-excess", fixed(worst_excess, 1)))});
}

}  // namespace semiex::experiments
