#pragma once

// Which entry gives each variable its initial value. One for a single variable or a range wins over
// one for a whole family, and an assignment from outside the file wins over both.

#include <cstddef>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "semiex/formula/definitions.hpp"
#include "semiex/problem/problem_source.hpp"

namespace semiex::detail {

/// Throws InputError, with a caret.
class InitialValues {
 public:
  /// Both must outlive this.
  InitialValues(ProblemSource& problem, Expander& expander)
      : problem_(&problem), expander_(&expander), choices_(problem.variables.size()) {}

  void add_from_file(const Definition& entry) { add(entry, false); }
  void assign(const Definition& entry) { add(entry, true); }

  /// By the variable's place in the state, for those that have one.
  std::map<std::size_t, Constant> values();

 private:
  enum class Rank : std::uint8_t { none, family, named, assigned };
  struct Rule {
    Definition entry;
    std::vector<Formula> formulas{};
    Family variables{};
    std::string index{};  // The i of q[i].
    bool is_for_a_family = false;
  };
  struct Choice {
    Rank rank = Rank::none;
    const Rule* rule = nullptr;
    std::int64_t index = 0;
    std::size_t position = 0;  // Among the rule's variables.
  };

  void add(const Definition& entry, bool is_assigned);
  void find_variables(Rule& rule, bool is_assigned);
  Constant value_of(const Choice& choice, const std::string& variable);

  ProblemSource* problem_;
  Expander* expander_;
  std::deque<Rule> rules_;
  std::vector<Choice> choices_;
};

}  // namespace semiex::detail
