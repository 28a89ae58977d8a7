#include "semiex/task/run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "semiex/analysis/fit.hpp"
#include "semiex/compiled/instances.hpp"
#include "semiex/problem/settings.hpp"

namespace semiex {
namespace {

constexpr std::int64_t default_samples = 1000;

/// Follows the invariants, and is the latest sample.
template <Real T>
class Sampler final : public Sample {
 public:
  Sampler(const Problem<T>& problem, const T& start)
      : system_(&problem.system), monitors_(error_monitors(problem, start)) {}

  void observe(const Vector<T>& z, const T& t) {
    z_ = detail::view(z);
    t_ = t;
    for (ErrorMonitor<T>& monitor : monitors_) {
      monitor.observe(z, t);
    }
    for (std::size_t i = 0; i < z_.size(); ++i) {
      detail::raise_to<T>(2 * i < z_.size() ? largest_coordinate_ : largest_momentum_, abs(z_[i]));
    }
  }

  [[nodiscard]] std::vector<Reading> values() const override {
    std::vector<Reading> row{Reading(t_)};
    for (const T& value : z_) {
      row.emplace_back(value);
    }
    if (system_->depends_on_time()) {
      row.emplace_back(detail_evaluator(*system_).energy(t_, z_));
    }
    for (const ErrorMonitor<T>& monitor : monitors_) {
      row.emplace_back(monitor.value());
    }
    return row;
  }

  [[nodiscard]] double t() const override { return convert<double>(t_); }

  [[nodiscard]] std::vector<double> state() const override {
    std::vector<double> rounded(z_.size());
    std::ranges::transform(z_, rounded.begin(), convert<double, T>);
    return rounded;
  }

  [[nodiscard]] std::vector<double> log_errors() const override {
    std::vector<double> logarithms;
    logarithms.reserve(monitors_.size());
    for (const ErrorMonitor<T>& monitor : monitors_) {
      logarithms.push_back(log10_of(monitor.error()));
    }
    return logarithms;
  }

  [[nodiscard]] const std::vector<ErrorMonitor<T>>& monitors() const { return monitors_; }

  [[nodiscard]] std::vector<std::string> monitored() const {
    std::vector<std::string> names(monitors_.size());
    std::ranges::transform(monitors_, names.begin(), &ErrorMonitor<T>::name);
    return names;
  }

  /// The largest coordinate or the largest momentum, whichever is less without being zero.
  [[nodiscard]] T smaller_scale() const {
    const auto [smaller, larger] = std::minmax(largest_coordinate_, largest_momentum_);
    return smaller > 0 ? smaller : larger;
  }

 private:
  const System<T>* system_;
  std::vector<ErrorMonitor<T>> monitors_;
  std::span<const T> z_;
  T t_{0};
  T largest_coordinate_{0};
  T largest_momentum_{0};
};

template <Real T>
void add_errors(const std::vector<ErrorMonitor<T>>& monitors, RunReport& report) {
  for (const ErrorMonitor<T>& monitor : monitors) {
    const T& error = monitor.max_error();
    report.max_errors.push_back({monitor.name(), Reading(error), monitor.is_relative()});
    if (!(error < T(1) / 100)) {
      report.warnings.push_back("the error of " + monitor.name() + " reached " +
                                detail::brief(error));
    }
  }
}

template <Real T>
void warn_of_solver(const T& scale, RunReport& report) {
  const T tolerance = report.plan.scheme.tolerance.as<T>();
  if (report.work.iterations > 0 && scale > 0 && 10'000 * tolerance > scale) {
    report.warnings.push_back(
        fmt::format("the tolerance is absolute, and {} is not small against coordinates or momenta "
                    "of {}; lower it, or leave it out",
                    detail::brief(tolerance), detail::brief(scale)));
  }
  if (report.work.unresolved_steps > 0) {
    report.warnings.push_back(
        fmt::format("in {} of {} steps the solver could not settle a variable that is far smaller "
                    "than the others; try a smaller dt, or a higher precision",
                    report.work.unresolved_steps, report.work.steps));
  }
}

template <Real T>
RunReport run_in(const detail::Settings& settings, const RunWatcher& watcher) {
  const detail::ProblemSource& source = settings.problem();
  const Scheme scheme = settings.scheme();
  const TimeGrid<T> grid = settings.grid<T>();
  const std::int64_t every = settings.every().value_or(grid.spacing_for(default_samples));
  const Problem<T> problem = source.instantiate<T>(detail::execution_for(grid.steps()));
  const auto integrator = make_integrator(problem.system, scheme);
  Sampler<T> sampler(problem, grid.start());
  RunPlan plan{.problem = source.name,
               .scheme = scheme,
               .precision = settings.precision(),
               .t_start = grid.start(),
               .t_end = grid.end(),
               .dt = grid.dt(),
               .steps = grid.steps(),
               .every = every,
               .variables = source.variables,
               .monitored = sampler.monitored(),
               .depends_on_time = problem.system.depends_on_time(),
               .notes = settings.notes(grid)};
  if (watcher.begin) {
    watcher.begin(plan);
  }

  const auto observe = [&](const Vector<T>& z, const T& t) {
    sampler.observe(z, t);
    if (watcher.sample) {
      watcher.sample(sampler);
    }
  };
  const RunResult<T> result = integrate(*integrator, problem.initial, grid,
                                        {.observer = observe,
                                         .every = every,
                                         // How this method blows up is what people run it to see.
                                         .stop_on_energy_jump = scheme.method != Method::pihajoki,
                                         .keep_going = watcher.keep_going});

  const std::span<const T> state = detail::view(result.state);
  RunReport report{.plan = std::move(plan),
                   .finished = result.work.steps == grid.steps(),
                   .t = result.t,
                   .state = {state.begin(), state.end()},
                   .max_errors = {},
                   .work = result.work,
                   .seconds = result.seconds,
                   .warnings = {}};
  add_errors(sampler.monitors(), report);
  warn_of_solver(sampler.smaller_scale(), report);
  return report;
}

}  // namespace

RunReport run(const ProblemFile& file, const Options& options, const RunWatcher& watcher) {
  const detail::Settings settings(detail_source(file), options);
  return settings.precision().visit([&]<Real T>(const T&) { return run_in<T>(settings, watcher); });
}

}  // namespace semiex
