#include "semiex/problem/initial_values.hpp"

#include <fmt/format.h>

namespace semiex::detail {

void InitialValues::add(const Definition& entry, bool is_assigned) {
  Rule& rule = rules_.emplace_back(Rule{entry});
  find_variables(rule, is_assigned);
  for (const Snippet& text : entry.formulas) {
    rule.formulas.emplace_back(text);
  }
  const Rank of_file = rule.is_for_a_family ? Rank::family : Rank::named;
  const Rank rank = is_assigned ? Rank::assigned : of_file;
  for (std::size_t position = 0; const auto& [index, node] : rule.variables) {
    const std::size_t variable = problem_->graph[node].a;
    Choice& choice = choices_[variable];
    if (choice.rank == rank && !is_assigned) {
      entry.key.fail(fmt::format("the initial value of '{}' is defined twice; remove one",
                                 problem_->variables[variable]));
    }
    if (choice.rank <= rank) {
      choice = {rank, &rule, index, position};
    }
    ++position;
  }
}

void InitialValues::find_variables(Rule& rule, bool is_assigned) {
  const Scope& scope = problem_->scope;
  const Snippet& key = rule.entry.key;
  const std::string stem = stem_of(key);
  const bool is_plain = stem == key.utf8();
  const Symbol* const symbol = scope.find(stem);
  if (is_plain && symbol != nullptr && symbol->kind == Symbol::Kind::value &&
      problem_->graph[symbol->nodes.front()].op == Op::variable &&
      problem_->variables[problem_->graph[symbol->nodes.front()].a] == stem) {
    if (rule.entry.is_list) {
      key.fail("expected a number, or a formula in quotes; a list is for indexed variables");
    }
    rule.variables = {{0, symbol->nodes.front()}};
    return;
  }
  const Family* const family = scope.find_family(stem);
  if (family == nullptr) {
    key.fail(
        quoted_briefly(key.utf8()) +
        (is_assigned
             ? " is neither a parameter nor a variable" + suggestion(stem, scope.names())
             : " is neither a coordinate nor a momentum" + suggestion(stem, problem_->variables)));
  }
  const Formula head(key);
  if (!is_plain && (head.tree.kind != Expression::Kind::element || head.tree.parts.size() != 1)) {
    key.fail(fmt::format(R"(expected {0}, "{0}[i]", "{0}[3]" or "{0}[1..3]")", stem));
  }
  const Expression& part = is_plain ? head.tree : head.tree.parts.front();
  const bool is_name = part.kind == Expression::Kind::name;
  rule.is_for_a_family = is_plain || (is_name && scope.find(part.text) == nullptr);
  if (!is_plain && (rule.is_for_a_family || part.kind == Expression::Kind::range)) {
    rule.index = part.text;
  }
  if (rule.is_for_a_family) {
    rule.variables = *family;
    return;
  }
  const auto [first, last] = expander_->bounds(head, part);
  for (std::int64_t index = first; index <= last; ++index) {
    if (!family->contains(index)) {
      key.fail(out_of_range(stem, index, *family), part.offset);
    }
    rule.variables[index] = family->at(index);
  }
}

std::map<std::size_t, Constant> InitialValues::values() {
  std::map<std::size_t, Constant> found;
  for (std::size_t i = 0; i < choices_.size(); ++i) {
    if (choices_[i].rule != nullptr) {
      found.emplace(i, value_of(choices_[i], problem_->variables[i]));
    }
  }
  return found;
}

Constant InitialValues::value_of(const Choice& choice, const std::string& variable) {
  const Rule& rule = *choice.rule;
  const Definition& entry = rule.entry;
  if (entry.is_list && (entry.columns > 0 || rule.formulas.size() != rule.variables.size())) {
    entry.key.fail(fmt::format("this list has {} entries for {} variables; they must have as many",
                               rule.formulas.size() / std::max<std::size_t>(entry.columns, 1),
                               rule.variables.size()));
  }
  const Formula& formula = rule.formulas[entry.is_list ? choice.position : 0];
  if (rule.index.empty()) {
    return problem_->constant(expander_->expand(formula), formula);
  }
  Constant value =
      problem_->constant(expander_->expand(formula, rule.index, choice.index), formula);
  value.context = fmt::format("at {} = {}, for {}: ", rule.index, choice.index, variable);
  return value;
}

}  // namespace semiex::detail
