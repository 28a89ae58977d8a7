#include "semiex/problem/initial_state.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <ranges>
#include <utility>
#include <vector>

#include "semiex/compiled/instances.hpp"
#include "semiex/formula/point_formulas.hpp"
#include "semiex/numeric/row_space.hpp"

namespace semiex::detail {
namespace {

/// The node of each constant in it, but for the guesses.
std::vector<NodeId*> nodes_in(InitialState& state) {
  std::vector<NodeId*> nodes;
  nodes.reserve(state.values.size());
  for (auto& [place, value] : state.values) {
    nodes.push_back(&value.node);
  }
  for (InitialState::Unknown& unknown : state.unknowns) {
    nodes.push_back(&unknown.condition.node);
    for (NodeId& slope : unknown.slopes) {
      nodes.push_back(&slope);
    }
  }
  for (Constant& divisor : state.divisors) {
    nodes.push_back(&divisor.node);
  }
  return nodes;
}

/// The leaves of the state, and their values.
std::map<NodeId, NodeId> images_of_variables(Graph& graph, const InitialState& state) {
  std::map<NodeId, NodeId> images;
  for (const auto& [place, value] : state.values) {
    images[graph.variable(static_cast<std::uint32_t>(place))] = value.node;
  }
  return images;
}

/// Newton's method, with its steps halved until the next one is shorter (P. Deuflhard, Newton
/// Methods for Nonlinear Problems, 2004).
class StartSolver {
 public:
  explicit StartSolver(const ProblemSource& problem)
      : problem_(&problem), size_(problem.initial.unknowns.size()), equations_(problem.graph, [&] {
          std::vector<NodeId> formulas;
          for (const InitialState::Unknown& unknown : problem.initial.unknowns) {
            formulas.insert(formulas.end(), unknown.slopes.begin(), unknown.slopes.end());
            formulas.push_back(unknown.condition.node);
          }
          return formulas;
        }()) {}

  RuntimeParameters solve(int digits) {
    std::vector<NodeId> guesses;
    guesses.reserve(size_);
    for (const InitialState::Unknown& unknown : problem_->initial.unknowns) {
      guesses.push_back(unknown.guess.node);
    }
    Values x = PointFormulas(problem_->graph, guesses)(*problem_->parameters);
    if (!std::ranges::all_of(x, [](const Mpfr& value) { return isfinite(value); })) {
      problem_->initial.unknowns.front().guess.fail("a guess must be a finite real number");
    }
    const Mpfr tolerance = pow(Mpfr(10), -digits - guard_digits / 2);
    const Values first = x;
    Values rows = equations_(parameters_with(x));
    // At a double root each step gains one bit.
    for (int steps = 200 + 8 * digits; steps > 0; --steps) {
      const std::optional<Values> step = newton_step(rows, rows);
      if (!step) {
        break;
      }
      // A root at zero has no size of its own.
      const auto is_settled = [&](std::size_t k) {
        return abs((*step)[k]) <= tolerance * (abs(x[k]) + tolerance * abs(first[k]));
      };
      if (std::ranges::all_of(std::views::iota(std::size_t{0}, size_), is_settled)) {
        return parameters_with(moved(x, *step, 0));
      }
      if (!advance(x, rows, *step)) {
        break;
      }
    }
    fail(x, rows);
  }

 private:
  using Values = std::vector<Mpfr>;

  [[nodiscard]] RuntimeParameters parameters_with(const Values& x) const {
    RuntimeParameters all = *problem_->parameters;
    all.insert(all.end(), x.begin(), x.end());
    return all;
  }
  [[nodiscard]] const Mpfr& residual(const Values& rows, std::size_t k) const {
    return rows[k * (size_ + 1) + size_];
  }

  static Values moved(Values x, const Values& step, int halvings) {
    for (std::size_t k = 0; k < x.size(); ++k) {
      x[k] += ldexp(step[k], -halvings);
    }
    return x;
  }
  static Mpfr length_of(const Values& step) {
    Mpfr sum = 0;
    std::ranges::for_each(step, [&sum](const Mpfr& x) { sum += abs(x); });
    return sum;
  }

  /// −J⁻¹G, with J from the first rows and G from the second. It is in the null space of (J G).
  [[nodiscard]] std::optional<Values> newton_step(const Values& of_slopes,
                                                  const Values& of_residuals) const {
    const auto n = static_cast<Index>(size_);
    if (std::ranges::all_of(std::views::iota(std::size_t{0}, size_),
                            [&](std::size_t k) { return residual(of_residuals, k) == 0; })) {
      return Values(size_, Mpfr(0));
    }
    RowSpace<Mpfr> space(n + 1, Mpfr(0));
    for (Index k = 0; k < n; ++k) {
      Vector<Mpfr> row(n + 1);
      std::copy_n(of_slopes.begin() + k * (n + 1), n, row.data());
      row[n] = residual(of_residuals, k);
      if (!all_finite(row)) {
        return std::nullopt;
      }
      const Vector<Mpfr> rest = space.reduced(row);
      const Mpfr* const pivot = std::ranges::max_element(rest.data(), rest.data() + n, {},
                                                         [](const Mpfr& x) { return abs(x); });
      if (*pivot == 0) {
        return std::nullopt;
      }
      space.add_reduced(rest, pivot - rest.data());
    }
    const Vector<Mpfr> solution = space.null_space().front();
    return Values(solution.data(), solution.data() + n);
  }

  bool advance(Values& x, Values& rows, const Values& step) const {
    constexpr int most_halvings = 60;
    for (int halvings = 0; halvings < most_halvings; ++halvings) {
      Values next = moved(x, step, halvings);
      Values there = equations_(parameters_with(next));
      if (const auto following = newton_step(rows, there);
          following && length_of(*following) < length_of(step)) {
        x = std::move(next);
        rows = std::move(there);
        return true;
      }
    }
    return false;
  }

  [[noreturn]] void fail(const Values& x, const Values& rows) const {
    std::size_t worst = 0;
    for (std::size_t k = 1; k < size_; ++k) {
      worst = abs(residual(rows, k)) <= abs(residual(rows, worst)) ? worst : k;
    }
    const InitialState::Unknown& unknown = problem_->initial.unknowns[worst];
    unknown.condition.fail(
        fmt::format("no value of {0} was found that makes this zero: from the guess it gets to "
                    "{1}, at {0} = {2}; there may be none, or it takes another guess",
                    unknown.name, brief(residual(rows, worst)), brief(x[worst])));
  }

  const ProblemSource* problem_;
  std::size_t size_;
  PointFormulas equations_;  // For each condition, its slopes and then itself.
};

}  // namespace

InitialState InitialState::substituted(Graph& graph, const std::map<NodeId, NodeId>& images) const {
  InitialState changed = *this;
  const std::vector<NodeId*> places = nodes_in(changed);
  std::vector<NodeId> nodes(places.size());
  std::ranges::transform(places, nodes.begin(), [](const NodeId* place) { return *place; });
  for (std::size_t k = 0; const NodeId id : graph.substituted(nodes, images)) {
    *places[k++] = id;
  }
  return changed;
}

void set_initial_state(ProblemSource& problem,
                       const std::map<std::size_t, VariableRules::Given>& given,
                       const LegendreTransform* lagrangian) {
  Graph& graph = problem.graph;
  const std::size_t d = problem.mechanics().pairs();
  const auto leaf_of_unknown = [&](std::size_t k) {
    return graph.runtime_parameter(
        static_cast<std::uint32_t>(problem.varied.size() + problem.later_values + k));
  };
  InitialState state;
  std::map<std::size_t, NodeId> velocities;
  for (const auto& [place, entry] : given) {
    Constant value = entry.guess.value_or(entry.value);
    problem.require_constant(value);
    if (entry.guess) {
      state.unknowns.push_back({entry.name, entry.value, value});
      value.node = leaf_of_unknown(state.unknowns.size() - 1);
    }
    if (entry.is_a_velocity) {
      velocities[place - d] = value.node;
    }
    state.values.emplace(place, value);
  }
  if (lagrangian != nullptr) {
    const std::map<NodeId, NodeId> as_given = images_of_variables(graph, state);
    const auto [all, divisors] = velocities.empty() ? LegendreTransform::Solution{}
                                                    : lagrangian->velocities_given(velocities);
    for (const auto& [i, velocity] : velocities) {
      state.values.at(d + i).node =
          graph.substituted({lagrangian->momentum(i, all)}, as_given).front();
    }
    state.divisors = lagrangian->solution().divisors;
    state.divisors.insert(state.divisors.end(), divisors.begin(), divisors.end());
  }
  if (!state.unknowns.empty() || lagrangian != nullptr) {
    state = state.substituted(graph, images_of_variables(graph, state));
  }
  for (InitialState::Unknown& unknown : state.unknowns) {
    for (std::size_t k = 0; k < state.unknowns.size(); ++k) {
      unknown.slopes.push_back(derivative(graph, unknown.condition.node, leaf_of_unknown(k)));
    }
  }
  problem.initial = state;
  if (std::ranges::any_of(nodes_in(state),
                          [&graph](const NodeId* id) { return graph[*id].uses_time; })) {
    problem.initial_at_any_time = state;
    problem.start_at(problem.settings.contains("t_start") ? problem.settings.at("t_start")
                                                          : Snippet::of("the start", "0"));
  }
}

void ProblemSource::start_at(const Snippet& time) {
  if (initial_at_any_time) {
    initial = initial_at_any_time->substituted(graph, {{graph.time(), constant(time).node}});
  }
}

RuntimeParameters ProblemSource::parameters_at_the_start(int digits) const {
  if (initial.unknowns.empty() && initial.divisors.empty()) {
    return *parameters;
  }
  const ThreadDigits guarded(digits + guard_digits);
  for (const Constant& divisor : initial.divisors) {
    const auto is_open = [&](NodeId id) {
      return graph[id].op == Op::parameter && graph[id].a >= parameters->size();
    };
    if (written_degree(graph, divisor.node, is_open) == 0 &&
        PointFormulas(graph, {divisor.node})(*parameters).front() == 0) {
      divisor.fail(
          "the mass matrix d²L/dv² is singular at the initial state, as at the centre of polar "
          "coordinates");
    }
  }

  return initial.unknowns.empty() ? *parameters : StartSolver(*this).solve(digits);
}

}  // namespace semiex::detail
