#pragma once

// One run in one scalar, from its settings to its report.

#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "semiex/compiled/instances.hpp"
#include "semiex/modified/modified_hamiltonian.hpp"
#include "semiex/problem/run_spec.hpp"
#include "semiex/symmetry/written_out.hpp"
#include "semiex/task/balance_stepper.hpp"
#include "semiex/task/checks.hpp"
#include "semiex/task/outputs.hpp"
#include "semiex/task/sampler.hpp"
#include "semiex/task/warnings.hpp"
#include "semiex/task/whole_steps.hpp"

namespace semiex::detail {

struct RunManner {
  /// About so many, unless the settings say which.
  std::int64_t samples = 1000;
  /// Native code then pays, however short each is.
  bool is_one_of_many = false;
  /// For fixed steps in double; it must outlive the run.
  OrbitPack<>* pack = nullptr;
  /// The same for Taylor's.
  TaylorPack<>* taylor_pack = nullptr;
};

/// With all that does not need an initial state.
template <Real T>
RunPlan plan_of(const RunSpec& spec, const PrecisionChoice& precision, const Problem<T>& problem,
                const std::optional<TimeGrid<T>>& grid) {
  RunPlan plan{
      .problem = spec.problem->name,
      .scheme = spec.stepping == Stepping::chosen ? scheme_for<T>(spec.adaptive) : spec.scheme,
      .precision = precision,
      .stepping = spec.stepping,
      .t_start = spec.timing.start.as<T>(),
      .variables = spec.problem->variables,
      .monitored = std::vector<std::string>(conserves_energy(problem.system) ? 1 : 0, "H"),
      .depends_on_time = problem.system.depends_on_time(),
      .notes = grid ? spec.notes_with(*grid) : spec.notes,
      .has_a_section = spec.section.has_value(),
      .has_a_stop = spec.may_stop()};
  plan.has_forces = structure_of(problem.system).is_forced;
  plan.outputs = output_names(*spec.problem);
  if (plan.has_forces && !spec.exponents) {
    plan.monitored.emplace_back(balance_name);
  }
  plan.bounds_its_samples = spec.must_certify && !spec.sampling.at.empty();
  std::ranges::transform(spec.stops, std::back_inserter(plan.stops), &RunSpec::Event::text);
  for (const Observable<T>& invariant : problem.invariants) {
    plan.monitored.push_back(invariant.name);
  }
  if (spec.modified) {
    plan.monitored.emplace_back(modified_name);
  }
  if (spec.exponents) {
    for (Index k = 1; k <= *spec.exponents; ++k) {
      plan.indicators.push_back("lyapunov_" + std::to_string(k));
    }
    plan.indicators.insert(plan.indicators.end(), {"megno", "sali"});
    if (traits_of(plan.scheme).keeps_two_copies()) {
      plan.notes.emplace_back(
          "this method has two copies of phase space, and so twice the exponents; "
          "only the upper half of those shown are the system's");
    }
  }
  return plan;
}

template <Real T>
std::optional<TimeGrid<T>> grid_if_fixed(const RunSpec& spec) {
  return spec.stepping == Stepping::fixed ? std::optional(spec.grid<T>()) : std::nullopt;
}

template <Real T>
class Run {
 public:
  /// The specification must outlive this.
  Run(const RunSpec& spec, const PrecisionChoice& precision, const RunManner& manner);

  [[nodiscard]] Stepper<T>& stepper() const { return with_events_ ? *with_events_ : *plain_; }
  [[nodiscard]] const RunPlan& plan() const { return plan_; }
  [[nodiscard]] const Problem<T>& problem() const { return problem_; }
  /// Whether the run may have gone on past one of its ends.
  [[nodiscard]] bool may_have_missed_a_stop() const {
    return events_.detail_may_have_missed_its_end;
  }

  /// For orbits that must all be ready before any takes a step.
  void get_ready() {
    if (tangents_ != nullptr) {
      tangents_->get_ready();
    }
  }
  /// Tells the watcher the plan, and gives options that show it the samples.
  RunOptions<T> begin(const RunWatcher& watcher);
  StepWatcher path_for(const RunWatcher& watcher);
  /// A verdict on chaos may take a tighter run, which `keep_going` can end.
  RunReport report(const RunResult<T>& result, const std::function<bool()>& keep_going = {});

 private:
  [[nodiscard]] std::unique_ptr<MethodStepper<T>> make_stepper(const System<T>& system,
                                                               const Vector<T>& z) const;
  [[nodiscard]] std::unique_ptr<Stepper<T>> make_stepper() const;
  [[nodiscard]] Problem<T> make_problem() const;
  [[nodiscard]] Execution execution() const;
  [[nodiscard]] System<T> with_work(const ProblemSource& source) const;
  [[nodiscard]] std::vector<Observable<T>> outputs() const;

  const RunSpec* spec_;
  RunManner manner_;
  RuntimeParameters parameters_;  // Those of the problem change with each member of an ensemble.
  std::optional<TimeGrid<T>> grid_;
  Problem<T> problem_;
  RunPlan plan_;
  Events<T> events_;
  std::unique_ptr<Stepper<T>> plain_;
  TangentStepper<T>* tangents_;
  BalanceStepper<T>* balance_;
  std::unique_ptr<Stepper<T>> with_events_;
  Sampler<T> sampler_;
};

template <Real T>
Run<T>::Run(const RunSpec& spec, const PrecisionChoice& precision, const RunManner& manner)
    : spec_(&spec),
      manner_(manner),
      parameters_(*spec.problem->parameters),
      grid_(grid_if_fixed<T>(spec)),
      problem_(make_problem()),
      plan_(plan_of(spec, precision, problem_, grid_)),
      events_(spec.events<T>()),
      plain_(make_stepper()),
      tangents_(dynamic_cast<TangentStepper<T>*>(plain_.get())),
      balance_(dynamic_cast<BalanceStepper<T>*>(plain_.get())),
      sampler_(problem_, plain_->start(), tangents_, outputs()) {
  if (balance_ != nullptr) {
    sampler_.monitor_first(balance_->balance(), problem_.initial, plain_->start());
  }
  if (events_.section || events_.stop) {
    with_events_ = std::make_unique<EventStepper<T>>(*plain_, events_);
  }
  if (spec.modified && grid_) {
    sampler_.monitor_like_the_energy(
        at_whole_steps(modified_hamiltonian(spec, problem_.system, grid_->dt()), *plain_),
        problem_.initial, plain_->start());
  }
}

template <Real T>
Execution Run<T>::execution() const {
  if ((manner_.is_one_of_many && manner_.taylor_pack == nullptr) ||
      spec_->stepping == Stepping::scaled) {
    return Execution::native;
  }
  return grid_ ? execution_for(grid_->steps()) : Execution::on_demand;
}

template <Real T>
Problem<T> Run<T>::make_problem() const {
  Problem<T> made = spec_->problem->instantiate<T>(execution());
  if (spec_->scheme.method == Method::taylor && !detail_evaluator(made.system).has_series()) {
    made.system =
        Instantiation<T>{spec_->problem, execution()}.system_of(routines_of(*spec_->problem));
  }
  return made;
}

template <Real T>
System<T> Run<T>::with_work(const ProblemSource& source) const {
  return Instantiation<T>{&source, execution()}.system_of(
      std::get<FormulaDynamics>(source.dynamics).routines_with_work);
}

template <Real T>
std::vector<Observable<T>> Run<T>::outputs() const {
  std::vector<Observable<T>> all;
  all.reserve(spec_->problem->outputs.size());
  for (const Output& output : spec_->problem->outputs) {
    all.push_back(
        formula_observable<T>(output.name, spec_->problem->graph, output.node, parameters_));
  }
  return all;
}

template <Real T>
std::unique_ptr<Stepper<T>> Run<T>::make_stepper() const {
  const StepperMaker<T> make = [this](const System<T>& system, const Vector<T>& z) {
    return make_stepper(system, z);
  };
  if (spec_->exponents) {
    return std::make_unique<TangentStepper<T>>(problem_.system, problem_.initial, spec_->exponents,
                                               make);
  }
  if (plan_.has_forces) {
    return std::make_unique<BalanceStepper<T>>(problem_, spec_->timing.start.as<T>(),
                                               with_work(*spec_->problem), make);
  }
  return make(problem_.system, problem_.initial);
}

/// Of the problem's system, alone or with what rides along.
template <Real T>
std::unique_ptr<MethodStepper<T>> Run<T>::make_stepper(const System<T>& system,
                                                       const Vector<T>& z) const {
  const Index vectors = spec_->exponents ? system.size() / problem_.system.size() - 1 : 0;
  [[maybe_unused]] const bool is_the_orbit = (vectors > 0) == spec_->exponents.has_value();
  if (grid_) {
    if constexpr (std::same_as<T, double>) {
      if (manner_.pack != nullptr && is_the_orbit) {
        return std::make_unique<FixedStepper<T>>(manner_.pack->join(system), z, *grid_,
                                                 plan_.scheme);
      }
    }
    return std::make_unique<FixedStepper<T>>(system, plan_.scheme, z, *grid_);
  }
  if (plan_.stepping == Stepping::chosen) {
    const ChosenSteps steps = vectors > 0 ? for_chaos(spec_->adaptive) : spec_->adaptive;
    if constexpr (std::same_as<T, double>) {
      if (manner_.taylor_pack != nullptr && is_the_orbit) {
        const RunSpec::Sampling& sampling = spec_->sampling;
        return manner_.taylor_pack->join(system, z, steps,
                                         events_.section || events_.stop || sampling.interval ||
                                             !sampling.at.empty() || !plan_.outputs.empty());
      }
    }
    return std::make_unique<AdaptiveStepper<T>>(system, z, steps);
  }
  ScaledSteps<T> steps = spec_->scaled_steps<T>();
  if (vectors > 0) {
    steps.scale = with_tangents(steps.scale, vectors, false);
  } else if (system.size() > problem_.system.size()) {
    steps.scale = with_work(*spec_->time_scale);
  }
  return std::make_unique<ScaledStepper<T>>(system, plan_.scheme, z, steps);
}

template <Real T>
RunOptions<T> Run<T>::begin(const RunWatcher& watcher) {
  const RunSpec::Sampling& sampling = spec_->sampling;
  const bool by_default =
      !sampling.every && !sampling.interval && sampling.at.empty() && !events_.section;
  if (watcher.begin) {
    watcher.begin(plan_);
  }
  const auto observe = [this, &watcher](const Vector<T>& z, const T& t) {
    sampler_.observe(z, t);
    // Nothing has grown at the start.
    if (watcher.sample && (tangents_ == nullptr || stepper().elapsed() != 0)) {
      watcher.sample(sampler_);
    }
  };
  const MethodTraits& method = traits_of(plan_.scheme);
  return {
      .observer = observe,
      .every =
          sampling.every.value_or(grid_ && by_default ? grid_->spacing_for(manner_.samples) : 1),
      // How Pihajoki's method blows up is what people run it to see.
      .stop_on_energy_jump = (!method.keeps_two_copies() || method.couples_the_copies) &&
                             plan_.stepping != Stepping::chosen,
      .interval = sampling.interval,
      .at = sampling.at,
      .detail_checkpointing = {.also = [this](const Fields& fields) { sampler_.persist(fields); }},
      .detail_marks = by_default && !grid_ ? static_cast<double>(manner_.samples) : 0};
}

template <Real T>
StepWatcher Run<T>::path_for(const RunWatcher& watcher) {
  if (!watcher.path) {
    return {};
  }
  return [this, &watcher, states = std::vector<double>()]() mutable {
    states.clear();
    if (stepper().work().steps > 0 && !events_.stopped) {
      stepper().last_step().append_stages(stepper().state().size(), states);
    }
    for (const T& value : view(stepper().state())) {
      states.push_back(convert<double>(value));
    }
    return watcher.path(states, convert<double>(stepper().time()));
  };
}

template <Real T>
RunReport Run<T>::report(const RunResult<T>& result, const std::function<bool()>& keep_going) {
  sampler_.observe(result.state, result.t);  // It may be no sample.
  const std::span<const T> state = view(result.state);
  const auto steps = T(std::max<std::int64_t>(result.work.steps, 1));
  RunReport made{.plan = plan_,
                 .finished = stepper().is_finished(),
                 .t = result.t,
                 .dt = grid_ ? grid_->dt() : T(stepper().elapsed() / steps),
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
    const Judgement judged = judge_regularity<T>(*tangents_, events_.stopped_by.has_value(), [&] {
      if (manner_.is_one_of_many) {  // Any other may share its problem with a second thread.
        *spec_->problem->parameters = parameters_;
      }
      return check_growth(*spec_->problem, {result.t, spec_->timing.start}, digits<T>(),
                          budget_for_persistence(cost_of(stepper()), keep_going));
    });
    made.chaos = {std::vector<Reading>(found.lyapunov.begin(), found.lyapunov.end()),
                  Reading(found.megno),
                  Reading(found.sali),
                  judged.verdict,
                  judged.reason,
                  Reading(found.fli)};
  }
  if (balance_ != nullptr) {
    made.energy_balance = balance_->report_at(result.state, result.t);
  }
  for (std::size_t k = 0; const T& value : sampler_.outputs()) {
    made.outputs.push_back({plan_.outputs[k++], Reading(value)});
  }
  if (events_.stopped_by) {
    made.stopped_by = spec_->stops.at(*events_.stopped_by).text;
  } else if (events_.stopped && spec_->section) {
    made.stopped_by = spec_->section->text;
  }
  made.warnings = warnings_of_run(made, {Reading(sampler_.smaller_scale()),
                                         events_.may_have_missed_some, events_.detail_jump_time});
  return made;
}

#define SEMIEX_RUNNING(linkage, T) \
  linkage template class Run<T>;  // NOLINT(bugprone-macro-parentheses)
SEMIEX_IN_EVERY_SCALAR(SEMIEX_RUNNING, extern)

}  // namespace semiex::detail
