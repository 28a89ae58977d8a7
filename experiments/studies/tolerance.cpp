// Theorem 1 is about the exact solution of each step. What does a finite tolerance leave of it?

#include <array>

#include "experiments/common.hpp"
#include "experiments/experiments.hpp"
#include "semiex/analysis/invariance.hpp"

namespace semiex::experiments {
namespace {

struct ToleranceCurves {
  std::vector<Point> errors;
  std::vector<Point> iterations;
};

ToleranceCurves vary_tolerance(const Report& report, Ending ending, Solver solver) {
  const Problem<Mpfr> problem = four_vortices<Mpfr>();
  const auto grid = TimeGrid<Mpfr>::steps_of(report.quick() ? 10 : 100, 0.05);
  ToleranceCurves curves;
  for (int exponent = -6; exponent >= -60; exponent -= report.quick() ? 6 : 3) {
    const auto integrator =
        make_integrator(problem.system, {.order = 2,
                                         .solver = solver,
                                         .tolerance = "1e" + std::to_string(exponent),
                                         .conventions = {.extrapolate = false, .ending = ending}});
    curves.errors.emplace_back(exponent,
                               log10_of(max_errors(*integrator, problem, grid).back().max_error()));
    curves.iterations.emplace_back(exponent, integrator->work().iterations_per_step());
  }
  return curves;
}

/// The mean of log₁₀(error/ε).
double mean_offset(const std::vector<Point>& errors) {
  double sum = 0;
  for (const auto& [tolerance, error] : errors) {
    sum += error - tolerance;
  }
  return sum / static_cast<double>(errors.size());
}

}  // namespace

void tolerance_study(Report& report) {
  const PrecisionScope scope(80);
  Panel errors{"", {"tolerance ε", true}, {"relative error of Q over ε", true}};
  Panel iterations{"", {"tolerance ε", true}, {"iterations for each step"}};
  Table table{{"ending", "slope", "error over ε"}};
  bool linear = true;
  std::vector<double> offsets;
  for (const auto& [ending, name] :
       {std::pair{Ending::reset, "reset"}, {Ending::carry_both, "carry"}, {Ending::mean, "mean"}}) {
    std::vector<Point> curve = vary_tolerance(report, ending, Solver::simplified_newton).errors;
    const double slope = fitted_slope(curve);
    linear = linear && std::abs(slope - 1) <= 0.05;
    offsets.push_back(mean_offset(curve));
    table.rows.push_back(
        {name, fixed(slope, 3),
         report.number(std::string("tolerance-") + name, power_text(offsets.back()))});
    for (auto& [tolerance, error] : curve) {
      error -= tolerance;
    }
    errors.series.push_back(
        {name, curve, Style::line_and_marks, static_cast<int>(errors.series.size())});
  }
  for (const Solver solver : {Solver::simplified_newton, Solver::broyden}) {
    const std::vector<Point> curve = vary_tolerance(report, Ending::mean, solver).iterations;
    report.number("iterations-" + detail::name(solver), fixed(curve.back().second, 1));
    iterations.series.push_back({detail::name(solver), curve, Style::line_and_marks,
                                 3 + static_cast<int>(iterations.series.size())});
  }
  report.figure(
      "tolerance",
      "Four vortices at 80 digits: the semiexplicit method of order 2, dt = 0.05, each step from ν "
      "= 0. A step ends by a reset to (q, p), by carrying both copies on, or at their mean.",
      {{errors, iterations}, 2, 2.8});
  report.table("tolerance_slopes", table);
  report.claim({"study-tolerance",
                "Example 15, tolerance",
                "The error of Q is proportional to the tolerance however a step ends, and smallest "
                "with the mean.",
                {"Theorem1.IdentityForAnyShift", "Solvers.ToleranceIsMet"},
                verdict_if(linear && offsets[2] < std::min(offsets[0], offsets[1])),
                fmt::format("Slopes from ε = 1e-6 to 1e-60: {} (reset), {} (carry), {} (mean).",
                            table.rows[0][1], table.rows[1][1], table.rows[2][1])});
}

}  // namespace semiex::experiments
