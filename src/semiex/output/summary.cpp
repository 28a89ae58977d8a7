#include "semiex/output/summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "semiex/method/validation.hpp"
#include "semiex/output/table.hpp"

namespace semiex::detail {
namespace {

constexpr std::size_t most_shown = 40;

std::string steps_text(const RunReport& report) {
  const std::int64_t steps = report.work.steps;
  if (report.plan.stepping == Stepping::fixed) {
    return fmt::format("{} of dt = {}", steps, report.dt.text());
  }
  return fmt::format("{}, {}, of mean dt = {}", steps,
                     report.plan.stepping == Stepping::chosen ? "chosen" : "by the time scale",
                     brief_text(report.dt));
}

void add_state(const RunReport& report, Table& table) {
  const bool is_proved = report.certificate && report.certificate->holds;
  detail::add_state(report.plan.variables, report.state,
                    report.error ? report.error->state_error : std::vector<Reading>{},
                    report.outputs, is_proved, table);
}

std::string derivatives_text(const RunReport& report) {
  const std::vector<std::string>& variables = report.plan.variables;
  constexpr std::size_t most_columns = 12;
  std::vector<RunReport::Derivative> columns = report.jacobian;
  columns.erase(columns.begin() + static_cast<Index>(std::min(columns.size(), most_columns)),
                columns.end());
  columns.insert(columns.end(), report.sensitivities.begin(), report.sensitivities.end());
  if (columns.empty()) {
    return "";
  }
  Table table{{"derivative of"}, std::vector<Row>(std::min(variables.size(), most_shown) + 1)};
  for (std::size_t i = 0; i + 1 < table.rows.size(); ++i) {
    table.rows[i] = {variables[i]};
  }
  table.rows.back() = {"largest error"};
  for (const auto& [by, values, errors] : columns) {
    table.heading.push_back("by " + by);
    for (std::size_t i = 0; i + 1 < table.rows.size(); ++i) {
      table.rows[i].push_back(values[i].text());
    }
    table.rows.back().push_back(
        errors.empty() ? "not checked"
                       : std::ranges::max(errors, {}, &Reading::as<ExtendedRange>).text());
  }
  const bool is_whole = variables.size() <= most_shown && report.jacobian.size() <= most_columns;
  return "\n" + table.aligned() + (is_whole ? "" : "--json gives all\n");
}

void add_trust(const RunReport& report, Table& table) {
  const std::optional<Certificate>& certificate = report.certificate;
  const bool is_proved = certificate && certificate->holds;
  if (is_proved && certificate->stop_bracket) {
    table.rows.push_back(
        {"true stop", fmt::format("between t = {} and {}", certificate->stop_bracket->first.text(),
                                  certificate->stop_bracket->second.text())});
  }
  if (report.digits) {
    const char* const grounds = is_proved ? "certified" : "confirmed by a second run";
    table.rows.push_back(
        {"digits", report.digits->confirmed == 0
                       ? "none is known"
                       : fmt::format("{}, {}", report.digits->confirmed, grounds)});
  } else if (is_proved) {
    table.rows.push_back({"errors", "certified: each ± is a proved bound"});
  }
  if (certificate && !is_proved) {
    table.rows.push_back({"no proof", fmt::format("it ends at t = {}: {}",
                                                  certificate->until.text(), certificate->reason)});
  }
}

/// With few digits, since they converge only like 1/t.
void add_indicators(const RunReport::Chaos& chaos, Table& table) {
  for (std::size_t k = 0; k < std::min(chaos.lyapunov.size(), most_shown); ++k) {
    table.rows.push_back({fmt::format("Lyapunov {}", k + 1), brief_text(chaos.lyapunov[k])});
  }
  if (chaos.lyapunov.size() > most_shown) {
    table.rows.push_back({"...", "--json gives all"});
  }
  table.rows.insert(table.rows.end(),
                    {{"MEGNO", brief_text(chaos.megno)}, {"SALI", brief_text(chaos.sali)}});
  if (chaos.fli) {
    table.rows.push_back({"FLI", brief_text(*chaos.fli)});
  }
}

std::string verdict_in_words(const RunReport::Chaos& chaos) {
  if (chaos.verdict == Regularity::chaotic) {
    return fmt::format("The orbit looks chaotic: {}, by a factor e in a time of about {}.",
                       chaos.reason,
                       brief(ExtendedRange(1 / chaos.lyapunov.front().as<ExtendedRange>())));
  }
  return fmt::format("The orbit {}: {}.",
                     chaos.verdict == Regularity::regular ? "looks regular" : "is undecided",
                     chaos.reason);
}

Table by_variable(const VerifyReport& report) {
  Table table{{"variable", "size", "error", "truncation", "solver", "round-off"}};
  for (std::size_t i = 0; i < std::min(report.variables.size(), most_shown); ++i) {
    const ErrorBudget& of = report.budgets.of_variable[i];
    table.rows.push_back({report.variables[i], brief_text(of.state), brief_text(of.total),
                          brief_text(of.truncation), brief_text(of.solver),
                          brief_text(of.round_off)});
  }
  if (report.variables.size() > most_shown) {
    table.rows.push_back({"...", "--json gives all"});
  }
  return table;
}

std::string assignments(char letter, const std::vector<InvariantsReport::Invariant>& invariants) {
  std::string text;
  for (std::size_t i = 0; i < invariants.size(); ++i) {
    text += fmt::format("{}{} = \"{}\"  # {}\n", letter, i + 1, invariants[i].formula,
                        evidence_text(invariants[i].evidence));
  }
  return text;
}

}  // namespace

void add_state(const std::vector<std::string>& variables, const std::vector<Decimal>& state,
               const std::vector<Reading>& errors, const std::vector<OutputValue>& outputs,
               bool errors_are_proved, Table& table) {
  std::size_t width = 0;
  std::ranges::for_each(state,
                        [&width](const Decimal& x) { width = std::max(width, x.text().size()); });
  std::ranges::for_each(
      outputs, [&width](const OutputValue& x) { width = std::max(width, x.value.text().size()); });
  const auto add = [&](const std::string& name, const std::string& value,
                       const std::optional<Reading>& error, const char* remark) {
    table.rows.push_back(
        {name, !error ? value
                      : fmt::format("{:<{}}  {}", value, width,
                                    error->text() == "inf" ? "(error unknown)"
                                                           : "± " + error->text() + remark)});
  };
  for (std::size_t i = 0; i < std::min(state.size(), most_shown); ++i) {
    add(variables[i] == "t" ? "t (variable)" : variables[i], state[i].text(),
        errors.empty() ? std::nullopt : std::optional(errors[i]), "");
  }
  for (const OutputValue& output : std::span(outputs).first(std::min(outputs.size(), most_shown))) {
    add(output.name, output.value.text(), output.error, errors_are_proved ? " (estimated)" : "");
  }
  if (std::max(state.size(), outputs.size()) > most_shown) {
    table.rows.push_back({"...", "--json or --out gives the whole state"});
  }
}

std::string brief_text(const Reading& value) { return brief(value.as<Digits<30>>()); }
std::string brief_text(const Decimal& value) { return brief(value.as<Digits<30>>()); }

std::string evidence_text(Evidence evidence) {
  return evidence == Evidence::exact ? "exact" : "numerical";
}

std::string verdict_text(Regularity verdict) {
  constexpr std::array words{"regular", "chaotic", "undecided"};
  return words.at(static_cast<std::size_t>(verdict));
}

std::string as_text(const RunReport& report) {
  const RunPlan& plan = report.plan;
  const Work& work = report.work;
  Table table;
  table.rows = {{"problem", plan.problem},
                {"method", describe(plan.scheme)},
                {"precision", plan.precision.name()},
                {"steps", steps_text(report)},
                {"per step", fmt::format("{:.3f} iterations, {:.2f} evaluations",
                                         work.iterations_per_step(), work.evaluations_per_step())},
                {"seconds", fmt::format("{:.3g}", report.seconds)},
                {},
                {"t", report.t.text()}};
  if (report.chaos) {
    add_indicators(*report.chaos, table);
  } else {
    add_state(report, table);
  }
  table.rows.emplace_back();
  if (plan.has_a_section) {
    table.rows.push_back({"crossings", std::to_string(report.crossings)});
  }
  if (plan.has_a_stop) {
    const bool has_a_choice = plan.stops.size() != 1 || report.stopped_by != plan.stops.front();
    const std::string yes = has_a_choice ? "yes, by " + report.stopped_by.value_or("") : "yes";
    table.rows.push_back({"stopped", report.stopped ? yes : "no, it ran to the end"});
  }
  add_trust(report, table);
  if (report.error && report.error->reliable_until) {
    table.rows.push_back(
        {"reliable until", fmt::format("t = {:.6g}", *report.error->reliable_until)});
  }
  if (const auto& balance = report.energy_balance) {
    table.rows.push_back({"change of H", balance->change_of_energy.text()});
    table.rows.push_back({"work of forces", balance->work_of_forces.text()});
    if (plan.depends_on_time) {
      table.rows.push_back({"work of drive", balance->work_of_drive.text()});
    }
  }
  if (report.max_errors.empty()) {
    table.rows.push_back({"max error of H", plan.has_forces ? "not monitored, as there are forces"
                                                            : "not monitored, as H depends on t"});
  }
  for (const RunReport::MaxError& error : report.max_errors) {
    table.rows.push_back(
        {"max error of " + error.name,
         brief_text(error.value) + (error.is_relative ? " (relative)" : " (absolute)")});
  }
  return table.aligned() + derivatives_text(report) +
         (report.chaos ? "\n" + verdict_in_words(*report.chaos) + "\n" : "");
}

std::string as_text(const EnsembleReport& report) {
  const RunPlan& plan = report.plan.run;
  Table table;
  table.rows = {{"problem", plan.problem},
                {"method", describe(plan.scheme)},
                {"precision", plan.precision.name()},
                {"members", fmt::format("{}: {} ok, {} stopped, {} failed", report.plan.members,
                                        report.ok, report.stopped, report.failed)}};
  if (plan.has_a_section) {
    table.rows.push_back({"crossings", std::to_string(report.crossings)});
  }
  table.rows.push_back({"seconds", fmt::format("{:.3g}", report.seconds)});
  return table.aligned();
}

std::string as_text(const InvariantsReport& report) {
  return fmt::format(
      "# {} linear and {} quadratic, not counting products of the linear ones.\n# {}\n"
      "[invariants]\n{}{}{}",
      report.linear.size(), report.quadratic.size(), report.note, assignments('L', report.linear),
      assignments('Q', report.quadratic),
      report.casimirs.empty() ? ""
                              : "# Casimirs, which the brackets keep whatever H is:\n" +
                                    assignments('C', report.casimirs));
}

std::string as_text(const VerifyReport& report) {
  Table table{{"check", "verdict", "measured", "bound", ""}};
  for (const VerifyReport::Finding& check : report.checks) {
    const char* const unless_it_fails = check.is_conclusive ? "holds" : "undecided";
    table.rows.push_back({check.name, check.holds ? unless_it_fails : "FAILS",
                          brief_text(check.measured), brief_text(check.bound), check.note});
  }
  table.rows.insert(table.rows.end(),
                    {{},
                     {"error budget (absolute 2-norms)", "", "", "",
                      "of the whole run, against " + report.budgets.shadows.name()}});
  for (const BudgetPart& part : budget_parts) {
    table.rows.push_back({part.label, "", brief_text(report.budgets.of_state.*part.value)});
  }
  std::string text =
      fmt::format("{}: {}; {} steps of dt = {} in {}\n\n{}\n{}\n", report.problem,
                  describe(report.scheme), report.steps.count, report.steps.dt.as<double>(),
                  report.precision.name(), table.aligned(), by_variable(report).aligned());
  for (const std::string& remark : report.remarks) {
    text += remark + '\n';
  }
  using Finding = VerifyReport::Finding;
  const auto undecided = std::ranges::count(report.checks, false, &Finding::is_conclusive);
  return text +
         fmt::format("{} of {} checks hold{}.\n",
                     std::ranges::count_if(report.checks, &Finding::holds) - undecided,
                     report.checks.size(),
                     undecided > 0 ? fmt::format(", and {} could not be decided", undecided) : "");
}

std::string as_text(const Catalogue& sections) {
  Table table;
  for (const auto& [title, entries] : sections) {
    table.rows.push_back({title});
    for (const auto& [name, description] : entries) {
      table.rows.push_back({"  " + name, description});
    }
    table.rows.emplace_back();
  }
  table.rows.pop_back();
  return table.aligned();
}

}  // namespace semiex::detail
