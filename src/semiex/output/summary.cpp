#include "semiex/output/summary.hpp"

#include <fmt/format.h>

#include <algorithm>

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

std::string value_text(const RunReport& report, std::size_t i, std::size_t width) {
  if (!report.error) {
    return report.state[i].text();
  }
  const std::string& error = report.error->state_error[i].text();
  return fmt::format("{:<{}}  {}", report.state[i].text(), width,
                     error == "inf" ? "(error unknown)" : "± " + error);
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

std::string brief_text(const Reading& value) { return brief(value.as<Digits<30>>()); }
std::string brief_text(const Decimal& value) { return brief(value.as<Digits<30>>()); }

std::string evidence_text(Evidence evidence) {
  return evidence == Evidence::exact ? "exact" : "numerical";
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
  std::size_t width = 0;
  for (const Decimal& value : report.state) {
    width = std::max(width, value.text().size());
  }
  for (std::size_t i = 0; i < std::min(report.state.size(), most_shown); ++i) {
    table.rows.push_back({plan.variables[i], value_text(report, i, width)});
  }
  if (report.state.size() > most_shown) {
    table.rows.push_back({"...", "--json or --out gives the whole state"});
  }
  table.rows.emplace_back();
  if (report.digits) {
    table.rows.push_back(
        {"digits", fmt::format("{}, confirmed by a second run", report.digits->confirmed)});
  }
  if (report.error && report.error->reliable_until) {
    table.rows.push_back(
        {"reliable until", fmt::format("t = {:.6g}", *report.error->reliable_until)});
  }
  if (report.max_errors.empty()) {
    table.rows.push_back({"max error of H", "not monitored, as H depends on t"});
  }
  for (const RunReport::MaxError& error : report.max_errors) {
    table.rows.push_back(
        {"max error of " + error.name,
         brief_text(error.value) + (error.is_relative ? " (relative)" : " (absolute)")});
  }
  return table.aligned();
}

std::string as_text(const InvariantsReport& report) {
  return fmt::format(
      "# {} linear and {} quadratic, not counting products of the linear ones.\n# {}\n"
      "[invariants]\n{}{}",
      report.linear.size(), report.quadratic.size(), report.note, assignments('L', report.linear),
      assignments('Q', report.quadratic));
}

std::string as_text(const VerifyReport& report) {
  Table table{{"check", "verdict", "measured", "bound", ""}};
  for (const VerifyReport::Finding& check : report.checks) {
    table.rows.push_back({check.name, check.holds ? "holds" : "FAILS", brief_text(check.measured),
                          brief_text(check.bound), check.note});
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
  return text + fmt::format("{} of {} checks hold.\n",
                            std::ranges::count_if(report.checks, &VerifyReport::Finding::holds),
                            report.checks.size());
}

}  // namespace semiex::detail
