#include "semiex/task/flow_derivatives.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <set>
#include <utility>

#include "semiex/compiled/instances.hpp"
#include "semiex/formula/expansion.hpp"
#include "semiex/problem/variants.hpp"
#include "semiex/symmetry/written_out.hpp"
#include "semiex/task/outputs.hpp"

namespace semiex::detail {
namespace {

/// The problem with a runtime parameter for the name, at the value that it has.
ProblemSource with_a_free(const Snippet& name, const Settings& settings) {
  const Formula formula(name);
  if (formula.tree.kind != Expression::Kind::name &&
      formula.tree.kind != Expression::Kind::element) {
    name.fail("expected the name of a parameter or of a variable");
  }
  const auto wanted =
      static_cast<int>(settings.whole_number("digits", 1, most_confirmed_digits).value_or(0));
  const PrecisionScope scope(3 * std::max(settings.precision().digits(), wanted) + 400);
  ProblemSource own = settings.problem();
  const Vector<Mpfr> z = Instantiation<Mpfr>{&own}.start();
  const Mpfr start = settings.number("t_start").value_or(0).as<Mpfr>();
  const NodeId node = parse(name, own.scope, own.graph);
  const Mpfr value = PointFormulas(own.graph, {node})(*own.parameters, start, view(z)).front();
  // A velocity of zero comes back from its momentum as round-off.
  const bool is_round_off =
      own.graph[node].uses_state && abs(value) < 1e20 * epsilon<Mpfr>() * z.cwiseAbs().maxCoeff();
  ProblemSource freed = with_runtime_parameters(own, {name.utf8()});
  *freed.parameters = *own.parameters;
  freed.parameters->emplace(freed.parameters->begin(), is_round_off ? Mpfr(0) : value);
  return freed;
}

}  // namespace

std::deque<FlowDifferentiator> FlowDifferentiator::all_for(const Settings& settings,
                                                           const Options& options) {
  std::deque<FlowDifferentiator> all;
  if (settings.flag("jacobian")) {
    all.emplace_back(settings, options, std::nullopt);
  }
  const Snippet* const list = settings.find("sensitivity");
  std::set<std::string> names;
  for (const Snippet& name : list != nullptr ? list->split() : std::vector<Snippet>{}) {
    if (names.insert(name.utf8()).second) {
      all.emplace_back(settings, options, name);
    }
  }
  return all;
}

FlowDifferentiator::FlowDifferentiator(const Settings& settings, const Options& options,
                                       const std::optional<Snippet>& name)
    : problem_(name ? with_a_free(*name, settings) : settings.problem()),
      settings_(problem_, options),
      spec_(settings_.resolve(Command::run)),
      flow_(settings_.problem(), name ? FlowMap::By::state_and_parameter : FlowMap::By::state,
            spec_.stepping == Stepping::fixed ? Execution::native : Execution::on_demand) {
  constexpr std::size_t largest_size = 2000;
  if (is_the_jacobian() && problem_.variables.size() > largest_size) {
    settings.find("jacobian")
        ->fail(fmt::format("a Jacobian has a limit of {} variables; --sensitivity gives one column",
                           largest_size));
  }
}

Decimals FlowDifferentiator::initial_state() const {
  const Vector<Mpfr> z = Instantiation<Mpfr>{&settings_.problem()}.start();
  return {z.data(), z.data() + z.size()};
}

/// The start may be solved for, or come from velocities. Central differences in three times the
/// digits serve every such way.
std::vector<Decimals> FlowDifferentiator::first_vectors(int digits) const {
  const std::size_t size = problem_.variables.size();
  if (is_the_jacobian()) {
    return unit_vectors(size, size);
  }
  const PrecisionScope scope(3 * digits);
  Decimal& parameter = problem_.parameters->front();
  const Decimal own = parameter;
  const Mpfr nudge = pow(Mpfr(10), -digits) * (own.is_zero() ? Mpfr(1) : abs(own.as<Mpfr>()));
  const auto start_at = [&](int side) {
    parameter = Mpfr(own.as<Mpfr>() + side * nudge);
    return numbers_of(initial_state());
  };
  const std::vector<Mpfr> above = start_at(1);
  const std::vector<Mpfr> below = start_at(-1);
  parameter = own;
  Decimals vector(size + 1, 1);
  for (std::size_t i = 0; i < size; ++i) {
    vector[i] = Mpfr((above[i] - below[i]) / (2 * nudge));
  }
  return {vector};
}

/// A neighbour meets the stop g = 0 later, by −(∇g·v)/ġ, and goes on along f until then.
FlowDifferentiator::Columns FlowDifferentiator::columns_of(const FlowEnd& end) const {
  Columns columns(end.vectors.size());
  std::ranges::transform(end.vectors, columns.begin(), numbers_of<Mpfr>);
  if (end.stopped_by == nullptr) {
    return columns;
  }
  WrittenOut written = write_out(settings_.with_their_formulas(), Graph::Purpose::evaluation);
  Graph& graph = written.graph;
  const auto values_of = [&](const std::vector<NodeId>& formulas) {
    return PointFormulas(graph, formulas)(*problem_.parameters, end.t.as<Mpfr>(),
                                          numbers_of(end.z));
  };
  // Of a condition's switches, the one that is nearest to its zero in time.
  const EventRoutines& event = end.stopped_by->routines;
  const NodeId surface = std::ranges::min(
      event.is_stepwise ? find_switches(graph, event.node, true) : std::vector{event.node}, {},
      [&](NodeId g) {
        const std::vector<Mpfr> values = values_of({g, written.rate_of(g).total});
        const Mpfr time = abs(values[0] / values[1]);
        return isnan(time) ? Mpfr(HUGE_VAL) : time;
      });
  const std::vector<Mpfr> slopes = values_of(gradient(graph, surface, written.size()));
  const std::vector<Mpfr> field = values_of(written.nodes.field);
  const Mpfr rate = values_of({written.rate_of(surface).total}).front();
  const NodeId by_the_name = is_the_jacobian()
                                 ? graph.number("0")
                                 : derivative(graph, surface, graph.runtime_parameter(0));
  const Mpfr of_the_name = values_of({by_the_name}).front();
  for (std::vector<Mpfr>& column : columns) {
    const Mpfr change =
        std::inner_product(slopes.begin(), slopes.end(), column.begin(), of_the_name);
    for (std::size_t i = 0; i < field.size(); ++i) {
      column[i] -= field[i] * change / rate;
    }
  }
  return columns;
}

void FlowDifferentiator::add_derivatives(RunReport& report,
                                         const std::function<bool()>& keep_going) {
  const PrecisionChoice& own = report.plan.precision;
  // At a kink the vectors jump by differences, which have two thirds of the digits.
  const PrecisionChoice precision =
      flow_.has_kinks() ? PrecisionChoice::detail_at_least(3 * own.digits() / 2 + 3) : own;
  const PrecisionChoice higher =
      PrecisionChoice::detail_at_least(precision.digits() + least_more_digits);
  const PrecisionScope scope(higher.digits() + guard_digits);
  ChosenSteps steps = spec_.stepping == Stepping::chosen
                          ? spec_.adaptive
                          : ChosenSteps{report.t, spec_.timing.start};
  if (spec_.stepping != Stepping::chosen && report.stopped) {  // The true orbit may stop later.
    steps.end = spec_.timing.end.value_or(Mpfr(2 * report.t.as<Mpfr>() - steps.start.as<Mpfr>()));
  }
  steps = {
      .end = steps.end, .start = steps.start, .accuracy = steps.accuracy, .solver = steps.solver};
  FlowOrders orders{precision,       steps,
                    initial_state(), first_vectors(higher.digits() + guard_digits),
                    &spec_,          spec_.stepping == Stepping::fixed ? &spec_ : nullptr};
  WorkBudget unlimited(HUGE_VAL, keep_going);
  const std::optional<FlowEnd> end = flow_.follow(orders, unlimited);
  if (!end) {
    report.finished = false;
    return;
  }

  // The error is from adaptive steps in the next precision; or, if those are too dear, in this one.
  std::optional<FlowEnd> reference;
  orders.in_the_steps_of = nullptr;
  orders.steps.accuracy = Mpfr(pow(Mpfr(10), -precision.digits() - least_more_digits - 1));
  for (const PrecisionChoice& choice : {higher, precision}) {
    WorkBudget budget(2 * end->cost, keep_going);
    orders.precision = choice;
    try {
      if (!reference && spec_.checking != RunSpec::Checking::none) {
        reference = flow_.follow(orders, budget);
      }
    } catch (const IntegrationError&) {  // Fixed steps have leapt over a collision.
      break;
    }
  }

  add_columns(columns_of(*end), reference ? columns_of(*reference) : Columns{}, report);
  report.finished = keep_going();
}

/// `others` are from the reference, if there is one.
void FlowDifferentiator::add_columns(const Columns& columns, const Columns& others,
                                     RunReport& report) const {
  const Printer print(report);
  for (std::size_t j = 0; j < columns.size(); ++j) {
    RunReport::Derivative derivative{
        is_the_jacobian() ? problem_.variables[j] : problem_.varied.front(), {}, {}};
    Mpfr size = 0;
    Mpfr worst = 0;
    for (std::size_t i = 0; i < columns[j].size(); ++i) {
      const Reading& value = derivative.values.emplace_back(print.reading(columns[j][i]));
      const Mpfr error =
          others.empty() ? Mpfr(HUGE_VAL) : Mpfr(2 * abs(value.as<Mpfr>() - others[j][i]));
      if (spec_.checking != RunSpec::Checking::none) {
        derivative.errors.push_back(
            Reading::detail_power_of_ten(isfinite(error) ? log10_of(error) : HUGE_VAL));
        raise_to(worst, error);
      }
      size = std::max<Mpfr>(size, abs(columns[j][i]));
    }
    if (!(1000 * worst <= size)) {
      report.warnings.push_back("the derivative by " + derivative.by +
                                " is not known to three digits; see its error");
    }
    (is_the_jacobian() ? report.jacobian : report.sensitivities).push_back(std::move(derivative));
  }
}

}  // namespace semiex::detail
