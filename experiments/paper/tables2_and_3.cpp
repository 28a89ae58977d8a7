// Tables 2 and 3: iterations, evaluations and time for each step, under the paper's conventions.

#include <algorithm>
#include <vector>

#include "experiments/common.hpp"
#include "experiments/experiments.hpp"
#include "experiments/paper/printed_values.hpp"
#include "semiex/analysis/invariance.hpp"

namespace semiex::experiments {
namespace {

struct CostExperiment {
  std::string name;
  std::string location;
  Builtin problem;
  const printed::CostTable* printed;
  double allowed;  ///< The relative difference in the counts that rounding explains.
};

struct MeasuredCost {
  const printed::CostRow* row;
  std::size_t tolerance;
  Work work{};
  double energy_error = 0;
  double quadratic_error = 0;
  double seconds = 0;

  [[nodiscard]] const printed::Cost& in_paper() const { return row->at_tolerance.at(tolerance); }
  [[nodiscard]] bool is_explicit() const { return row->method == Method::tao; }
  /// An explicit method has no tolerance, so one run fills all its rows.
  [[nodiscard]] bool repeats_a_run() const { return is_explicit() && tolerance > 0; }

  [[nodiscard]] double difference() const {
    const double of_evaluations =
        std::abs(work.evaluations_per_step() / in_paper().evaluations - 1);
    return is_explicit()
               ? of_evaluations
               : std::max(of_evaluations,
                          std::abs(work.iterations_per_step() / in_paper().iterations - 1));
  }
};

void measure_cost(MeasuredCost& cost, Builtin id, int runs) {
  const Problem<double> problem = detail::builtin_problem<double>(id);
  const TimeGrid<double> grid = paper_grid<double>(id);
  Scheme scheme = second_order(cost.row->method, id);
  scheme.order = cost.row->order;
  scheme.tolerance = std::string(printed::tolerances.at(cost.tolerance));
  scheme.conventions = Conventions::as_published();
  const auto integrator = make_integrator(problem.system, scheme);

  ErrorMonitor<double> energy(energy_of(problem.system), problem.initial);
  ErrorMonitor<double> quadratic(problem.invariants.back(), problem.initial);
  const auto observe = [&](const Vector<double>& z, double t) {
    energy.observe(z, t);
    quadratic.observe(z, t);
  };
  for (int run = 0; run < runs; ++run) {
    cost.seconds += integrate(*integrator, problem.initial, grid,
                              {.observer = observe, .every = grid.spacing_for(1000)})
                        .seconds /
                    runs;
  }
  cost.work = integrator->work();
  cost.energy_error = energy.max_error();
  cost.quadratic_error = quadratic.max_error();
}

const MeasuredCost& cost_of(const std::vector<MeasuredCost>& costs, Method method, int order,
                            std::size_t tolerance) {
  return *std::ranges::find_if(costs, [&](const MeasuredCost& cost) {
    return cost.row->method == method && cost.row->order == order && cost.tolerance == tolerance;
  });
}

void report_counts(Report& report, const CostExperiment& experiment,
                   const std::vector<MeasuredCost>& costs) {
  Table table{{"method", "tolerance", "iterations", "printed_iterations", "evaluations",
               "printed_evaluations", "error_H", "error_Q"}};
  double worst = 0;
  for (const MeasuredCost& cost : costs) {
    worst = std::max(worst, cost.difference());
    table.rows.push_back(
        {std::string(cost.row->name), std::string(printed::tolerances.at(cost.tolerance)),
         cost.is_explicit() ? "" : fixed(cost.work.iterations_per_step(), 3),
         cost.is_explicit() ? "" : fixed(cost.in_paper().iterations, 3),
         fixed(cost.work.evaluations_per_step(), 3), fmt::format("{}", cost.in_paper().evaluations),
         error_text(cost.energy_error), error_text(cost.quadratic_error)});
  }
  const detail::BuiltinEntry& entry = entry_of(experiment.problem);
  report.text(fmt::format(
      "As published, with dt = {0}, T = {1} and ω = {2}. Counts are for each step. The errors, "
      "which the paper leaves out, are the largest relative ones over 1000 samples. Times are in "
      "[{3}_timings.csv]({3}_timings.csv), and the machine in [machine.txt](machine.txt).",
      entry.dt, entry.t_end, entry.omega, experiment.name));
  report.table(experiment.name, table);
  // Narrow enough for a page.
  table.heading = {"method",      "ε",       "iterations", "printed",
                   "evaluations", "printed", "error of H", "error of Q"};
  report.file(experiment.name + ".tex", table.latex());

  const std::string id = experiment.name.substr(0, experiment.name.find('_'));
  report.claim(
      {"table-" + id.substr(id.size() - 1),
       experiment.location,
       fmt::format("The iterations and evaluations for each step of nine methods on {}.",
                   entry.name),
       {"AppendixA.IterationIsAsPublished", "AppendixA.StagesAreAsPublished"},
       verdict_if(worst <= experiment.allowed),
       fmt::format("The counts differ from the printed ones by at most {} %; {} % is allowed.",
                   report.number(id + "-difference", fixed(100 * worst)),
                   100 * experiment.allowed)});
}

void report_trend(Report& report, const CostExperiment& experiment,
                  const std::vector<MeasuredCost>& costs) {
  const auto iterations = [&](Method method, int order) {
    return cost_of(costs, method, order, 1).work.iterations_per_step();
  };
  const double semiexplicit_gain =
      iterations(Method::semiexplicit, 2) / iterations(Method::semiexplicit, 6);
  const double gauss_gain = iterations(Method::gauss, 2) / iterations(Method::gauss, 6);
  const bool fewer = std::ranges::all_of(std::array{2, 4, 6}, [&](int order) {
    return iterations(Method::semiexplicit, order) < iterations(Method::gauss, order);
  });
  report.claim(
      {experiment.name + "-trend",
       "Appendix A.1",
       fmt::format("On {} the semiexplicit method iterates less than Gauss–Legendre, and ever less "
                   "at higher orders, where Gauss–Legendre does not.",
                   entry_of(experiment.problem).name),
       {"AppendixA.IterationIsAsPublished", "Solvers.GaussToleranceIsMet"},
       verdict_if(fewer && semiexplicit_gain > 2 && gauss_gain < 2),
       fmt::format("From order 2 to 6 at ε = 1e-13, iterations fall by a factor of {} and {}.",
                   fixed(semiexplicit_gain, 1), fixed(gauss_gain, 1))});
}

void report_times(Report& report, const CostExperiment& experiment,
                  const std::vector<MeasuredCost>& costs, int runs) {
  Table table{
      {"method", "tolerance", "seconds", "printed_seconds", "over_GL", "printed_over_GL", "runs"}};
  for (const MeasuredCost& cost : costs) {
    const MeasuredCost& gauss = cost_of(costs, Method::gauss, cost.row->order, cost.tolerance);
    table.rows.push_back(
        {std::string(cost.row->name), std::string(printed::tolerances.at(cost.tolerance)),
         fmt::format("{:.3g}", cost.seconds), fixed(cost.in_paper().seconds),
         fixed(cost.seconds / gauss.seconds),
         fixed(cost.in_paper().seconds / gauss.in_paper().seconds), std::to_string(runs)});
  }
  report.file(experiment.name + "_timings.csv", table.csv());
  table.heading = {"method", "ε", "seconds", "printed", "over GL", "printed", "runs"};
  report.file(experiment.name + "_timings.tex", table.latex());
  report.claim(
      {experiment.name + "-times",
       experiment.location + ", times",
       "The semiexplicit method costs about as much time as Tao's and as Gauss–Legendre. It is "
       "slower than Gauss–Legendre at orders 2 and 4, and can be the faster at order 6.",
       {"AppendixA.StagesAreAsPublished"},
       Verdict::machine_dependent,
       "Our times and ratios stand beside the printed ones in " + experiment.name +
           "_timings.csv."});
}

void compare_costs(Report& report, const CostExperiment& experiment) {
  std::vector<MeasuredCost> costs;
  for (std::size_t tolerance = 0; tolerance < printed::tolerances.size(); ++tolerance) {
    for (const printed::CostRow& row : *experiment.printed) {
      costs.push_back({&row, tolerance});
    }
  }
  // The counts need the full time span, so a quick run saves only on the timing.
  const int runs = report.quick() ? 1 : 5;
  in_parallel(costs.size(), [&](std::size_t i) {
    if (!costs[i].repeats_a_run()) {
      measure_cost(costs[i], experiment.problem, runs);
    }
  });
  for (MeasuredCost& cost : costs) {
    if (cost.repeats_a_run()) {
      const std::size_t tolerance = cost.tolerance;
      cost = cost_of(costs, cost.row->method, cost.row->order, 0);
      cost.tolerance = tolerance;
    }
  }
  report_counts(report, experiment, costs);
  report_trend(report, experiment, costs);
  report_times(report, experiment, costs, runs);
}

}  // namespace

// The NLS orbit is chaotic, so its counts vary more with rounding.
void table2(Report& report) {
  compare_costs(report, {"table2_nls", "Table 2", Builtin::nls, &printed::table2, 0.01});
}

void table3(Report& report) {
  compare_costs(report,
                {"table3_vortices", "Table 3", Builtin::ten_vortices, &printed::table3, 0.003});
}

}  // namespace semiex::experiments
