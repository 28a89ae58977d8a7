#include "semiex/flow/flow_map.hpp"

#include <algorithm>
#include <utility>

#include "semiex/compiled/instances.hpp"
#include "semiex/symmetry/written_out.hpp"

namespace semiex::detail {
namespace {

/// A state, and then what lies beside it. What has converged to zero may be under the range of T.
template <Real T>
Vector<T> point_with(const Decimals& values, Index size, Index whole) {
  Vector<T> point = Vector<T>::Zero(whole);
  for (Index i = 0; i < std::ssize(values); ++i) {
    point[i < size ? place_in_point(i, size, whole) : place_beside_state(i - size, size, whole)] =
        convert<T>(values[i].as<Mpfr>());
  }
  return point;
}

template <Real T>
Decimals decimals_of(const Vector<T>& z) {
  return {z.data(), z.data() + z.size()};
}

template <Real T>
std::unique_ptr<MethodStepper<T>> stepper_for(const FlowOrders& orders, const System<T>& system,
                                              const Vector<T>& point) {
  if (const RunSpec* const run = orders.in_the_steps_of) {
    return std::make_unique<FixedStepper<T>>(system, run->scheme, point, run->grid<T>());
  }
  return std::make_unique<AdaptiveStepper<T>>(system, point, orders.steps);
}

template <Real T>
Vector<T> with_the_vectors(const Vector<T>& z, const std::vector<Decimals>& vectors, Index size) {
  Vector<T> point(z.size() * (std::ssize(vectors) + 1));
  put_part(view(z), 0, writable(point));
  for (Index j = 1; const Decimals& vector : vectors) {
    put_part(view(point_with<T>(vector, size, z.size())), j++, writable(point));
  }
  return point;
}

template <Real T>
void show_the_last_step(Stepper<T>& stepper, const T& before, const FlowOrders& orders) {
  constexpr int parts = 16;
  for (int k = 1; k <= parts; ++k) {
    const T elapsed = before + (stepper.elapsed() - before) * k / parts;
    orders.observer(k == parts ? stepper.time() : T(stepper.start() + elapsed),
                    decimals_of<T>(k == parts ? stepper.state() : stepper.state_at(elapsed)));
  }
}

}  // namespace

std::vector<Decimals> unit_vectors(std::size_t count, std::size_t size) {
  std::vector<Decimals> vectors(count, Decimals(size, 0));
  for (std::size_t k = 0; k < count; ++k) {
    vectors[k][k] = 1;
  }
  return vectors;
}

FlowMap::FlowMap(const ProblemSource& problem, By by, Execution execution)
    : problem_(&problem),
      has_a_parameter_(by == By::state_and_parameter),
      execution_(execution),
      own_(routines_of(problem)),
      whole_(own_) {
  const auto made = [&problem] {
    WrittenOut written = write_out(problem, Graph::Purpose::evaluation);
    HamiltonianNodes nodes = with_a_parameter_as_a_variable(written.graph, written.nodes);
    return std::make_shared<HamiltonianRoutines>(std::move(written.graph), std::move(nodes));
  };
  if (has_a_parameter_) {
    whole_ = problem.routines_for(ProblemSource::Derived::parameter_as_a_variable, made);
  }
}

std::optional<FlowEnd> FlowMap::follow(const FlowOrders& orders, WorkBudget& budget) const {
  const auto end_of = [&](const FlowOrders& given) {
    return given.precision.visit([&]<Real T>(const T&) { return follow_in<T>(given, budget); });
  };
  std::optional<FlowEnd> end = end_of(orders);
  if (!end || end->stopped_by == nullptr || !has_kinks() || orders.vectors.empty() ||
      orders.in_the_steps_of != nullptr) {
    return end;
  }
  // The stop may lie on a kink, where the vectors and f have two values. Just before, they have
  // one.
  FlowOrders nearly = orders;
  nearly.with_the_events_of = nullptr;
  const auto t = end->t.as<Mpfr>();
  nearly.steps.end = Mpfr(t - (t - orders.steps.start.as<Mpfr>()) *
                                  pow(Mpfr(10), -3 * orders.precision.digits() / 4));
  const RunSpec::Event* const event = end->stopped_by;
  if (end = end_of(nearly); end) {
    end->stopped_by = event;
    end->cost *= 2;
  }
  return end;
}

template <Real T>
std::optional<FlowEnd> FlowMap::follow_in(const FlowOrders& orders, WorkBudget& budget) const {
  const Instantiation<T> instance{problem_, execution_};
  const System<T> system = instance.system_of(whole_);
  const Index size = std::ssize(orders.z);
  const Index count = std::ssize(orders.vectors);
  Decimals start = orders.z;
  if (has_a_parameter_) {
    start.push_back(problem_->parameters->front());
  }
  const Vector<T> z = point_with<T>(start, size, system.size());

  std::unique_ptr<Stepper<T>> stepper = stepper_for(orders, system, z);
  CarryingStepper<T>* with_vectors = nullptr;
  if (count > 0) {
    const Vector<T> point = with_the_vectors(z, orders.vectors, size);
    auto made = std::make_unique<VariationalStepper<T>>(
        system, stepper_for(orders, with_tangents(system, count), point),
        has_kinks() ? EarlyOrbit<T>(*stepper).sizes : variable_scales(z));
    with_vectors = made.get();
    stepper = std::move(made);
  }
  if (has_a_parameter_) {
    stepper = std::make_unique<CarryingStepper<T>>(instance.system_of(own_), std::move(stepper));
  }

  const RunSpec* const spec = orders.with_the_events_of;
  Events<T> events = spec != nullptr && spec->may_stop() ? spec->events<T>() : Events<T>{};
  EventStepper<T> run(*stepper, events);
  FlowEnd end{
      0,       {}, {}, std::vector<double>(size, HUGE_VAL), std::vector<double>(size, -HUGE_VAL),
      nullptr, 0};
  T before(0);
  const auto note_step = [&](std::int64_t steps) {
    for (Index i = 0; i < size; ++i) {
      end.lowest[i] = std::min(end.lowest[i], convert<double>(run.state()[i]));
      end.highest[i] = std::max(end.highest[i], convert<double>(run.state()[i]));
    }
    if (orders.observer) {
      steps == 0 ? orders.observer(run.start(), decimals_of(run.state()))
                 : show_the_last_step<T>(run, std::exchange(before, run.elapsed()), orders);
    }
    const double cost = cost_of<T>(run) * static_cast<double>(count + 1);
    budget.charge(cost - std::exchange(end.cost, cost));
    return budget.allows_more();
  };
  note_step(0);
  const RunResult<T> result =
      drive<T>(run, {.stop_on_energy_jump = false, .keep_going = note_step});
  if (!run.is_finished()) {
    return std::nullopt;
  }

  end.t = result.t;
  end.z = decimals_of(result.state);
  if (events.stopped && spec != nullptr) {
    end.stopped_by = events.stopped_by
                         ? &spec->stops.at(*events.stopped_by)
                         : &spec->section.value();  // NOLINT(bugprone-unchecked-optional-access)
  }
  const Vector<T> point = with_vectors != nullptr ? with_vectors->point_at(result.t) : z;
  if (!all_finite(point)) {
    throw IntegrationError("the tangent vectors are not finite", result.t, result.work.steps,
                           not_a_number<T>(), result.state);
  }
  Vector<T> whole = z;
  Vector<T> own = result.state;
  for (Index j = 1; j <= count; ++j) {
    take_part(view(point), j, writable(whole));
    take_part(view(whole), 0, writable(own));
    end.vectors.push_back(decimals_of(own));
  }
  return end;
}

}  // namespace semiex::detail
