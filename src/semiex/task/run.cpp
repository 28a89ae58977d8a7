#include "semiex/task/run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <memory>
#include <utility>
#include <vector>

#include "semiex/compiled/instances.hpp"
#include "semiex/problem/settings.hpp"
#include "semiex/task/certificate.hpp"
#include "semiex/task/checkpoint_format.hpp"
#include "semiex/task/checkpoint_migration.hpp"
#include "semiex/task/flow_derivatives.hpp"
#include "semiex/task/outputs.hpp"
#include "semiex/task/post_mortem.hpp"
#include "semiex/task/replay.hpp"
#include "semiex/task/running.hpp"
#include "semiex/task/warnings.hpp"

namespace semiex {
namespace {

using detail::CheckpointedTask;
using detail::Command;
using detail::Run;
using detail::RunSpec;

void append(std::vector<std::string>& to, const std::vector<std::string>& more) {
  to.insert(to.end(), more.begin(), more.end());
}

/// For work that follows the steps of the run.
std::function<bool()> patience_of(const RunWatcher& watcher, const RunSpec& spec) {
  return [&] { return !watcher.keep_going || watcher.keep_going(spec.precision, 1); };
}

void migrate(CheckpointedTask& task, const std::string& stage, const RunSpec& spec,
             const RunPlan& plan) {
  const int events = static_cast<int>(spec.stops.size()) + (spec.section ? 1 : 0);
  const bool has_a_trail = !spec.digits && spec.checking != RunSpec::Checking::none;
  task.migrate(stage, [&](std::string_view list) {
    return detail::migrate_run(list, plan, {events, has_a_trail, spec.digits.has_value()});
  });
}

/// Has the run's samples kept in `samples`, and saved with it. A proof needs those of `at`.
template <Real T>
RunOptions<T> begin_recording(Run<T>& run, const RunSpec& spec, RunWatcher& watcher,
                              detail::Replay& samples) {
  if (!watcher.sample && !spec.sampling.at.empty()) {
    watcher.sample = [](const Sample& /*sample*/) {};
  }
  const RunWatcher recorder =
      samples.recorder_for(watcher, spec.digits ? std::optional(spec.digits->digits) : std::nullopt,
                           spec.section || spec.may_stop());
  watcher.sample = recorder.sample;
  watcher.path = recorder.path;
  RunOptions<T> options = run.begin(watcher);
  options.detail_checkpointing.also =
      [&samples, also = options.detail_checkpointing.also](const detail::Fields& fields) {
        also(fields);
        fields.state("replay", samples);
      };
  return options;
}

template <Real T>
RunReport run_in(const RunSpec& spec, RunWatcher watcher, RunRecord* record, CheckpointedTask& task,
                 detail::Replay& samples) {
  Run<T> run(spec, spec.precision, {});
  migrate(task, "run", spec, run.plan());
  RunOptions<T> options = run.plan().bounds_its_samples
                              ? begin_recording(run, spec, watcher, samples)
                              : run.begin(watcher);
  options.record = record;
  options.detail_checkpointing.checkpointer = task.checkpointer();
  if (watcher.keep_going) {
    options.keep_going = [&](std::int64_t /*steps*/) {
      return watcher.keep_going(spec.precision, run.stepper().fraction_done());
    };
  }
  const RunResult<T> result = detail::drive<T>(run.stepper(), options, run.path_for(watcher));
  bool was_ended = !run.stepper().is_finished();
  RunReport report = run.report(result, [&] {
    was_ended = was_ended || !patience_of(watcher, spec)();
    return !was_ended;
  });
  report.finished = !was_ended;
  return report;
}

/// Only the last run's samples count, and which is the last shows only after it.
RunReport run_to_digits(const RunSpec& spec, const RunWatcher& watcher, DigitsGoal goal,
                        CheckpointedTask& task, detail::Replay& samples) {
  bool was_ended = false;
  goal.keep_going = [&](const PrecisionChoice& precision, double fraction) {
    was_ended = watcher.keep_going && !watcher.keep_going(precision, fraction);
    return !was_ended;
  };
  std::optional<RunReport> report;
  bool has_begun = false;
  bool may_have_missed = false;
  const auto try_in = [&](const PrecisionChoice& precision) {
    return precision.visit([&]<Real T>(const T&) {
      Run<T> run(spec, precision, {});
      migrate(task, detail::stage_of_attempt(precision), spec, run.plan());
      detail::Replay latest;
      RunWatcher recorder = watcher;
      recorder.begin = std::exchange(has_begun, true) ? nullptr : watcher.begin;
      RunOptions<T> options = begin_recording(run, spec, recorder, latest);
      options.detail_checkpointing.checkpointer = task.checkpointer();
      detail::Outcome<T> outcome =
          detail::attempt_with<T>(run.stepper(), precision, goal, options, run.path_for(recorder));
      if (outcome.attempt || !report) {
        report = run.report(outcome.result);
        samples = std::move(latest);
      }
      if (outcome.attempt && run.may_have_missed_a_stop()) {
        outcome.attempt->may_have_missed = true;
      }
      may_have_missed = outcome.attempt && outcome.attempt->may_have_missed;
      return outcome.attempt;
    });
  };
  const ConfirmedState confirmed = detail::confirm_digits(try_in, goal);
  RunReport made = std::move(report).value();  // NOLINT(bugprone-unchecked-optional-access)
  made.finished = !was_ended;
  made.digits = {.wanted = goal.digits, .confirmed = confirmed.digits};
  if (confirmed.state.empty()) {
    return made;
  }
  made.state = confirmed.state;
  if (made.stopped && confirmed.digits > 0) {
    const PrecisionScope scope(confirmed.precision.digits() + detail::guard_digits);
    made.t = detail::significant_digits(made.t.as<Mpfr>(), confirmed.digits);
  }
  const auto start = convert<double>(made.plan.t_start.as<long double>());
  const Reach obstacle = may_have_missed ? Reach::out_of_time : Reach::chaos;
  made.error = {.state_error = confirmed.error,
                .reliable_until = confirmed.digits > 0 ? std::nullopt : std::optional(start),
                .reach = confirmed.digits > 0 ? Reach::whole_run : obstacle,
                .checked_until = convert<double>(made.t.as<long double>())};
  return made;
}

/// What is not proved must not pass for a bound, nor what is refuted for an estimate.
void withhold_unproved_errors(RunReport& report) {
  const std::optional<Certificate>& certificate = report.certificate;
  const bool has_no_digits = report.digits && report.digits->confirmed == 0;
  if (!certificate || certificate->holds || (!certificate->is_required && !has_no_digits)) {
    return;
  }
  const auto start = convert<double>(report.plan.t_start.as<long double>());
  ErrorEstimate error = report.error.value_or(ErrorEstimate{.state_error = {},
                                                            .reliable_until = start,
                                                            .reach = Reach::out_of_time,
                                                            .checked_until = start});
  error.state_error.assign(report.state.size(), Reading(HUGE_VAL));
  report.error = error;
}

RunReport run_to_digits_and_certify(const detail::Settings& settings, const RunSpec& spec,
                                    const RunWatcher& watcher, const DigitsGoal& goal,
                                    CheckpointedTask& task) {
  detail::Replay samples;
  RunReport report = run_to_digits(spec, watcher, goal, task, samples);
  if (report.finished) {
    detail::certify(settings, spec, watcher, report, samples);
  }
  samples.show_to(watcher);
  if (report.error && report.digits && report.digits->confirmed < goal.digits) {
    report.warnings.push_back(
        fmt::format("only {} of the {} digits could be confirmed, by runs in up to {}",
                    report.digits->confirmed, goal.digits, report.plan.precision.name()));
  }
  return report;
}

RunReport run_and_check(const detail::Settings& settings, const RunSpec& spec,
                        const RunWatcher& watcher, CheckpointedTask& task,
                        detail::Replay& samples) {
  bool is_checked = spec.checking != RunSpec::Checking::none;
  RunRecord record;
  RunReport report = spec.precision.visit([&]<Real T>(const T&) {
    return run_in<T>(spec, watcher, is_checked ? &record : nullptr, task, samples);
  });
  if (spec.stepping == Stepping::scaled) {
    append(report.warnings, detail::warnings_of_time_scale(spec));
  }
  // Where a proved error is large, the check still tells since when, and why.
  if (spec.must_certify && report.finished &&
      detail::certify(settings, spec, watcher, report, samples)) {
    is_checked = false;
  }
  std::exchange(samples, {}).show_to(watcher);
  if (is_checked && report.finished) {
    if (watcher.end) {
      watcher.end();
    }
    ErrorEstimate estimate = detail::check_error(
        *spec.problem, record.detail_trail, detail::Execution::on_demand, {}, task.checkpointer());
    append(report.warnings, detail::warnings_of_error(report.plan, estimate));
    if (report.error) {
      estimate.state_error = report.error->state_error;
    }
    report.error = std::move(estimate);
  }
  return report;
}

/// The last good state of a run that has failed.
RunReport report_of(const IntegrationError& error, const RunPlan& plan) {
  const std::int64_t steps = error.step() - 1;
  const long double elapsed = error.time().as<long double>() - plan.t_start.as<long double>();
  RunReport report{.plan = plan,
                   .finished = true,
                   .t = error.time(),
                   .dt = static_cast<double>(elapsed / std::max<std::int64_t>(steps, 1)),
                   .state = error.last_state(),
                   .work = {},
                   .seconds = 0,
                   .warnings = {error.what()}};
  report.work.steps = steps;
  return report;
}

/// Proofs, modified Hamiltonians and the test of a time scale are algebra on the formulas, and a
/// checkpoint knows them by their text.
const detail::ProblemSource& source_for(const ProblemFile& file, const Options& options,
                                        const RunWatcher& watcher) {
  const detail::ProblemSource& shared = detail_shared_source(file);
  const bool needs_the_formulas =
      watcher.checkpoints.save || watcher.checkpoints.from ||
      std::ranges::any_of(
          std::array{"certify", "digits", "modified", "time_scale"},
          [&](const char* key) { return options.contains(key) || shared.settings.contains(key); });
  return needs_the_formulas ? detail_source(file) : shared;
}

RunReport run_and_explain(const ProblemFile& file, const Options& options,
                          const RunWatcher& watcher, Command command) {
  const detail::Settings settings(source_for(file, options, watcher), options);
  const RunSpec spec = settings.resolve(command);
  CheckpointedTask task(watcher.checkpoints, settings,
                        command == Command::chaos ? "task chaos\n" : "task run\n");
  std::optional<RunPlan> begun;
  RunWatcher restoring = watcher;
  restoring.begin = [&](const RunPlan& plan) {
    begun = plan;
    if (watcher.begin) {
      watcher.begin(plan);
    }
    task.restore_the_callers_state();
  };
  auto differentiators = command == Command::run
                             ? detail::FlowDifferentiator::all_for(settings, options)
                             : std::deque<detail::FlowDifferentiator>{};
  detail::Replay samples;
  try {
    RunReport report =
        spec.digits ? run_to_digits_and_certify(settings, spec, restoring, *spec.digits, task)
                    : run_and_check(settings, spec, restoring, task, samples);
    withhold_unproved_errors(report);
    detail::add_outputs(*spec.problem, report);
    for (detail::FlowDifferentiator& differentiator : differentiators) {
      if (report.finished) {
        differentiator.add_derivatives(report, patience_of(watcher, spec));
      }
    }
    return report;
  } catch (const detail::UndefinedStart& error) {
    throw InputError(error.what() + detail::culprit_at_the_start(spec));
  } catch (const IntegrationError& error) {
    samples.show_to(watcher);
    const IntegrationError explained = detail::explained(error, spec, patience_of(watcher, spec));
    if (spec.must_certify && begun) {
      RunReport report = report_of(explained, *begun);
      if (detail::certify_failure(settings, spec, watcher, report)) {
        withhold_unproved_errors(report);
        return report;
      }
    }
    throw IntegrationError(explained);
  }
}

}  // namespace

RunReport run(const ProblemFile& file, const Options& options, const RunWatcher& watcher) {
  return run_and_explain(file, options, watcher, Command::run);
}

RunReport chaos(const ProblemFile& file, const Options& options, const RunWatcher& watcher) {
  return run_and_explain(file, options, watcher, Command::chaos);
}

}  // namespace semiex
