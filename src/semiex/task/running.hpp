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

struct RunManner {
  Tangents tangents = Tangents::without;
  /// About so many, unless the settings say which.
  std::int64_t samples = 1000;
  /// Native code then pays, however short each is.
  bool is_one_of_many = false;
  /// For fixed steps in double; it must outlive the run.
  OrbitPack<>* pack = nullptr;
};

/// With all that does not need an initial state. Throws InputError if the settings are not valid.
template <Real T>
RunPlan plan_of(const Settings& settings, const PrecisionChoice& precision, Tangents tangents,
                const Problem<T>& problem, const std::optional<TimeGrid<T>>& grid) {
  const Stepping stepping = settings.stepping();
  RunPlan plan{.problem = settings.problem().name,
               .scheme = stepping == Stepping::chosen ? scheme_for<T>(settings.chosen_steps())
                                                      : settings.scheme(),
               .precision = precision,
               .stepping = stepping,
               .t_start = settings.number("t_start").value_or(0).as<T>(),
               .variables = settings.problem().variables,
               .monitored = std::vector<std::string>(problem.system.depends_on_time() ? 0 : 1, "H"),
               .depends_on_time = problem.system.depends_on_time(),
               .notes = grid ? settings.notes(*grid) : settings.notes_on_unused(),
               .has_a_section = settings.find("section") != nullptr,
               .has_a_stop = settings.find("stop") != nullptr};
  for (const Observable<T>& invariant : problem.invariants) {
    plan.monitored.push_back(invariant.name);
  }
  if (tangents == Tangents::with) {
    for (Index k = 1; k <= settings.exponents().value_or(problem.system.size()); ++k) {
      plan.indicators.push_back("lyapunov_" + std::to_string(k));
    }
    plan.indicators.insert(plan.indicators.end(), {"megno", "sali"});
    if (plan.scheme.method == Method::tao || plan.scheme.method == Method::pihajoki) {
      plan.notes.emplace_back(
          "this method has two copies of phase space, and so twice the exponents; "
          "only the upper half of those shown are the system's");
    }
  }
  return plan;
}

template <Real T>
std::optional<TimeGrid<T>> grid_if_fixed(const Settings& settings) {
  return settings.stepping() == Stepping::fixed ? std::optional(settings.grid<T>()) : std::nullopt;
}

template <Real T>
class Run {
 public:
  /// The settings must outlive this.
  Run(const Settings& settings, const PrecisionChoice& precision, const RunManner& manner);

  [[nodiscard]] Course<T>& course() const { return with_events_ ? *with_events_ : *plain_; }

  /// Tells the watcher the plan, and gives options that show it the samples.
  RunOptions<T> begin(const RunWatcher& watcher);
  StepWatcher path_for(const RunWatcher& watcher);
  RunReport report(const RunResult<T>& result);

 private:
  [[nodiscard]] std::unique_ptr<Course<T>> make_course(const System<T>& system,
                                                       const Vector<T>& z) const;
  [[nodiscard]] std::unique_ptr<Course<T>> make_course() const;
  [[nodiscard]] bool shows_a_jump_of_energy() const;

  const Settings* settings_;
  RunManner manner_;
  std::optional<TimeGrid<T>> grid_;
  Problem<T> problem_;
  RunPlan plan_;
  Events<T> events_;
  std::unique_ptr<Course<T>> plain_;
  TangentCourse<T>* tangents_;
  std::unique_ptr<Course<T>> with_events_;
  Sampler<T> sampler_;
  double next_mark_ = 0;
};

template <Real T>
Run<T>::Run(const Settings& settings, const PrecisionChoice& precision, const RunManner& manner)
    : settings_(&settings),
      manner_(manner),
      grid_(grid_if_fixed<T>(settings)),
      problem_(settings.problem().instantiate<T>(
          grid_ && !manner.is_one_of_many ? execution_for(grid_->steps()) : Execution::native)),
      plan_(plan_of(settings, precision, manner.tangents, problem_, grid_)),
      events_(settings.events<T>()),
      plain_(make_course()),
      tangents_(dynamic_cast<TangentCourse<T>*>(plain_.get())),
      sampler_(problem_, plain_->start(), tangents_) {
  if (events_.section || events_.stop) {
    with_events_ = std::make_unique<EventCourse<T>>(*plain_, events_);
  }
}

template <Real T>
std::unique_ptr<Course<T>> Run<T>::make_course() const {
  if (manner_.tangents == Tangents::without) {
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
    if constexpr (std::same_as<T, double>) {
      if (manner_.pack != nullptr && (vectors > 0) == (manner_.tangents == Tangents::with)) {
        return std::make_unique<FixedCourse<T>>(manner_.pack->join(system), z, *grid_,
                                                plan_.scheme);
      }
    }
    return std::make_unique<FixedCourse<T>>(system, plan_.scheme, z, *grid_);
  }
  if (plan_.stepping == Stepping::chosen) {
    const ChosenSteps steps = settings_->chosen_steps();
    return std::make_unique<ChosenCourse<T>>(system, z, vectors > 0 ? for_chaos(steps) : steps);
  }
  ScaledSteps<T> steps = settings_->scaled_steps<T>();
  if (vectors > 0) {
    steps.scale = with_tangents(steps.scale, vectors, false);
  }
  return std::make_unique<ScaledCourse<T>>(system, plan_.scheme, z, steps);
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
    // Steps of unknown number are sampled as they pass each equal share of the run.
    const auto marks = static_cast<double>(manner_.samples);
    if (thin && !course().is_finished() && course().share_done() * marks < next_mark_) {
      return;
    }
    next_mark_ = std::floor(course().share_done() * marks) + 1;
    sampler_.observe(z, t);
    // Nothing has grown at the start.
    if (watcher.sample && (tangents_ == nullptr || course().elapsed() != 0)) {
      watcher.sample(sampler_);
    }
  };
  return {.observer = observe,
          .every = sampling.every.value_or(grid_ && by_default ? grid_->spacing_for(manner_.samples)
                                                               : 1),
          // How Pihajoki's method blows up is what people run it to see.
          .stop_on_energy_jump =
              plan_.scheme.method != Method::pihajoki && plan_.stepping != Stepping::chosen,
          .interval = sampling.interval,
          .at = sampling.at,
          .detail_keeping = {.also = [this](Archive& archive) { archive(sampler_, next_mark_); }}};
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
  return plan_.stepping == Stepping::chosen && !plan_.depends_on_time &&
         detail_evaluator(problem_.system).switch_count() > 0 &&
         2 * log10_of(sampler_.monitors().front().max_error()) > plain_->log_accuracy();
}

#define SEMIEX_RUNNING(linkage, T) \
  linkage template class Run<T>;  // NOLINT(bugprone-macro-parentheses)
SEMIEX_IN_EVERY_SCALAR(SEMIEX_RUNNING, extern)

}  // namespace semiex::detail
