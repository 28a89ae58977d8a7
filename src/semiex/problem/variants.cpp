#include "semiex/problem/variants.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <string_view>
#include <utility>

#include "semiex/problem/assignments.hpp"

namespace semiex::detail {
namespace {

using Variant = std::shared_ptr<const ProblemSource>;

/// It keeps no hold on the variants, of which it is to be one.
Variant read_variant(const ProblemRecipe& recipe) {
  ProblemSource variant = read_problem(recipe);
  variant.variants = nullptr;
  return std::make_shared<const ProblemSource>(std::move(variant));
}

ProblemSource adopted(ProblemSource variant, const ProblemSource& parent,
                      RuntimeParameters values) {
  variant.parameters = std::make_shared<RuntimeParameters>(std::move(values));
  variant.methods = parent.methods;
  variant.variants = parent.variants;
  return variant;
}

enum class Open : std::uint8_t { all_numbers, all_but_whole_numbers };

bool may_be_open(std::string_view text, Open open) {
  return is_an_ordinary_number(text) &&
         (open == Open::all_numbers || text.find_first_of(".eE") != std::string_view::npos);
}

/// With a runtime parameter for a value that is a number, or for each number of a list.
std::string with_open_numbers(const std::string& assignment, Open open, RuntimeParameters& values) {
  const std::size_t equals = assignment.find('=');
  if (equals == std::string::npos || assignment.find('(', equals) != std::string::npos) {
    return assignment;
  }
  std::string opened = assignment.substr(0, equals + 1);
  for (std::size_t at = equals + 1; at < assignment.size();) {
    const std::size_t begin = std::min(assignment.find_first_not_of("[], ", at), assignment.size());
    const std::size_t end = std::min(assignment.find_first_of("[],", begin), assignment.size());
    const std::string entry = assignment.substr(begin, end - begin);
    opened += assignment.substr(at, begin - at);
    if (may_be_open(entry, open)) {
      values.emplace_back(entry);
      opened += fmt::format("later_value[{}]", values.size());
    } else {
      opened += entry;
    }
    at = end;
  }
  return opened;
}

/// A known exponent becomes products, and a known condition picks its branch.
bool takes_its_shape_from_a_value(const ProblemSource& problem) {
  const Graph& graph = problem.graph;
  for (NodeId id = 0; id < graph.size(); ++id) {
    const Node& node = graph[id];
    if (((node.op == Op::power || has_an_order(node.op)) && graph[node.b].uses_parameter) ||
        (is_step_function(node.op) && node.is_constant() && node.uses_parameter)) {
      return true;
    }
  }
  return problem.has_varied_circulations();
}

}  // namespace

ProblemSource with_runtime_parameters(const ProblemSource& problem,
                                      const std::vector<std::string>& names) {
  const Variant variant = problem.variants->get({problem.assignments, names}, [&] {
    ProblemRecipe recipe = problem.recipe();
    recipe.varied = names;
    return read_variant(recipe);
  });
  return adopted(*variant, problem, {});
}

std::optional<ProblemSource> with_later_values(const ProblemSource& problem,
                                               const Assignments& assignments) {
  // A whole number may be a size or an index.
  for (const Open open : {Open::all_numbers, Open::all_but_whole_numbers}) {
    RuntimeParameters values;
    Assignments opened;
    for (const std::string& assignment : assignments) {
      opened.push_back(with_open_numbers(assignment, open, values));
    }
    const Variant variant = problem.variants->get({opened, {}}, [&]() -> Variant {
      ProblemRecipe recipe = problem.recipe();
      recipe.assignments = opened;
      recipe.later_values = static_cast<std::uint32_t>(values.size());
      try {
        const Variant read = read_variant(recipe);
        return takes_its_shape_from_a_value(*read) ? nullptr : read;
      } catch (const InputError&) {
        return nullptr;
      }
    });
    if (variant) {
      return adopted(*variant, problem, std::move(values));
    }
  }
  return std::nullopt;
}

ProblemSource with_assignments(const ProblemSource& problem, const Assignments& assignments) {
  ProblemRecipe recipe = problem.recipe();
  recipe.assignments = assignments;
  recipe.later_values = 0;
  return adopted(read_problem(recipe), problem, {});
}

}  // namespace semiex::detail
