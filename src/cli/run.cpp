#include <fmt/format.h>

#include <algorithm>
#include <iostream>
#include <utility>
#include <vector>

#include "cli/commands.hpp"
#include "cli/progress_bar.hpp"
#include "cli/run_outputs.hpp"
#include "cli/run_summary.hpp"
#include "semiex/analysis/fit.hpp"
#include "semiex/compiled/instances.hpp"
#include "semiex/io/console.hpp"
#include "semiex/run/error_monitor.hpp"
#include "semiex/run/integrate.hpp"

namespace semiex::cli {
namespace {

constexpr std::int64_t default_samples = 1000;

/// Hands each sample to the monitors, the CSV and the plot.
template <Real T>
class Sampler {
 public:
  Sampler(const detail::ProblemSource& source, const Problem<T>& problem, const Scheme& scheme,
          const TimeGrid<T>& grid, std::int64_t every, RunOutputs& outputs)
      : system_(problem.system),
        monitors_(error_monitors(problem, grid.start())),
        outputs_(&outputs),
        plot_(source.name + ": " + detail::describe(scheme), source.variables, monitored(),
              {convert<double>(grid.start()), convert<double>(grid.end())}, grid.steps() / every) {
    if (system_.depends_on_time()) {
      outputs.name_columns({"H"});
    }
    outputs.name_columns(monitored());
  }

  void operator()(const Vector<T>& z, const T& t) {
    for (ErrorMonitor<T>& monitor : monitors_) {
      monitor.observe(z, t);
    }
    const Index d = system_.degrees_of_freedom();
    detail::raise_to<T>(largest_coordinate_, z.head(d).cwiseAbs().maxCoeff());
    detail::raise_to<T>(largest_momentum_, z.tail(d).cwiseAbs().maxCoeff());
    if (outputs_->wants_rows()) {
      write_row(z, t);
    }
    if (outputs_->wants_plot()) {
      std::vector<double> log_errors;
      log_errors.reserve(monitors_.size());
      for (const ErrorMonitor<T>& monitor : monitors_) {
        log_errors.push_back(log10_of(monitor.error()));
      }
      const Vector<double> rounded = convert_all<double>(z);
      plot_.add(convert<double>(t), {rounded.begin(), rounded.end()}, log_errors);
    }
  }

  [[nodiscard]] const std::vector<ErrorMonitor<T>>& monitors() const { return monitors_; }
  /// The largest coordinate or the largest momentum, whichever is less without being zero.
  [[nodiscard]] T smaller_scale() const {
    const auto [smaller, larger] = std::minmax(largest_coordinate_, largest_momentum_);
    return smaller > 0 ? smaller : larger;
  }
  [[nodiscard]] const RunPlot& plot() const { return plot_; }

 private:
  [[nodiscard]] std::vector<std::string> monitored() const {
    std::vector<std::string> names(monitors_.size());
    std::ranges::transform(monitors_, names.begin(), &ErrorMonitor<T>::name);
    return names;
  }

  void write_row(const Vector<T>& z, const T& t) {
    detail::Row cells{to_text(t)};
    std::ranges::transform(detail::view(z), std::back_inserter(cells), to_text<T>);
    if (system_.depends_on_time()) {
      cells.push_back(to_text(system_.energy(z, t)));
    }
    for (const ErrorMonitor<T>& monitor : monitors_) {
      cells.push_back(to_text(monitor.value()));
    }
    outputs_->add_row(cells);
  }

  System<T> system_;
  std::vector<ErrorMonitor<T>> monitors_;
  RunOutputs* outputs_;
  RunPlot plot_;
  T largest_coordinate_{0};
  T largest_momentum_{0};
};

template <Real T>
RunResult<T> integrate_with_outputs(const Problem<T>& problem, const Scheme& scheme,
                                    const TimeGrid<T>& grid, std::int64_t every,
                                    Sampler<T>& sampler, RunOutputs& outputs) {
  const auto integrator = make_integrator(problem.system, scheme);
  ProgressBar bar(grid.steps(), !outputs.takes_standard_output());
  const RunOptions<T> options{.observer = std::ref(sampler),
                              .every = every,
                              // How this method blows up is what people run it to see.
                              .stop_on_energy_jump = scheme.method != Method::pihajoki,
                              .keep_going = [&bar](std::int64_t done) {
                                bar.update(done);
                                return detail::interrupt_status() == 0;
                              }};
  detail::defer_interrupts();
  try {
    RunResult<T> result = integrate(*integrator, problem.initial, grid, options);
    outputs.finish_rows();
    return result;
  } catch (const IntegrationError&) {
    outputs.finish_rows();
    throw;
  }
}

template <Real T>
void report_errors(const std::vector<ErrorMonitor<T>>& monitors, RunSummary& summary) {
  for (const ErrorMonitor<T>& monitor : monitors) {
    const T& error = monitor.max_error();
    summary.errors.push_back(
        {monitor.name(), to_text(error), detail::brief(error), monitor.is_relative()});
    if (!(error < T(1) / 100)) {
      detail::print_message(
          fmt::format("warning: the error of {} reached {}", monitor.name(), detail::brief(error)));
    }
  }
}

template <Real T>
void warn_of_solver(const Scheme& scheme, const Work& work, const T& scale) {
  if (work.iterations > 0 && scale > 0 && 10'000 * scheme.tolerance.as<T>() > scale) {
    detail::print_message(
        fmt::format("warning: the tolerance is absolute, and {} is not small against coordinates "
                    "or momenta of {}; lower it, or leave it out",
                    detail::brief(scheme.tolerance.as<T>()), detail::brief(scale)));
  }
  if (work.unresolved_steps > 0) {
    detail::print_message(
        fmt::format("warning: in {} of {} steps the solver could not settle a variable that is far "
                    "smaller than the others; try a smaller dt, or a higher precision",
                    work.unresolved_steps, work.steps));
  }
}

template <Real T>
int run_in(const detail::ProblemSource& source, const Settings& settings) {
  const Scheme scheme = settings.scheme();
  const TimeGrid<T> grid = settings.grid<T>();
  settings.report_shrinking(grid);
  const std::int64_t every = settings.every().value_or(grid.spacing_for(default_samples));
  const bool json = settings.flag("json");
  RunOutputs outputs(source, settings);
  const Problem<T> problem = source.instantiate<T>(detail::execution_for(grid.steps()));

  Sampler<T> sampler(source, problem, scheme, grid, every, outputs);
  const RunResult<T> result =
      integrate_with_outputs(problem, scheme, grid, every, sampler, outputs);
  if (result.work.steps < grid.steps()) {
    detail::print_message(fmt::format("semiex: interrupted at t = {}, after {} of {} steps",
                                      convert<double>(result.t), result.work.steps, grid.steps()));
    return detail::interrupt_status();
  }

  RunSummary summary{source.name,
                     scheme,
                     settings.precision().name(),
                     to_text(result.t),
                     to_text(grid.dt()),
                     result.work,
                     result.seconds,
                     source.variables};
  std::ranges::transform(detail::view(result.state), std::back_inserter(summary.state), to_text<T>);
  report_errors(sampler.monitors(), summary);
  warn_of_solver(scheme, result.work, sampler.smaller_scale());
  const std::string text = json ? summary.json() : summary.text();
  if (outputs.takes_standard_output()) {
    std::cerr << text;
  } else {
    detail::print_result(text);
  }
  outputs.write_plot(sampler.plot());
  return detail::exit_status::success;
}

}  // namespace

int run(const detail::ProblemSource& source, const Settings& settings) {
  return settings.precision().visit([&]<Real T>(const T&) { return run_in<T>(source, settings); });
}

}  // namespace semiex::cli
