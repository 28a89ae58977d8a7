#include "semiex/flow/closing_conditions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <map>
#include <set>
#include <span>

#include "semiex/compiled/instances.hpp"
#include "semiex/formula/expansion.hpp"
#include "semiex/identity/normal_form.hpp"
#include "semiex/identity/vanishing.hpp"
#include "semiex/symmetry/search.hpp"
#include "semiex/symmetry/verdict.hpp"

namespace semiex::detail {
namespace {

/// The shortest period that each periodic function of ωt + c may give the formula: half its own, as
/// a square has.
std::set<NodeId> half_periods_in(Graph& graph, NodeId formula) {
  std::set<NodeId> found;
  for (const NodeId id : graph.ancestors({formula})) {
    const Node node = graph[id];
    const bool is_circular = traits_of(node.op).identities == Identities::circular;
    if (node.uses_time && (is_circular || node.op == Op::floor || node.op == Op::round)) {
      const Term rate{&graph, derivative(graph, node.a, graph.time())};
      if (rate.node().is_constant() && !is_zero(rate)) {
        found.insert(
            ((is_circular ? Term{&graph, graph.pi()} : rate.number("0.5")) / rate(Op::abs)).id);
      }
    }
  }
  return found;
}

/// Whether one is left, with the values that the parameters have.
bool has_forces(const WrittenOut& written) {
  return std::ranges::any_of(written.mechanics.forces, [&written](const auto& force) {
    Graph normal;
    const NodeId formula =
        in_normal_form(written.graph, {force.second}, written.size(), normal).front();
    return vanishing_of(normal, formula) != Vanishing::proved;
  });
}

/// A family in an initial value holds that variable.
std::string usual_hold(const ProblemSource& problem, const WrittenOut& written) {
  if (!problem.varied.empty() && !written.graph[written.nodes.as_written].uses_parameter) {
    for (const auto& [place, value] : problem.initial.values) {
      if (problem.graph[value.node].op == Op::parameter && problem.graph[value.node].a == 0) {
        return problem.variables[place];
      }
    }
    if (std::ranges::count(problem.outputs, problem.varied.front(), &Output::name) > 0) {
      return problem.varied.front();
    }
  }
  return "energy";
}

/// Where it is zero; under the option period, at any multiple of that.
NodeId condition_of_the_section(const Settings& settings, const EventRoutines& routines,
                                Scope& scope, Graph& graph) {
  if (routines.is_stepwise) {
    settings.find("section")->fail(
        "the start is put where a formula is zero; give one, and no condition");
  }
  const Snippet* const period = settings.find("period");
  const Term section{&graph, routines.node};
  return period == nullptr ? section.id
                           : (section * Term{&graph, graph.pi()} /
                              Term{&graph, parse(*period, scope, graph)})(Op::sin)
                                 .id;
}

/// Those of degree up to two that the forces, if there are any, keep too. They tell the system
/// apart from others, as the length of a spin does.
std::vector<std::string> kept_casimirs(const ProblemSource& varied, const Decimal& t,
                                       std::vector<std::string>& notes) {
  if (varied.mechanics().others == 0) {
    return {};
  }
  if (std::ssize(varied.variables) > 2 * largest_search) {
    notes.emplace_back(
        "there are too many variables to search for Casimirs, so these may change a little");
    return {};
  }
  ProblemRecipe recipe = varied.recipe();
  for (std::size_t k = 0; k < recipe.varied.size(); ++k) {
    recipe.assignments.push_back(recipe.varied[k] + "=" + (*varied.parameters)[k].text());
  }
  recipe.varied.clear();
  ProblemSource problem = read_problem(recipe);
  const Start start(problem, t);
  const FoundFormulas casimirs =
      invariants_of(with_a_generic_field(write_out(problem)), start, problem.variables, 60);
  problem.invariants.clear();
  for (const auto& [text, is_exact] : casimirs.all()) {
    problem.invariants.push_back(
        {text, parse(Snippet::of("a Casimir", text), problem.scope, problem.graph)});
  }
  WrittenOut own = write_out(problem);
  std::vector<std::string> kept;
  for (std::size_t k = 0; const Verdict& verdict : judge_invariants(own, start)) {
    kept.insert(kept.end(), verdict.holds() ? 1 : 0, problem.invariants[k++].name);
  }
  return kept;
}

}  // namespace

ClosingConditions::ClosingConditions(const Settings& settings, const RunSpec& spec,
                                     const std::optional<std::string>& varied)
    : settings_(&settings),
      size_(settings.problem().variables.size()),
      has_a_section_(spec.section.has_value()),
      varies_what_is_held_(varied.has_value()) {
  WrittenOut written = write_out(settings.with_their_formulas(), Graph::Purpose::evaluation);
  Graph& graph = written.graph;
  Scope scope = problem().scope;
  const NodeId period = graph.variable(static_cast<std::uint32_t>(size_));
  field_ = {graph, written.nodes.field};
  energy_ = {graph, {written.nodes.energy}};
  take_the_guess();
  is_driven_ = graph[written.nodes.as_written].uses_time;

  std::vector<NodeId> formulas;
  const Snippet* const hold = settings.find("hold");
  if (varied && hold != nullptr && hold->utf8() != *varied) {
    hold->fail("a family in the " + *varied + " holds that; leave this out");
  }
  if (!is_driven_ && !has_forces(written)) {
    const Snippet name =
        hold != nullptr
            ? *hold
            : Snippet::of("what is held", varied.value_or(usual_hold(problem(), written)));
    if (scope.find(name.utf8()) == nullptr &&
        (name.keyword() == "energy" || name.keyword() == "period")) {
      formulas.push_back(name.keyword() == "energy" ? written.nodes.energy : period);
    } else if (formulas.push_back(parse(name, scope, graph)); !graph[formulas.back()].uses_state) {
      name.fail(
          "hold the energy, the period, a variable or a formula in the variables; this one does "
          "not change with the orbit");
    }
  } else if (hold != nullptr || varied) {
    settings.find(hold != nullptr ? "hold" : "vary")
        ->fail(
            "under a drive or a force, periodic orbits come in no family, so there is no energy or "
            "period to choose; vary a parameter instead");
  }
  for (const std::string& casimir : kept_casimirs(problem(), spec.timing.start, notes_)) {
    formulas.push_back(parse(Snippet::of("a Casimir", casimir), scope, graph));
  }
  kept_ = formulas.size();

  if (is_driven_) {
    const NodeId of_drive = period_of_the_drive(graph, written.nodes.as_written);
    period_ = {graph, {of_drive}};
    formulas.push_back(graph.binary(Op::subtract, period, of_drive));
  } else if (spec.section) {
    formulas.push_back(condition_of_the_section(settings, spec.section->routines, scope, graph));
  }
  std::vector<NodeId> slopes;
  for (const NodeId formula : formulas) {
    std::ranges::copy(gradient(graph, formula, static_cast<std::uint32_t>(size_ + 1)),
                      std::back_inserter(slopes));
  }
  conditions_ = {graph, formulas};
  gradients_ = {graph, slopes};
}

/// The one that is nearest to the guess.
NodeId ClosingConditions::period_of_the_drive(Graph& graph, NodeId as_written) {
  const Mpfr& guessed = guess_.back();
  std::multimap<Mpfr, NodeId> by_distance;
  const std::set<NodeId> units = half_periods_in(graph, as_written);
  for (const NodeId unit : units) {
    const Mpfr length = PointFormulas(graph, {unit})(*problem().parameters).front();
    // Two frequencies may have a common period that is some way off.
    constexpr int reach = 24;
    for (int k = -reach; isfinite(length) && k <= reach; ++k) {
      if (const Mpfr count = round(guessed / length) + k; count >= 1 && count < 1e15) {
        by_distance.emplace(
            abs(count * length - guessed),
            graph.binary(Op::multiply, unit,
                         graph.number(std::to_string(static_cast<std::int64_t>(count)))));
      }
    }
  }
  if (units.empty()) {  // It is periodic in a way that we cannot read, if at all.
    by_distance.emplace(0, graph.number(to_text(guessed)));
  }
  for (const auto& [distance, period] : by_distance) {
    const Mpfr length = PointFormulas(graph, {period})(*problem().parameters).front();
    if (is_a_symmetry(length, Values(size_, Mpfr(0)))) {
      if (distance > sqrt(epsilon<Mpfr>()) * length) {
        notes_.push_back(
            fmt::format("the period is that of the drive which is nearest to the guess, {}",
                        with_digits(length, 12)));
      }
      return period;
    }
  }
  throw InputError(
      fmt::format("the equations depend on t, and no period of theirs was found near {}; a "
                  "periodic orbit needs a periodic drive",
                  with_digits(guessed, 12)));
}

void ClosingConditions::take_the_guess() {
  const Vector<Mpfr> z = problem().instantiate<Mpfr>().initial;
  start_ = settings_->number("t_start").value_or(0).as<Mpfr>();
  guess_.assign(z.data(), z.data() + z.size());
  guess_.push_back(abs(settings_->number("t_end").value_or(0).as<Mpfr>() - start_));
  if (guess_.back() == 0) {
    settings_->find("t_end")->fail(
        "the length of the run is the guess of the period, and must not be zero");
  }
}

void ClosingConditions::move_to(const Mpfr& value) {
  if (std::exchange(value_, value) == value) {
    return;
  }
  if (!problem().varied.empty()) {
    *problem().parameters = {value};
    take_the_guess();
  }
  if (is_driven_) {
    guess_.back() = period_(*problem().parameters).front();
  }
  targets_ = conditions_(*problem().parameters, start_, guess_);
  std::fill(targets_.begin() + static_cast<Index>(kept_), targets_.end(), Mpfr(0));
  if (varies_what_is_held_) {
    targets_.front() = value;
  }
}

ClosingConditions::Values ClosingConditions::residuals(const Values& point) const {
  Values values = conditions_(*problem().parameters, start_, point);
  std::ranges::transform(values, targets_, values.begin(), std::minus());
  return values;
}

ClosingConditions::Values ClosingConditions::gradients(const Values& point) const {
  return gradients_(*problem().parameters, start_, point);
}

ClosingConditions::Values ClosingConditions::field(const Mpfr& t, const Values& z) const {
  return field_(*problem().parameters, t, z);
}

Mpfr ClosingConditions::energy(const Values& z) const {
  return energy_(*problem().parameters, start_, z).front();
}

bool ClosingConditions::is_a_symmetry(const Mpfr& time, const Values& shift) const {
  constexpr int samples = 64;  // A drive may be on for a small part of its period.
  Random random(12);
  int agreements = 0;
  for (int n = 0; n < samples; ++n) {
    Values z(guess_.begin(), guess_.end() - 1);
    std::ranges::for_each(z, [&](Mpfr& x) {
      x += (x == 0 ? Mpfr(1) : abs(x)) * ldexp(random.uniform<Mpfr>(), -2 - n % 8);
    });
    const Mpfr t = start_ + guess_.back() * (n + random.uniform<Mpfr>() / 2) / samples;
    const Values here = field(t, z);
    std::ranges::transform(z, shift, z.begin(), std::plus());
    const Values there = field(t + time, z);
    const auto agree = [](const Mpfr& a, const Mpfr& b) {
      return abs(a - b) <= square(cbrt(epsilon<Mpfr>())) * abs(a);
    };
    if (std::ranges::all_of(here, [](const Mpfr& x) { return isfinite(x); })) {
      if (!std::ranges::equal(here, there, agree)) {
        return false;
      }
      ++agreements;
    }
  }
  return agreements > 0;
}

}  // namespace semiex::detail
