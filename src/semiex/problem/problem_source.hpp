#pragma once

// A problem as its file or its built-in name states it, before a precision is chosen.

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "semiex/formula/formula_system.hpp"
#include "semiex/formula/scope.hpp"
#include "semiex/numeric/memo.hpp"
#include "semiex/problem/builtin.hpp"
#include "semiex/problem/method_file.hpp"
#include "semiex/problem/options.hpp"
#include "semiex/problem/toml_document.hpp"
#include "semiex/system/problem.hpp"

namespace semiex::detail {

inline constexpr std::size_t most_degrees_of_freedom = 100'000;
inline constexpr std::size_t most_kept_variants = 64;

/// A formula that depends on neither the state nor the time, with its text for errors.
struct Constant {
  NodeId node;
  std::shared_ptr<const Snippet> text;
  std::string context{};  ///< Such as the value of an index.

  [[noreturn]] void fail(const std::string& message) const { text->fail(context + message); }
};

struct FormulaDynamics {
  /// Adds the derivatives of H to the graph.
  FormulaDynamics(Graph& graph, NodeId energy, Mechanics its_mechanics, bool counts_work)
      : mechanics(std::move(its_mechanics)),
        nodes(differentiate(graph, energy, mechanics)),
        routines(std::make_shared<HamiltonianRoutines>(graph, nodes)) {
    if (counts_work) {
      Graph larger = graph;
      HamiltonianNodes whole = with_work(larger, nodes, mechanics);
      routines_with_work =
          std::make_shared<HamiltonianRoutines>(std::move(larger), std::move(whole));
    }
  }

  Mechanics mechanics;
  HamiltonianNodes nodes;
  std::shared_ptr<HamiltonianRoutines> routines;
  std::shared_ptr<HamiltonianRoutines> routines_with_work;
};

struct NlsDynamics {
  std::vector<Constant> initial;
};

struct VortexDynamics {
  std::vector<Constant> circulations;
  std::vector<Constant> x;
  std::vector<Constant> y;
};

struct NamedFormula {
  std::string name;
  NodeId node;
};

/// A column of a run.
struct Output {
  std::string name;
  NodeId node;
  bool is_a_velocity = false;
};

/// The start of an orbit, as constants.
struct InitialState {
  /// The k-th is the runtime parameter that follows those which are varied.
  struct Unknown {
    std::string name;
    Constant condition;  ///< It is zero at the start.
    Constant guess;
    std::vector<NodeId> slopes{};  ///< Of the condition, by each unknown.
  };

  /// By their places in the state. For a family or a built-in, only those that were assigned.
  std::map<std::size_t, Constant> values;
  std::vector<Unknown> unknowns;
  /// One is zero if the mass matrix is singular there.
  std::vector<Constant> divisors;

  /// With these in place of their leaves.
  [[nodiscard]] InitialState substituted(Graph& graph,
                                         const std::map<NodeId, NodeId>& images) const;
};

/// The texts of options, by their keys in [run].
using SettingTexts = std::map<std::string, Snippet>;

/// Method files that have been read already, by what the options call them.
using MethodFiles = std::map<std::string, MethodFile>;

/// All that a problem is read from.
struct ProblemRecipe {
  std::string name{};
  std::optional<std::string> text{};  ///< None for a built-in.
  Assignments assignments{};
  /// The parameters and initial values that become runtime parameters.
  std::vector<std::string> varied{};
  /// The assignments may use so many runtime parameters, later_value[1] and on. They follow those
  /// that are varied.
  std::uint32_t later_values = 0;
};

struct ProblemSource {
  std::string name;
  std::vector<std::string> variables;  ///< The coordinates, the momenta, and then any others.
  std::variant<Builtin, FormulaDynamics, NlsDynamics, VortexDynamics> dynamics;
  InitialState initial;
  /// The same with t in it, if it depends on the time of the start.
  std::optional<InitialState> initial_at_any_time{};
  std::vector<Output> outputs;     ///< The velocities of a Lagrangian, and then those of [outputs].
  std::vector<std::string> notes;  ///< On what the reader could not prove.
  std::vector<NamedFormula> invariants;  ///< Besides those that a family or a built-in brings.
  SettingTexts settings;
  std::shared_ptr<const VariableGroups> groups;
  Graph graph;
  Scope scope;
  std::shared_ptr<const Source> file;  ///< Null for a built-in.
  Assignments assignments;
  std::vector<std::string> varied;  // These two are as in ProblemRecipe.
  std::uint32_t later_values = 0;
  /// The values that those have just now. A copy shares them.
  std::shared_ptr<RuntimeParameters> parameters = std::make_shared<RuntimeParameters>();
  MethodFiles methods{};

  /// Routines besides those of a formula's own dynamics.
  enum class Derived : std::uint8_t { formula_of_a_built_in, parameter_as_a_variable };
  using DerivedRoutines = Memo<Derived, std::shared_ptr<HamiltonianRoutines>>;
  using Variants =
      Memo<std::pair<Assignments, std::vector<std::string>>, std::shared_ptr<const ProblemSource>>;
  // A copy shares these. The variants are those of problem/variants.hpp.
  std::shared_ptr<DerivedRoutines> derived = std::make_shared<DerivedRoutines>();
  std::shared_ptr<Variants> variants = std::make_shared<Variants>(most_kept_variants);

  [[nodiscard]] ProblemRecipe recipe() const;
  [[nodiscard]] Mechanics mechanics() const;
  /// Whether its formula would take its shape from the values of runtime parameters.
  [[nodiscard]] bool has_varied_circulations() const;
  /// Makes them once, unless it has.
  [[nodiscard]] std::shared_ptr<HamiltonianRoutines> routines_for(
      Derived kind, const std::function<std::shared_ptr<HamiltonianRoutines>()>& make) const {
    return has_varied_circulations() ? make() : derived->get(kind, make);
  }
  /// Puts this time into `initial`.
  void start_at(const Snippet& time);
  /// Those that are varied, and then the unknowns of the start, to so many digits. Throws
  /// InputError if there is no such start.
  [[nodiscard]] RuntimeParameters parameters_at_the_start(int digits) const;

  /// Parses a formula in the problem's parameters. Throws InputError if it is not constant.
  Constant constant(const Snippet& formula);
  void require_constant(const Constant& value) const;

  // Both are in problem_instance.hpp, and throw InputError if a value is not finite.
  template <Real T>
  [[nodiscard]] Vector<T> evaluate(const std::vector<Constant>& constants) const;

  template <Real T>
  [[nodiscard]] Problem<T> instantiate(Execution execution = Execution::interpreted) const;
};

/// Throws InputError, with the file, the line, a caret and the likely fix.
ProblemSource read_problem(const TomlValue& document, const Assignments& assignments = {});

ProblemSource read_problem(const ProblemRecipe& recipe);

/// A built-in by its name, or else a file by its path.
ProblemSource load_problem(const std::string& name, const Assignments& assignments = {});

}  // namespace semiex::detail
