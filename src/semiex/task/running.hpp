#pragma once

// One run in one scalar, from its settings to its report.

#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "semiex/compiled/instances.hpp"
#include "semiex/problem/settings.hpp"
#include "semiex/task/sampler.hpp"
#include "semiex/task/warnings.hpp"

namespace semiex::detail {

enum class Tangents : std::uint8_t { without, with };

template <Real T>
class Run {
 public:
  /// The settings must outlive this.
  Run(const Settings& settings, const PrecisionChoice& precision, Tangents tangents);

  [[nodiscard]] Course<T>& course() const { return with_events_ ? *with_events_ : *plain_; }

  /// Tells the watcher the plan, and gives options that show it the samples.
  RunOptions<T> begin(const RunWatcher& watcher);
  StepWatcher path_for(const RunWatcher& watcher);
  RunReport report(const RunResult<T>& result);

 private:
  static constexpr std::int64_t default_samples = 1000;

  [[nodiscard]] std::unique_ptr<Course<T>> make_course(const System<T>& system,
                                                       const Vector<T>& z) const;
  [[nodiscard]] std::unique_ptr<Course<T>> make_course(Tangents tangents) const;
  [[nodiscard]] std::vector<std::string> indicator_names() const;
  [[nodiscard]] bool shows_a_jump_of_energy() const;

  const Settings* settings_;
  Stepping stepping_;
  Scheme scheme_;
  std::optional<TimeGrid<T>> grid_;
  Problem<T> problem_;
  Events<T> events_;
  std::unique_ptr<Course<T>> plain_;
  TangentCourse<T>* tangents_;
  std::unique_ptr<Course<T>> with_events_;
  Sampler<T> sampler_;
  RunPlan plan_;
  double next_mark_ = 0;
};

template <Real T>
Run<T>::Run(const Settings& settings, const PrecisionChoice& precision, Tangents tangents)
    : settings_(&settings),
      stepping_(settings.stepping()),
      scheme_(stepping_ == Stepping::chosen ? scheme_for<T>(settings.chosen_steps())
                                            : settings.scheme()),
      grid_(stepping_ == Stepping::fixed ? std::optional(settings.grid<T>()) : std::nullopt),
      problem_(settings.problem().instantiate<T>(grid_ ? execution_for(grid_->steps())
                                                       : Execution::native)),
      events_(settings.events<T>()),
      plain_(make_course(tangents)),
      tangents_(dynamic_cast<TangentCourse<T>*>(plain_.get())),
      sampler_(problem_, plain_->start(), tangents_),
      plan_{.problem = settings.problem().name,
            .scheme = scheme_,
            .precision = precision,
            .stepping = stepping_,
            .t_start = plain_->start(),
            .variables = settings.problem().variables,
            .monitored = sampler_.monitored(),
            .depends_on_time = problem_.system.depends_on_time(),
            .notes = grid_ ? settings.notes(*grid_) : settings.notes_on_unused(),
            .has_a_section = events_.section.has_value(),
            .has_a_stop = events_.stop.has_value(),
            .indicators = indicator_names()} {
  if (events_.section || events_.stop) {
    with_events_ = std::make_unique<EventCourse<T>>(*plain_, events_);
  }
}

template <Real T>
std::unique_ptr<Course<T>> Run<T>::make_course(Tangents tangents) const {
  if (tangents == Tangents::without) {
    return make_course(problem_.system, problem_.initial);
  }
  return std::make_unique<TangentCourse<T>>(
      problem_.system, problem_.initial, settings_->exponents(),
      [this](const System<T>& system, const Vector<T>& z) { return make_course(system, z); });
}

/// Of the problem's system, with or without tangent vectors.
template <Real T>
std::unique_ptr<Course<T>> Run<T>::make_course(const System<T>& system, const Vector<T>& z) const {
  const Index vectors = system.size() / problem_.system.size() - 1;
  if (grid_) {
    return std::make_unique<FixedCourse<T>>(system, scheme_, z, *grid_);
  }
  if (stepping_ == Stepping::chosen) {
    const ChosenSteps steps = settings_->chosen_steps();
    return std::make_unique<ChosenCourse<T>>(system, z, vectors > 0 ? for_chaos(steps) : steps);
  }
  ScaledSteps<T> steps = settings_->scaled_steps<T>();
  if (vectors > 0) {
    steps.scale = with_tangents(steps.scale, vectors, false);
  }
  return std::make_unique<ScaledCourse<T>>(system, scheme_, z, steps);
}

template <Real T>
std::vector<std::string> Run<T>::indicator_names() const {
  std::vector<std::string> names;
  if (tangents_ != nullptr) {
    for (Index k = 1; k <= settings_->exponents().value_or(problem_.system.size()); ++k) {
      names.push_back("lyapunov_" + std::to_string(k));
    }
    names.insert(names.end(), {"megno", "sali"});
  }
  return names;
}

template <Real T>
RunOptions<T> Run<T>::begin(const RunWatcher& watcher) {
  const Settings::Sampling sampling = settings_->sampling();
  const bool by_default =
      !sampling.every && !sampling.interval && sampling.at.empty() && !events_.section;
  if (watcher.begin) {
    watcher.begin(plan_);
  }
  const auto observe = [this, &watcher, thin = by_default && !grid_](const Vector<T>& z,
                                                                     const T& t) {
    // Steps of unknown number are sampled as they pass each thousandth of the run.
    if (thin && !course().is_finished() && course().share_done() * default_samples < next_mark_) {
      return;
    }
    next_mark_ = std::floor(course().share_done() * default_samples) + 1;
    sampler_.observe(z, t);
    // Nothing has grown at the start.
    if (watcher.sample && (tangents_ == nullptr || course().elapsed() != 0)) {
      watcher.sample(sampler_);
    }
  };
  return {
      .observer = observe,
      .every =
          sampling.every.value_or(grid_ && by_default ? grid_->spacing_for(default_samples) : 1),
      // How Pihajoki's method blows up is what people run it to see.
      .stop_on_energy_jump = scheme_.method != Method::pihajoki && stepping_ != Stepping::chosen,
      .interval = sampling.interval,
      .at = sampling.at};
}

template <Real T>
StepWatcher Run<T>::path_for(const RunWatcher& watcher) {
  if (!watcher.path) {
    return {};
  }
  return [this, &watcher, states = std::vector<double>()]() mutable {
    states.clear();
    if (course().work().steps > 0) {
      course().append_inner_states(states);
    }
    for (const T& value : view(course().state())) {
      states.push_back(convert<double>(value));
    }
    return watcher.path(states, convert<double>(course().time()));
  };
}

template <Real T>
RunReport Run<T>::report(const RunResult<T>& result) {
  sampler_.observe(result.state, result.t);  // It may be no sample.
  const std::span<const T> state = view(result.state);
  const auto steps = T(std::max<std::int64_t>(result.work.steps, 1));
  RunReport made{.plan = plan_,
                 .finished = course().is_finished(),
                 .t = result.t,
                 .dt = grid_ ? grid_->dt() : T(course().elapsed() / steps),
                 .state = {state.begin(), state.end()},
                 .work = result.work,
                 .seconds = result.seconds,
                 .crossings = events_.crossings,
                 .stopped = events_.stopped};
  for (const ErrorMonitor<T>& monitor : sampler_.monitors()) {
    made.max_errors.push_back(
        {monitor.name(), Reading(monitor.max_error()), monitor.is_relative()});
  }
  if (tangents_ != nullptr) {
    const ChaosIndicators<T> found = tangents_->indicators_at(result.t);
    made.chaos = {std::vector<Reading>(found.lyapunov.begin(), found.lyapunov.end()),
                  Reading(found.megno), Reading(found.sali), found.verdict};
  }
  made.warnings = warnings_of_run(made, {Reading(sampler_.smaller_scale()),
                                         shows_a_jump_of_energy(), events_.may_have_missed_some});
  return made;
}

/// Chosen steps keep a continuous H far better than to the root of their accuracy.
template <Real T>
bool Run<T>::shows_a_jump_of_energy() const {
  return stepping_ == Stepping::chosen && !plan_.depends_on_time &&
         detail_evaluator(problem_.system).switch_count() > 0 &&
         2 * log10_of(sampler_.monitors().front().max_error()) > plain_->log_accuracy();
}

}  // namespace semiex::detail
