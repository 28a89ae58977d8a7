#include "cli/verify_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "cli/json.hpp"
#include "semiex/io/table.hpp"

namespace semiex::cli {
namespace {

struct BudgetPart {
  const char* key;
  const char* label;
  Decimal ErrorBudget::* value;
};

constexpr std::array<BudgetPart, 6> budget_parts{{
    {"total", "total error of the last state", &ErrorBudget::total},
    {"truncation", "  truncation", &ErrorBudget::truncation},
    {"solver", "  solver", &ErrorBudget::solver},
    {"round_off", "  round-off", &ErrorBudget::round_off},
    {"reference", "uncertainty of the reference", &ErrorBudget::reference},
    {"state", "size of the state", &ErrorBudget::state},
}};

std::string brief_text(const Decimal& value) { return detail::brief(value.as<Digits<30>>()); }

}  // namespace

bool VerifyReport::holds() const { return std::ranges::all_of(lines, &Line::holds); }

void VerifyReport::remark_on_budget() {
  const auto total = budget.total.as<Digits<30>>();
  const auto reference = budget.reference.as<Digits<30>>();
  if (10 * reference > total && reference > budget.round_off.as<Digits<30>>()) {
    remarks.emplace_back(
        "The reference is too uncertain for the total and the truncation error to be trusted.");
  }
  if (100 * total > budget.state.as<Digits<30>>()) {
    remarks.emplace_back(
        "The error is over 1 % of the state. The checks concern structure, and not accuracy.");
  }
}

std::string VerifyReport::text() const {
  detail::Table table{{"check", "verdict", "measured", "bound", ""}};
  for (const Line& line : lines) {
    table.rows.push_back(
        {line.name, line.holds ? "holds" : "FAILS", line.measured, line.bound, line.note});
  }
  table.rows.insert(table.rows.end(), {{}, {"error budget (absolute 2-norms)"}});
  for (const BudgetPart& part : budget_parts) {
    table.rows.push_back({part.label, "", brief_text(budget.*part.value)});
  }
  std::string text = heading + "\n\n" + table.aligned() + "\n";
  for (const std::string& remark : remarks) {
    text += remark + '\n';
  }
  return text + fmt::format("{} of {} checks hold.\n", std::ranges::count_if(lines, &Line::holds),
                            lines.size());
}

std::string VerifyReport::json() const {
  Json document = json_document();
  for (const Line& line : lines) {
    document["checks"].push_back({{"name", line.name},
                                  {"holds", line.holds},
                                  {"measured", line.measured},
                                  {"bound", line.bound},
                                  {"note", line.note}});
  }
  for (const BudgetPart& part : budget_parts) {
    document["error_budget"][part.key] = brief_text(budget.*part.value);
  }
  document["remarks"] = remarks;
  return json_text(document);
}

}  // namespace semiex::cli
