// Reads the keys of a problem file.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "semiex/formula/definitions.hpp"
#include "semiex/formula/derivative.hpp"
#include "semiex/formula/unicode.hpp"
#include "semiex/problem/problem_source.hpp"

namespace semiex::detail {
namespace {

void add_variable(ProblemSource& problem, const std::string& name) {
  problem.names[name] =
      problem.graph.variable(static_cast<std::uint32_t>(problem.variables.size()));
  problem.variables.push_back(name);
}

/// q1 … qd, p1 … pd.
void add_numbered_variables(ProblemSource& problem, std::size_t d) {
  for (const std::string& name : numbered_names('q', 'p', static_cast<Index>(d))) {
    add_variable(problem, name);
  }
}

class ProblemReader {
 public:
  explicit ProblemReader(const TomlValue& document) : document_(&document) {
    problem_.name = document.text.source->name;
  }

  ProblemSource read() && {
    check_format();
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
    read_invariants();
    read_settings();
    return std::move(problem_);
  }

 private:
  void check_format() const {
    const TomlValue* const format = document_->find("format");
    if (format != nullptr && format->as_text().text != U"1") {
      format->text.fail("this version of semiex reads format 1; a newer one may read this file");
    }
  }

  void allow_keys(std::vector<std::string> keys) const {
    keys.insert(keys.end(), {"parameters", "definitions", "invariants", "run", "system", "format"});
    document_->allow_only(keys);
  }

  [[nodiscard]] const TomlValue& required(const std::string& key, std::string_view example) const {
    if (const TomlValue* const value = document_->find(key)) {
      return *value;
    }
    for (const TomlValue& table : document_->items) {
      if (const TomlValue* const astray = table.find(key); astray != nullptr && key.size() > 1) {
        astray->key.fail(fmt::format("'{}' is inside [{}]; move it above the first table", key,
                                     table.key.utf8()));
      }
    }
    document_->text.fail(fmt::format("'{}' is missing; add, for example, {}", key, example));
  }

  [[nodiscard]] const std::vector<TomlValue>& optional_table(std::string_view key) const {
    static const std::vector<TomlValue> none;
    const TomlValue* const table = document_->find(key);
    return table == nullptr ? none : table->as_table();
  }

  /// The number of degrees of freedom, from two lists with one entry for each.
  static std::size_t common_length(const TomlValue& first, const TomlValue& second) {
    const std::size_t d = first.as_list().size();
    if (d == 0 || d > most_degrees_of_freedom) {
      first.text.fail(fmt::format("'{}' has {} entries; it needs from 1 to the limit of {}",
                                  first.key.utf8(), d, most_degrees_of_freedom));
    }
    if (second.as_list().size() != d) {
      second.text.fail(fmt::format("'{}' has {} entries and '{}' has {}; they must have as many",
                                   first.key.utf8(), d, second.key.utf8(), second.items.size()));
    }
    return d;
  }

  void read_definitions() {
    std::vector<Definition> definitions;
    for (const std::string_view table : {"parameters", "definitions"}) {
      for (const TomlValue& entry : optional_table(table)) {
        definitions.push_back({entry.key, entry.as_text()});
      }
    }
    define_all(definitions, problem_.names, problem_.graph);
    for (const TomlValue& entry : optional_table("parameters")) {
      if (!problem_.graph[problem_.names.at(entry.key.utf8())].is_constant()) {
        entry.text.fail("a parameter cannot depend on the state or on t; move it to [definitions]");
      }
    }
  }

  void append_constants(const TomlValue& list, std::vector<Constant>& constants) {
    for (const TomlValue& item : list.as_list()) {
      constants.push_back(problem_.constant(item.as_text()));
    }
  }

  void read_formula_system() {
    allow_keys({"coordinates", "momenta", "hamiltonian", "initial"});
    const TomlValue& coordinates = required("coordinates", R"(coordinates = ["q"])");
    const TomlValue& momenta = required("momenta", R"(momenta = ["p"])");
    const TomlValue& hamiltonian = required("hamiltonian", R"(hamiltonian = "p^2/2 + q^4")");
    const std::size_t d = common_length(coordinates, momenta);
    for (const TomlValue* const list : {&coordinates, &momenta}) {
      for (const TomlValue& name : list->items) {
        check_new_name(name.as_text(), problem_.names);
        add_variable(problem_, name.text.utf8());
      }
    }
    read_definitions();
    const NodeId energy = parse(hamiltonian.as_text(), problem_.names, problem_.graph);
    FormulaDynamics dynamics(problem_.graph, energy, static_cast<std::uint32_t>(d));
    dynamics.initial = read_initial();
    problem_.dynamics = std::move(dynamics);
  }

  std::vector<Constant> read_initial() {
    const TomlValue& table =
        required("initial", "a table [initial] with a value for each variable");
    std::map<std::string, const TomlValue*> entries;
    for (const std::string& variable : problem_.variables) {
      entries[variable] = nullptr;
    }
    for (const TomlValue& entry : table.as_table()) {
      const std::string name = entry.key.utf8();
      if (!entries.contains(name)) {
        entry.key.fail(quoted_briefly(name) + " is neither a coordinate nor a momentum" +
                       suggestion(name, problem_.variables));
      }
      entries[name] = &entry;
    }
    std::vector<Constant> initial;
    for (const std::string& variable : problem_.variables) {
      if (entries[variable] == nullptr) {
        table.key.fail(
            fmt::format("the initial value of '{0}' is missing; add a line {0} = 0", variable));
      }
      initial.push_back(problem_.constant(entries[variable]->as_text()));
    }
    return initial;
  }

  void read_nls() {
    allow_keys({"q", "p"});
    const TomlValue& q = required("q", "q = [3, 0.01]");
    const TomlValue& p = required("p", "p = [1, 0]");
    add_numbered_variables(problem_, common_length(q, p));
    read_definitions();
    NlsDynamics chain;
    append_constants(q, chain.initial);
    append_constants(p, chain.initial);
    problem_.dynamics = std::move(chain);
  }

  void read_vortices() {
    allow_keys({"circulations", "positions"});
    const TomlValue& circulations = required("circulations", "circulations = [1, -2]");
    const TomlValue& positions = required("positions", "positions = [[0, 0], [1, 0]]");
    add_numbered_variables(problem_, common_length(circulations, positions));
    read_definitions();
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
      if (name == "H") {
        entry.key.fail("the energy H is always monitored; choose another name");
      }
      // A spreadsheet would run such a column heading as a formula.
      if (name.empty() || name.find_first_of("=+-@# ") == 0 ||
          std::ranges::any_of(entry.key.text, is_control)) {
        entry.key.fail("an invariant's name must be on one line, and start with a letter or digit");
      }
      problem_.invariants.push_back(
          {entry.key.verbatim, parse(entry.as_text(), problem_.names, problem_.graph)});
    }
  }

  void read_settings() {
    if (const TomlValue* const table = document_->find("run")) {
      table->allow_only(setting_keys());
      for (const TomlValue& entry : table->items) {
        problem_.settings.emplace(entry.key.utf8(), setting_text(entry));
      }
    }
  }

  /// A list of times becomes what the command line would give.
  static Snippet setting_text(const TomlValue& entry) {
    if (entry.key.text != U"at" || entry.kind != TomlValue::Kind::list) {
      return entry.as_text();
    }
    Snippet joined = entry.text;
    for (const TomlValue& item : entry.items) {
      joined.text += (joined.text.empty() ? U"" : U", ") + item.as_text().text;
    }
    ++joined.begin;
    return joined;
  }

  const TomlValue* document_;
  ProblemSource problem_;
};

ProblemSource builtin_source(const BuiltinEntry& entry) {
  ProblemSource problem;
  problem.name = entry.name;
  problem.dynamics = entry.id;
  add_numbered_variables(problem, entry.degrees_of_freedom);
  problem.settings = {{"dt", Snippet::of("the default dt", entry.dt)},
                      {"t_end", Snippet::of("the default t_end", entry.t_end)},
                      {"omega", Snippet::of("the default omega", entry.omega)}};
  return problem;
}

}  // namespace

Constant ProblemSource::constant(const Snippet& formula) {
  const NodeId node = parse(formula, names, graph);
  if (!graph[node].is_constant()) {
    formula.fail("this value cannot depend on the state or on t; use numbers and [parameters]");
  }
  return {node, formula};
}

const std::vector<std::string>& setting_keys() {
  static const std::vector<std::string> keys{
      "method",     "order",    "composition", "solver",  "as_published", "dt",
      "t_start",    "t_end",    "steps",       "tol",     "omega",        "precision",
      "every",      "out",      "plot",        "json",    "accuracy",     "digits",
      "time_scale", "interval", "at",          "no_check"};
  return keys;
}

ProblemSource read_problem(const TomlValue& document) { return ProblemReader(document).read(); }

ProblemSource load_problem(const std::string& name) {
  std::error_code ignored;
  const bool exists = std::filesystem::exists(name, ignored);
  std::vector<std::string> known;
  for (const BuiltinEntry& entry : builtins) {
    if (entry.name == (exists ? name : as_keyword(name))) {
      return builtin_source(entry);
    }
    known.emplace_back(entry.name);
  }
  if (!exists) {
    throw InputError(fmt::format("'{}' is neither a file nor a built-in problem ({}){}", name,
                                 fmt::join(known, ", "), suggestion(name, known)));
  }
  return read_problem(read_toml(name));
}

}  // namespace semiex::detail
