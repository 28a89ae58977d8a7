#include "semiex/problem/variables.hpp"

#include <fmt/format.h>

#include "semiex/formula/unicode.hpp"

namespace semiex::detail {
namespace {

void add_variable(ProblemSource& problem, const std::string& name) {
  problem.scope.add_variable(
      name, problem.graph.variable(static_cast<std::uint32_t>(problem.variables.size())));
  problem.variables.push_back(name);
}

/// The names that an entry of `coordinates` or `momenta` stands for.
std::vector<std::string> names_of(const Snippet& entry, const Scope& scope,
                                  Definitions& definitions, Expander& expander) {
  if (entry.text.find(U'[') == std::u32string::npos) {
    return {entry.utf8()};
  }
  const Formula head(entry);
  const std::string& stem = head.tree.text;
  if (head.tree.kind != Expression::Kind::element || head.tree.parts.size() != 1) {
    entry.fail("expected a name, or a range of them with one index, such as q[1..N]");
  }
  if (is_digit(static_cast<unsigned char>(stem.back()))) {
    entry.fail("the index is appended to this name, which so cannot end in a digit");
  }
  if (const Symbol* const other = scope.find(stem);
      other != nullptr && other->kind != Symbol::Kind::value) {
    scope.check_new(stem, entry);
  }
  const Expression& range = head.tree.parts.front();
  definitions.resolve_for(head, range);
  const auto [first, last] = expander.bounds(head, range);
  if (first < 0 || last < first || last - first >= std::int64_t{most_degrees_of_freedom}) {
    entry.fail(fmt::format("this range is {}..{}; it must start at 0 or above, and have from 1 to "
                           "the limit of {} entries",
                           first, last, most_degrees_of_freedom),
               range.offset);
  }
  std::vector<std::string> names;
  for (std::int64_t index = first; index <= last; ++index) {
    names.push_back(stem + std::to_string(index));
  }
  return names;
}

void require_within_limit(const TomlValue& list, std::size_t count) {
  if (count == 0 || count > most_degrees_of_freedom) {
    list.text.fail(fmt::format("'{}' has {} entries; it needs from 1 to the limit of {}",
                               list.key.utf8(), count, most_degrees_of_freedom));
  }
}

}  // namespace

std::size_t degrees_of_freedom(const TomlValue& first, std::size_t of_first,
                               const TomlValue& second, std::size_t of_second) {
  require_within_limit(first, of_first);
  if (of_second != of_first) {
    second.text.fail(fmt::format("'{}' has {} entries and '{}' has {}; they must have as many",
                                 first.key.utf8(), of_first, second.key.utf8(), of_second));
  }
  return of_first;
}

void add_numbered_variables(ProblemSource& problem, std::size_t d) {
  for (const std::string& name : numbered_names('q', 'p', static_cast<Index>(d))) {
    add_variable(problem, name);
  }
}

void add_variables(ProblemSource& problem, const TomlValue& coordinates, const TomlValue& momenta,
                   Definitions& definitions, Expander& expander) {
  const auto add_all = [&](const TomlValue& list) {
    const std::size_t before = problem.variables.size();
    for (const TomlValue& entry : list.as_list()) {
      for (const std::string& name :
           names_of(entry.as_text(), problem.scope, definitions, expander)) {
        problem.scope.check_new(name, entry.text, true);
        add_variable(problem, name);
      }
      require_within_limit(list, problem.variables.size() - before);
    }
    return problem.variables.size() - before;
  };
  const std::size_t d = add_all(coordinates);
  degrees_of_freedom(coordinates, d, momenta, add_all(momenta));
}

}  // namespace semiex::detail
