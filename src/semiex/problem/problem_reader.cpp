// Reads the keys of a problem file.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <span>
#include <utility>

#include "semiex/formula/definitions.hpp"
#include "semiex/formula/derivative.hpp"
#include "semiex/formula/unicode.hpp"
#include "semiex/problem/assignments.hpp"
#include "semiex/problem/formula_reader.hpp"
#include "semiex/problem/initial_state.hpp"
#include "semiex/problem/option_table.hpp"
#include "semiex/problem/problem_source.hpp"
#include "semiex/problem/variables.hpp"

namespace semiex::detail {
namespace {

constexpr const char* what_initial_gives = "initial value of";

/// Notes what is given from outside the file, and returns that as assignments.
std::vector<Snippet> take_over(ProblemSource& problem, const ProblemRecipe& recipe) {
  const std::vector<std::string>& varied = problem.varied = recipe.varied;
  problem.assignments = recipe.assignments;
  problem.later_values = recipe.later_values;
  for (std::uint32_t k = 0; k < varied.size() + recipe.later_values; ++k) {
    Symbol& parameters =
        problem.scope.symbols[k < varied.size() ? "each_members_value" : "later_value"];
    parameters.kind = Symbol::Kind::list;
    parameters.nodes.push_back(problem.graph.runtime_parameter(k));
  }
  std::vector<Snippet> all;
  for (const std::string& text : recipe.assignments) {
    all.push_back(Snippet::of("--set", text));
  }
  std::multimap<std::size_t, Snippet> by_length;  // So that q1 and m[2] win over q, q[1..3] and m.
  for (std::uint32_t k = 0; k < varied.size(); ++k) {
    const std::string& name = varied[k];
    by_length.emplace(
        name.find("..") == std::string::npos ? name.size() : name.find('['),
        Snippet::of("the ensemble", fmt::format("{}=each_members_value[{}]", name, k + 1)));
  }
  for (auto& [length, assignment] : by_length) {
    all.push_back(std::move(assignment));
  }
  return all;
}

class ProblemReader {
 public:
  ProblemReader(const TomlValue& document, const ProblemRecipe& recipe)
      : document_(&document),
        given_(take_over(problem_, recipe)),
        expander_(problem_.scope, problem_.graph) {
    problem_.file = document.text.source;
    problem_.name = problem_.file->name;
  }

  ProblemSource read() && {
    require_format_1(*document_);
    for (const char* const key : {"runge_kutta", "splitting"}) {
      if (const TomlValue* const astray = document_->find(key)) {
        astray->key.fail("this is a method file; give it to --method, or to 'semiex method'");
      }
    }
    const TomlValue* const family = document_->find("system");
    if (family == nullptr) {
      read_formula_system();
    } else if (family->as_text().keyword() == "vortices") {
      read_vortices();
    } else if (family->as_text().keyword() == "nls") {
      read_nls();
    } else {
      family->text.fail("unknown system; it is \"vortices\" or \"nls\", or left out for a formula");
    }
    if (const TomlValue* const table = document_->find("outputs")) {
      read_outputs(*table, problem_, expander_);
    }
    if (formulas_) {
      formulas_->finish();
    }
    const std::map<std::size_t, VariableRules::Given> start = read_initial();
    read_invariants();
    read_settings();
    set_initial_state(problem_, start, formulas_ ? formulas_->lagrangian() : nullptr);
    problem_.groups = std::make_shared<const VariableGroups>(
        std::ssize(problem_.variables), problem_.variables, problem_.mechanics().others);
    require_assigned_entries_used(problem_.scope);
    return std::move(problem_);
  }

 private:
  void allow_keys(std::vector<std::string> keys) const {
    keys.insert(keys.end(), {"parameters", "definitions", "vectors", "outputs", "invariants", "run",
                             "system", "format"});
    document_->allow_only(keys);
  }

  [[nodiscard]] const std::vector<TomlValue>& optional_table(std::string_view key) const {
    static const std::vector<TomlValue> none;
    const TomlValue* const table = document_->find(key);
    return table == nullptr ? none : table->as_table();
  }

  /// The number of degrees of freedom, from two lists with one entry for each.
  static std::size_t common_length(const TomlValue& first, const TomlValue& second) {
    return degrees_of_freedom(first, first.as_list().size(), second, second.as_list().size());
  }

  /// Those of [run], and then those that were given.
  [[nodiscard]] std::vector<Snippet> assignments() const {
    std::vector<Snippet> all;
    const TomlValue* const run = document_->find("run");
    if (const TomlValue* const set = run == nullptr ? nullptr : run->find("set")) {
      for (const TomlValue& item :
           set->kind == TomlValue::Kind::list ? std::span(set->items) : std::span(set, 1)) {
        all.push_back(item.as_text());
      }
    }
    all.insert(all.end(), given_.begin(), given_.end());
    return all;
  }

  /// One with an index, such as "r[i]", is a formula in it.
  static Definition vector_of(const TomlValue& entry) {
    Definition vector = definition_of(entry);
    if (vector.is_list && vector.columns == 0 && stem_of(entry.key) != entry.key.utf8()) {
      std::vector<std::string> components(vector.formulas.size());
      std::ranges::transform(vector.formulas, components.begin(), &Snippet::utf8);
      return {entry.key,
              {Snippet::of("the vector " + entry.key.utf8(),
                           fmt::format("({})", fmt::join(components, ", ")))}};
    }
    return vector;
  }

  Definitions announce_definitions() {
    std::vector<Definition> definitions;
    for (const std::string_view table : {"parameters", "definitions"}) {
      for (const TomlValue& entry : optional_table(table)) {
        definitions.push_back(definition_of(entry));
        definitions.back().is_parameter = table == "parameters";
      }
    }
    assigned_values_ = assign_parameters(definitions, assignments());
    // After the assignments, to which a vector of variables is an initial value.
    std::vector<Definition> vectors;
    std::ranges::transform(optional_table("vectors"), std::back_inserter(vectors), vector_of);
    definitions.insert(definitions.begin(), vectors.begin(), vectors.end());
    return {definitions, problem_.scope, problem_.graph, expander_};
  }

  void append_constants(const TomlValue& list, std::vector<Constant>& constants) {
    for (const TomlValue& item : list.as_list()) {
      constants.push_back(problem_.constant(item.as_text()));
    }
  }

  void read_formula_system() {
    allow_keys(keys_of_a_formula_system());
    FormulaReader& reader = formulas_.emplace(*document_, problem_, expander_);
    Definitions definitions = announce_definitions();
    reader.read_system(definitions);
  }

  static Definition initial_value_of(const TomlValue& entry) {
    if (entry.kind != TomlValue::Kind::table) {
      return definition_of(entry);
    }
    entry.allow_only({"solve", "guess"});
    if (entry.items.size() != 2 || entry.find("solve")->as_text().split(U'=').size() > 1) {
      entry.key.fail(
          R"(a value that is solved for is written { solve = "H - 1", guess = 1 }, with the formula that is to be zero)");
    }
    return {.key = entry.key,
            .formulas = {entry.find("solve")->as_text()},
            .guess = entry.find("guess")->as_text()};
  }

  /// A family has its own, and takes only what is assigned.
  std::map<std::size_t, VariableRules::Given> read_initial() {
    VariableRules rules(problem_, expander_, what_initial_gives);
    const TomlValue* const table =
        formulas_
            ? &document_->required("initial", "a table [initial] with a value for each variable")
            : nullptr;
    for (const TomlValue& entry : optional_table("initial")) {
      rules.add_from_file(initial_value_of(entry));
    }
    for (const Definition& entry : assigned_values_) {
      rules.assign(entry);
    }
    std::map<std::size_t, VariableRules::Given> given = rules.values();
    const std::size_t d = problem_.mechanics().pairs();
    for (std::size_t i = 0; table != nullptr && i < problem_.variables.size(); ++i) {
      if (!given.contains(i)) {
        const bool has_a_velocity =
            formulas_ && formulas_->lagrangian() != nullptr && i >= d && i < 2 * d;
        table->key.fail(
            fmt::format("the initial value of '{0}' is missing; add a line {0} = 0",
                        has_a_velocity ? problem_.outputs[i - d].name : problem_.variables[i]));
      }
    }
    return given;
  }

  void read_nls() {
    allow_keys({"q", "p"});
    const TomlValue& q = document_->required("q", "q = [3, 0.01]");
    const TomlValue& p = document_->required("p", "p = [1, 0]");
    add_numbered_variables(problem_, common_length(q, p));
    announce_definitions().resolve_all();
    NlsDynamics chain;
    append_constants(q, chain.initial);
    append_constants(p, chain.initial);
    problem_.dynamics = std::move(chain);
  }

  void read_vortices() {
    allow_keys({"circulations", "positions"});
    const TomlValue& circulations = document_->required("circulations", "circulations = [1, -2]");
    const TomlValue& positions = document_->required("positions", "positions = [[0, 0], [1, 0]]");
    add_numbered_variables(problem_, common_length(circulations, positions));
    announce_definitions().resolve_all();
    VortexDynamics vortices;
    append_constants(circulations, vortices.circulations);
    for (const TomlValue& position : positions.items) {
      if (position.kind != TomlValue::Kind::list || position.items.size() != 2) {
        position.text.fail("a position is a pair [x, y], with a point in decimals");
      }
      vortices.x.push_back(problem_.constant(position.items[0].as_text()));
      vortices.y.push_back(problem_.constant(position.items[1].as_text()));
    }
    problem_.dynamics = std::move(vortices);
  }

  void read_invariants() {
    for (const TomlValue& entry : optional_table("invariants")) {
      const std::string name = entry.key.utf8();
      if (name == "energy_balance" && problem_.mechanics().structure().is_forced) {
        entry.key.fail("the balance of energy is always monitored; choose another name");
      }
      if (name == "H") {
        entry.key.fail("the energy H is always monitored; choose another name");
      }
      // A spreadsheet would run such a column heading as a formula.
      if (name.empty() || name.find_first_of("=+-@# ") == 0 ||
          std::ranges::any_of(entry.key.text, is_control)) {
        entry.key.fail("an invariant's name must be on one line, and start with a letter or digit");
      }
      problem_.invariants.push_back(
          {entry.key.verbatim, expander_.expand(Formula(entry.as_text()))});
    }
  }

  void read_settings() {
    if (const TomlValue* const table = document_->find("run")) {
      std::vector<std::string> keys = option_keys();
      keys.emplace_back("set");
      table->allow_only(keys);
      for (const TomlValue& entry : table->items) {
        if (entry.key.text != U"set") {
          problem_.settings.emplace(entry.key.utf8(), setting_text(entry));
        }
      }
    }
  }

  /// A list becomes what the command line would give.
  static Snippet setting_text(const TomlValue& entry) {
    if (find_option(entry.key.utf8())->count == OptionRecord::Count::one ||
        entry.kind != TomlValue::Kind::list) {
      return entry.as_text();
    }
    Snippet joined = entry.text;
    for (const TomlValue& item : entry.items) {
      joined.text += (joined.text.empty() ? U"" : U", ") + item.as_text().text;
      joined.verbatim += (joined.verbatim.empty() ? "" : ", ") + item.as_text().verbatim;
    }
    ++joined.begin;
    return joined;
  }

  const TomlValue* document_;
  ProblemSource problem_;
  std::vector<Snippet> given_;
  Expander expander_;
  std::vector<Definition> assigned_values_;
  std::optional<FormulaReader> formulas_;
};

ProblemSource builtin_source(const BuiltinEntry& entry, const ProblemRecipe& recipe) {
  ProblemSource problem;
  problem.name = entry.name;
  problem.dynamics = entry.id;
  add_numbered_variables(problem, entry.degrees_of_freedom);
  problem.settings = {{"dt", Snippet::of("the default dt", entry.dt)},
                      {"t_end", Snippet::of("the default t_end", entry.t_end)},
                      {"omega", Snippet::of("the default omega", entry.omega)}};
  Expander expander(problem.scope, problem.graph);
  VariableRules values(problem, expander, what_initial_gives);
  for (const Snippet& text : take_over(problem, recipe)) {
    values.assign(definition_of(text));
  }
  set_initial_state(problem, values.values(), nullptr);
  return problem;
}

}  // namespace

Constant ProblemSource::constant(const Snippet& formula) {
  const Formula read(formula);
  Constant value{Expander(scope, graph).expand(read), read.text};
  require_constant(value);
  return value;
}

void ProblemSource::require_constant(const Constant& value) const {
  if (!graph[value.node].is_constant()) {
    value.text->fail("this value cannot depend on the state or on t; use numbers and [parameters]");
  }
}

Mechanics ProblemSource::mechanics() const {
  const auto* const formula = std::get_if<FormulaDynamics>(&dynamics);
  return formula != nullptr ? formula->mechanics
                            : Mechanics{static_cast<std::uint32_t>(variables.size())};
}

ProblemSource read_problem(const TomlValue& document, const Assignments& assignments) {
  return ProblemReader(document, {.assignments = assignments}).read();
}

ProblemSource read_problem(const ProblemRecipe& recipe) {
  return recipe.text ? ProblemReader(parse_toml(recipe.name, *recipe.text), recipe).read()
                     : builtin_source(
                           *std::ranges::find(builtins, recipe.name, &BuiltinEntry::name), recipe);
}

ProblemRecipe ProblemSource::recipe() const {
  return {name, file ? std::optional(to_utf8(file->text)) : std::nullopt, assignments, varied,
          later_values};
}

bool ProblemSource::has_varied_circulations() const {
  const auto* const vortices = std::get_if<VortexDynamics>(&dynamics);
  return vortices != nullptr &&
         std::ranges::any_of(vortices->circulations, [this](const Constant& constant) {
           return graph[constant.node].uses_parameter;
         });
}

ProblemSource load_problem(const std::string& name, const Assignments& assignments) {
  std::error_code ignored;
  const bool exists = std::filesystem::exists(name, ignored);
  std::vector<std::string> known;
  for (const BuiltinEntry& entry : builtins) {
    if (entry.name == (exists ? name : as_keyword(name))) {
      return builtin_source(entry, {.assignments = assignments});
    }
    known.emplace_back(entry.name);
  }
  if (!exists) {
    throw InputError(fmt::format("'{}' is neither a file nor a built-in problem ({}){}", name,
                                 fmt::join(known, ", "), suggestion(name, known)));
  }
  return read_problem(read_toml(name), assignments);
}

}  // namespace semiex::detail
