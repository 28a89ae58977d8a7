#include "semiex/task/run.hpp"

#include <fmt/format.h>

#include <chrono>
#include <memory>
#include <utility>
#include <vector>

#include "semiex/compiled/instances.hpp"
#include "semiex/problem/settings.hpp"
#include "semiex/task/checkpoint_format.hpp"
#include "semiex/task/post_mortem.hpp"
#include "semiex/task/replay.hpp"
#include "semiex/task/running.hpp"
#include "semiex/task/warnings.hpp"

namespace semiex {
namespace {

using detail::Execution;
using detail::Keeper;
using detail::Run;
using detail::Settings;
using detail::Tangents;

void append(std::vector<std::string>& to, const std::vector<std::string>& more) {
  to.insert(to.end(), more.begin(), more.end());
}

void check(const Settings& settings, const RunRecord& record, Keeper* keeper, RunReport& report) {
  // Compiling would take longer than the shadows of a few steps.
  const Execution execution = detail::execution_for(10 * report.work.steps);
  const detail::Trail& trail = record.detail_trail;
  const auto compare_in = [&](const PrecisionChoice& rung, detail::ShadowOrders orders) {
    orders.keeper = keeper;
    return rung.visit([&]<Real S>(const S&) {
      return detail::compare_with_shadows<S>(settings.problem().instantiate<S>(execution), trail,
                                             orders);
    });
  };
  report.error = detail::climb(compare_in, trail, detail::seconds_for_check(trail.seconds));
  append(report.warnings, detail::warnings_of_error(report.plan, *report.error));
}

template <Real T>
RunReport run_in(const Settings& settings, const RunWatcher& watcher, RunRecord* record,
                 Tangents tangents, Keeper* keeper) {
  Run<T> run(settings, settings.precision(), {tangents});
  RunOptions<T> options = run.begin(watcher);
  options.record = record;
  options.detail_keeping.keeper = keeper;
  if (watcher.keep_going) {
    options.keep_going = [&, precision = settings.precision()](std::int64_t /*steps*/) {
      return watcher.keep_going(precision, run.course().share_done());
    };
  }
  return run.report(detail::follow<T>(run.course(), options, run.path_for(watcher)));
}

/// Only the last run's samples count, and which is the last shows only after it.
RunReport run_to_digits(const Settings& settings, const RunWatcher& watcher, DigitsGoal goal,
                        Keeper* keeper) {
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
      Run<T> run(settings, precision, {});
      detail::Replay latest;
      RunWatcher recorder = latest.recorder_for(
          watcher, goal.digits,
          settings.find("section") != nullptr || settings.find("stop") != nullptr);
      recorder.begin = std::exchange(has_begun, true) ? nullptr : watcher.begin;
      RunOptions<T> options = run.begin(recorder);
      options.detail_keeping = {keeper,
                                [&, also = options.detail_keeping.also](detail::Archive& archive) {
                                  also(archive);
                                  archive(latest);
                                }};
      const detail::Outcome<T> outcome =
          detail::attempt_with<T>(run.course(), precision, goal, options, run.path_for(recorder));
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
  if (made.stopped && confirmed.digits > 0) {
    const PrecisionScope scope(confirmed.precision.digits() + detail::guard_digits);
    made.t = detail::significant_digits(made.t.as<Mpfr>(), confirmed.digits);
  }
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

RunReport run_and_check(const Settings& settings, const RunWatcher& watcher, Tangents tangents,
                        Keeper* keeper) {
  const Stepping stepping = settings.stepping();
  if (const std::optional<DigitsGoal> goal = settings.digits_goal()) {
    if (tangents == Tangents::with) {
      settings.find("digits")->fail(
          "the indicators of chaos converge with time, and not with digits; give a --precision");
    }
    return run_to_digits(settings, watcher, *goal, keeper);
  }
  const bool is_checked = !settings.flag("no_check") && tangents == Tangents::without;
  RunRecord record;
  RunReport report = settings.precision().visit([&]<Real T>(const T&) {
    return run_in<T>(settings, watcher, is_checked ? &record : nullptr, tangents, keeper);
  });
  if (stepping == Stepping::scaled) {
    append(report.warnings, detail::warnings_of_time_scale(settings));
  }
  if (is_checked && report.finished) {
    if (watcher.end) {
      watcher.end();
    }
    check(settings, record, keeper, report);
  }
  return report;
}

RunReport run_and_explain(const ProblemFile& file, const Options& options,
                          const RunWatcher& watcher, Tangents tangents) {
  const Settings settings(detail_source(file), options);
  detail::CheckpointedTask task(watcher.checkpoints, settings,
                                tangents == Tangents::with ? "task chaos\n" : "task run\n");
  RunWatcher restoring = watcher;
  restoring.begin = [&](const RunPlan& plan) {
    if (watcher.begin) {
      watcher.begin(plan);
    }
    task.restore_the_callers_state();
  };
  const auto began = std::chrono::steady_clock::now();
  try {
    return run_and_check(settings, restoring, tangents, task.keeper());
  } catch (const detail::UndefinedStart& error) {
    throw InputError(error.what() + detail::culprit_at_the_start(settings));
  } catch (const IntegrationError& error) {
    const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - began;
    throw detail::explained(error, settings, detail::seconds_for_check(spent.count()));
  }
}

}  // namespace

RunReport run(const ProblemFile& file, const Options& options, const RunWatcher& watcher) {
  return run_and_explain(file, options, watcher, Tangents::without);
}

RunReport chaos(const ProblemFile& file, const Options& options, const RunWatcher& watcher) {
  return run_and_explain(file, options, watcher, Tangents::with);
}

}  // namespace semiex
