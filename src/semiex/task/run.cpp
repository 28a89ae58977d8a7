#include "semiex/task/run.hpp"

#include <fmt/format.h>

#include <chrono>
#include <memory>
#include <utility>
#include <vector>

#include "semiex/compiled/instances.hpp"
#include "semiex/problem/settings.hpp"
#include "semiex/task/post_mortem.hpp"
#include "semiex/task/replay.hpp"
#include "semiex/task/sampler.hpp"
#include "semiex/task/warnings.hpp"

namespace semiex {
namespace {

using detail::Execution;
using detail::Settings;

constexpr std::int64_t default_samples = 1000;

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
  if (report.work.unwatched_steps > 0) {
    report.warnings.push_back(fmt::format(
        "{} of {} steps may have passed over a brief pulse or a narrow wall: the argument "
        "of a function in H is all round-off, or kinks too often to be followed. Compare with a "
        "run in fixed steps",
        report.work.unwatched_steps, report.work.steps));
  }
}

/// One run in the scalar T, from its settings to its report.
template <Real T>
class Run {
 public:
  Run(const Settings& settings, const PrecisionChoice& precision)
      : settings_(&settings),
        stepping_(settings.stepping()),
        scheme_(stepping_ == Stepping::chosen ? detail::scheme_for<T>(settings.chosen_steps())
                                              : settings.scheme()),
        grid_(stepping_ == Stepping::fixed ? std::optional(settings.grid<T>()) : std::nullopt),
        problem_(settings.problem().instantiate<T>(grid_ ? detail::execution_for(grid_->steps())
                                                         : Execution::native)),
        course_(make_course()),
        sampler_(problem_, course_->start()),
        plan_{.problem = settings.problem().name,
              .scheme = scheme_,
              .precision = precision,
              .stepping = stepping_,
              .t_start = course_->start(),
              .variables = settings.problem().variables,
              .monitored = sampler_.monitored(),
              .depends_on_time = problem_.system.depends_on_time(),
              .notes = grid_ ? settings.notes(*grid_) : settings.notes_on_unused()} {}

  [[nodiscard]] const Problem<T>& problem() const { return problem_; }
  [[nodiscard]] detail::Course<T>& course() { return *course_; }

  /// Tells the watcher the plan, and gives options that show it the samples.
  RunOptions<T> begin(const RunWatcher& watcher) {
    const Settings::Sampling sampling = settings_->sampling();
    const bool by_default = !sampling.every && !sampling.interval && sampling.at.empty();
    if (watcher.begin) {
      watcher.begin(plan_);
    }
    const auto observe = [this, &watcher, thin = by_default && !grid_](const Vector<T>& z,
                                                                       const T& t) {
      // Steps of unknown number are sampled as they pass each thousandth of the run.
      if (thin && !course_->is_finished() && course_->share_done() * default_samples < next_mark_) {
        return;
      }
      next_mark_ = std::floor(course_->share_done() * default_samples) + 1;
      sampler_.observe(z, t);
      if (watcher.sample) {
        watcher.sample(sampler_);
      }
    };
    return {
        .observer = observe,
        .every = sampling.every.value_or(grid_ ? grid_->spacing_for(default_samples) : 1),
        // How Pihajoki's method blows up is what people run it to see.
        .stop_on_energy_jump = scheme_.method != Method::pihajoki && stepping_ != Stepping::chosen,
        .interval = sampling.interval,
        .at = sampling.at};
  }

  detail::StepWatcher path_for(const RunWatcher& watcher) {
    if (!watcher.path) {
      return {};
    }
    return [this, &watcher, states = std::vector<double>()]() mutable {
      states.clear();
      if (course_->work().steps > 0) {
        course_->append_inner_states(states);
      }
      for (const T& value : detail::view(course_->state())) {
        states.push_back(convert<double>(value));
      }
      return watcher.path(states, convert<double>(course_->time()));
    };
  }

  RunReport report(const RunResult<T>& result) {
    sampler_.observe(result.state, result.t);  // It may be no sample.
    const std::span<const T> state = detail::view(result.state);
    const auto steps = T(std::max<std::int64_t>(result.work.steps, 1));
    RunReport made{.plan = plan_,
                   .finished = course_->is_finished(),
                   .t = result.t,
                   .dt = grid_ ? grid_->dt() : T(course_->elapsed() / steps),
                   .state = {state.begin(), state.end()},
                   .work = result.work,
                   .seconds = result.seconds};
    add_errors(sampler_.monitors(), made);
    warn_of_solver(sampler_.smaller_scale(), made);
    if (shows_a_jump_of_energy()) {
      made.warnings.emplace_back(
          "H itself seems to jump where a branch switches, and the run gives the orbit no kick "
          "there; make H continuous, as by shifting a potential that is cut off");
    }
    return made;
  }

 private:
  /// Chosen steps keep a continuous H far better than to the root of their accuracy.
  [[nodiscard]] bool shows_a_jump_of_energy() const {
    return stepping_ == Stepping::chosen && !plan_.depends_on_time &&
           detail_evaluator(problem_.system).switch_count() > 0 &&
           2 * log10_of(sampler_.monitors().front().max_error()) > course_->log_accuracy();
  }

  std::unique_ptr<detail::Course<T>> make_course() {
    const System<T>& system = problem_.system;
    if (grid_) {
      integrator_ = make_integrator(system, scheme_);
      return std::make_unique<detail::FixedCourse<T>>(*integrator_, problem_.initial, *grid_,
                                                      scheme_);
    }
    if (stepping_ == Stepping::chosen) {
      return std::make_unique<detail::ChosenCourse<T>>(system, problem_.initial,
                                                       settings_->chosen_steps());
    }
    return std::make_unique<detail::ScaledCourse<T>>(system, scheme_, problem_.initial,
                                                     settings_->scaled_steps<T>());
  }

  const Settings* settings_;
  Stepping stepping_;
  Scheme scheme_;
  std::optional<TimeGrid<T>> grid_;
  Problem<T> problem_;
  std::unique_ptr<Integrator<T>> integrator_;
  std::unique_ptr<detail::Course<T>> course_;
  detail::Sampler<T> sampler_;
  RunPlan plan_;
  double next_mark_ = 0;
};

void append(std::vector<std::string>& to, const std::vector<std::string>& more) {
  to.insert(to.end(), more.begin(), more.end());
}

void check(const Settings& settings, const RunRecord& record, RunReport& report) {
  // Compiling would take longer than the shadows of a few steps.
  const Execution execution = detail::execution_for(10 * report.work.steps);
  report.error = estimate_error(
      [&]<Real S>(const S&) { return settings.problem().instantiate<S>(execution); }, record);
  append(report.warnings, detail::warnings_of_error(report.plan, *report.error));
}

template <Real T>
RunReport run_in(const Settings& settings, const RunWatcher& watcher, RunRecord* record) {
  Run<T> run(settings, settings.precision());
  RunOptions<T> options = run.begin(watcher);
  options.record = record;
  if (watcher.keep_going) {
    options.keep_going = [&, precision = settings.precision()](std::int64_t /*steps*/) {
      return watcher.keep_going(precision, run.course().share_done());
    };
  }
  return run.report(detail::follow<T>(run.course(), options, run.path_for(watcher)));
}

/// Only the last run's samples count, and which is the last shows only after it.
RunReport run_to_digits(const Settings& settings, const RunWatcher& watcher, DigitsGoal goal) {
  bool was_ended = false;
  goal.keep_going = [&](const PrecisionChoice& precision, double share) {
    was_ended = watcher.keep_going && !watcher.keep_going(precision, share);
    return !was_ended;
  };
  std::optional<RunReport> report;
  detail::Replay samples;
  bool has_begun = false;
  const auto try_in = [&](const PrecisionChoice& precision) {
    return precision.visit([&]<Real T>(const T&) {
      Run<T> run(settings, precision);
      detail::Replay latest;
      RunWatcher recorder = latest.recorder_for(watcher, goal.digits);
      recorder.begin = std::exchange(has_begun, true) ? nullptr : watcher.begin;
      const detail::Outcome<T> outcome = detail::attempt_with<T>(
          run.course(), precision, goal, run.begin(recorder), run.path_for(recorder));
      if (outcome.attempt || !report) {
        report = run.report(outcome.result);
        samples = std::move(latest);
      }
      return outcome.attempt;
    });
  };
  const ConfirmedState confirmed = detail::raise_precision(try_in, goal);
  samples.show_to(watcher);

  RunReport made = std::move(report).value();  // NOLINT(bugprone-unchecked-optional-access)
  made.finished = !was_ended;
  made.digits = {.wanted = goal.digits, .confirmed = confirmed.digits};
  if (confirmed.state.empty()) {
    return made;
  }
  made.state = confirmed.state;
  const auto start = convert<double>(made.plan.t_start.as<long double>());
  made.error = {.state_error = confirmed.error,
                .reliable_until = confirmed.digits > 0 ? std::nullopt : std::optional(start),
                .reach = confirmed.digits > 0 ? Reach::whole_run : Reach::chaos,
                .checked_until = convert<double>(made.t.as<long double>())};
  if (confirmed.digits < goal.digits) {
    made.warnings.push_back(
        fmt::format("only {} of the {} digits could be confirmed, by runs in up to {}",
                    confirmed.digits, goal.digits, confirmed.precision.name()));
  }
  return made;
}

RunReport run_and_check(const Settings& settings, const RunWatcher& watcher) {
  const Stepping stepping = settings.stepping();
  if (const std::optional<DigitsGoal> goal = settings.digits_goal()) {
    return run_to_digits(settings, watcher, *goal);
  }
  const bool is_checked = !settings.flag("no_check");
  RunRecord record;
  RunReport report = settings.precision().visit([&]<Real T>(const T&) {
    return run_in<T>(settings, watcher, is_checked ? &record : nullptr);
  });
  if (stepping == Stepping::scaled) {
    append(report.warnings, detail::warnings_of_time_scale(settings));
  }
  if (is_checked && report.finished) {
    if (watcher.end) {
      watcher.end();
    }
    check(settings, record, report);
  }
  return report;
}

}  // namespace

RunReport run(const ProblemFile& file, const Options& options, const RunWatcher& watcher) {
  const Settings settings(detail_source(file), options);
  const auto began = std::chrono::steady_clock::now();
  try {
    return run_and_check(settings, watcher);
  } catch (const detail::UndefinedStart& error) {
    throw InputError(error.what() + detail::culprit_at_the_start(settings));
  } catch (const IntegrationError& error) {
    const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - began;
    throw detail::explained(error, settings, detail::seconds_for_check(spent.count()));
  }
}

}  // namespace semiex
