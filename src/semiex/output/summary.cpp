#include "semiex/output/summary.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "semiex/method/validation.hpp"
#include "semiex/output/table.hpp"

namespace semiex::detail {
namespace {

std::string assignments(char letter, const std::vector<InvariantsReport::Invariant>& invariants) {
  std::string text;
  for (std::size_t i = 0; i < invariants.size(); ++i) {
    text += fmt::format("{}{} = \"{}\"\n", letter, i + 1, invariants[i].formula);
  }
  return text;
}

}  // namespace

std::string brief_text(const Reading& value) { return brief(value.as<Digits<30>>()); }
std::string brief_text(const Decimal& value) { return brief(value.as<Digits<30>>()); }

std::string as_text(const RunReport& report) {
  constexpr std::size_t most_shown = 40;
  const RunPlan& plan = report.plan;
  const Work& work = report.work;
  Table table;
  table.rows = {{"problem", plan.problem},
                {"method", describe(plan.scheme)},
                {"precision", plan.precision.name()},
                {"steps", fmt::format("{} of dt = {}", work.steps, plan.dt.text())},
                {"per step", fmt::format("{:.3f} iterations, {:.2f} evaluations",
                                         work.iterations_per_step(), work.evaluations_per_step())},
                {"seconds", fmt::format("{:.3g}", report.seconds)},
                {},
                {"t", report.t.text()}};
  for (std::size_t i = 0; i < std::min(report.state.size(), most_shown); ++i) {
    table.rows.push_back({plan.variables[i], report.state[i].text()});
  }
  if (report.state.size() > most_shown) {
    table.rows.push_back({"...", "--json or --out gives the whole state"});
  }
  table.rows.emplace_back();
  if (report.max_errors.empty()) {
    table.rows.push_back(
        {"max error", "not monitored, as H depends on t; 'semiex verify' measures it"});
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
  table.rows.insert(table.rows.end(), {{}, {"error budget (absolute 2-norms)"}});
  for (const BudgetPart& part : budget_parts) {
    table.rows.push_back({part.label, "", brief_text(report.budget.*part.value)});
  }
  std::string text = fmt::format(
      "{}: {}; {} steps of dt = {} in {}\n\n{}\n", report.problem, describe(report.scheme),
      report.steps.count, report.steps.dt.as<double>(), report.precision.name(), table.aligned());
  for (const std::string& remark : report.remarks) {
    text += remark + '\n';
  }
  return text + fmt::format("{} of {} checks hold.\n",
                            std::ranges::count_if(report.checks, &VerifyReport::Finding::holds),
                            report.checks.size());
}

}  // namespace semiex::detail
