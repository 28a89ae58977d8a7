#include "semiex/problem/plot_axes.hpp"

#include <algorithm>
#include <optional>

#include "semiex/formula/expansion.hpp"
#include "semiex/problem/destination.hpp"
#include "semiex/problem/variants.hpp"

namespace semiex::detail {
namespace {

using Plane = std::pair<std::size_t, std::size_t>;

/// Each coordinate with its momentum, and then the first of the other variables with the next two.
/// A lone variable is drawn against t.
std::vector<Plane> planes_of(const ProblemSource& problem) {
  const std::size_t d = problem.mechanics().pairs();
  std::vector<Plane> planes;
  planes.reserve(d + 3);
  for (std::size_t i = 0; i < d; ++i) {
    planes.emplace_back(i, d + i);
  }
  for (std::size_t j = 2 * d + 1; j < std::min(2 * d + 3, problem.variables.size()); ++j) {
    planes.emplace_back(2 * d, j);
  }
  if (problem.variables.size() == 2 * d + 3) {
    planes.emplace_back(2 * d + 1, 2 * d + 2);
  }
  return planes.empty() ? std::vector<Plane>{{1, 0}} : planes;
}

PlotAxes axes_of(const ProblemSource& problem, const Plane& plane) {
  const auto [i, j] = plane;
  const bool is_time = i == problem.variables.size();
  return {{is_time ? "t" : problem.variables[i], problem.variables[j]},
          [plane, is_time](std::span<const double> z, double t) {
            return std::pair(is_time ? t : z[plane.first], z[plane.second]);
          }};
}

PlotAxes::PlaceOfMember places_by(ProblemSource problem, const std::vector<Snippet>& formulas) {
  const std::vector<NodeId> nodes{parse(formulas[0], problem.scope, problem.graph),
                                  parse(formulas[1], problem.scope, problem.graph)};
  return [program = std::make_shared<const Program>(problem.graph, nodes)](
             const RuntimeParameters& parameters) {
    return [both = Interpreter<double>(program, constants_of<double>(*program, parameters))](
               std::span<const double> z, double t) mutable {
      std::array<double, 2> values{};
      both(t, z, values);
      return std::pair(values[0], values[1]);
    };
  };
}

PlotAxes plane_of_formulas(const ProblemSource& problem, const Snippet& text) {
  const std::vector<Snippet> parts = text.split();
  if (parts.size() != 2) {
    text.fail("give two formulas with a comma between them, as in \"mod(theta, 2*pi), p\"");
  }
  return {{parts[0].utf8(), parts[1].utf8()},
          places_by(problem, parts)(*problem.parameters),
          [problem, parts](const std::vector<std::string>& varied) {
            return places_by(with_runtime_parameters(problem, varied), parts);
          }};
}

Plane first_plane_outside(ProblemSource problem, const Snippet& section) {
  std::vector<bool> is_cut(problem.variables.size() + 1);
  const Formula formula(section);
  Expander expander(problem.scope, problem.graph);
  const std::optional<NodeId> condition = expander.expand_condition(formula);
  for (const NodeId id :
       problem.graph.ancestors({condition ? *condition : expander.expand(formula)})) {
    if (problem.graph[id].op == Op::variable) {
      is_cut[problem.graph[id].a] = true;
    }
  }
  const std::vector<Plane> planes = planes_of(problem);
  const auto found = std::ranges::find_if(
      planes, [&](const Plane& plane) { return !is_cut[plane.first] && !is_cut[plane.second]; });
  return found == planes.end() ? planes.front() : *found;
}

}  // namespace

std::vector<PlotAxes> plot_axes(const ProblemSource& problem, const Options& command_line) {
  if (const std::optional<Snippet> text = setting_of(problem, command_line, "axes")) {
    return {plane_of_formulas(problem, *text)};
  }
  if (const std::optional<Snippet> section = setting_of(problem, command_line, "section")) {
    return {axes_of(problem, first_plane_outside(problem, *section))};
  }
  const std::vector<Plane> all = planes_of(problem);
  std::vector<PlotAxes> planes{axes_of(problem, all[0])};
  if (all.size() > 1) {
    planes.push_back(axes_of(problem, all[1]));
  }
  return planes;
}

}  // namespace semiex::detail
