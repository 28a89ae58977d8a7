#pragma once

// The tasks' results as text for a terminal.

#include <array>
#include <string>

#include "semiex/output/catalogue.hpp"
#include "semiex/output/table.hpp"
#include "semiex/task/ensemble.hpp"
#include "semiex/task/invariants.hpp"
#include "semiex/task/method.hpp"
#include "semiex/task/run.hpp"
#include "semiex/task/verify.hpp"

namespace semiex::detail {

std::string as_text(const RunReport& report);
std::string as_text(const EnsembleReport& report);
/// The whole text is TOML, to be pasted into a problem file.
std::string as_text(const InvariantsReport& report);
std::string as_text(const VerifyReport& report);
std::string as_text(const MethodReport& report);
std::string as_text(const Catalogue& sections);

/// A row for each variable and each output, with its error if there are any.
void add_state(const std::vector<std::string>& variables, const std::vector<Decimal>& state,
               const std::vector<Reading>& errors, const std::vector<OutputValue>& outputs,
               bool errors_are_proved, Table& table);

/// Three significant digits.
std::string brief_text(const Reading& value);
std::string brief_text(const Decimal& value);
std::string evidence_text(Evidence evidence);
std::string grounds_text(Grounds evidence);
std::string verdict_text(Regularity verdict);

struct BudgetPart {
  const char* key;
  const char* label;
  Decimal ErrorBudget::* value;
};

inline constexpr std::array<BudgetPart, 6> budget_parts{{
    {"total", "total error of the last state", &ErrorBudget::total},
    {"truncation", "  truncation", &ErrorBudget::truncation},
    {"solver", "  solver", &ErrorBudget::solver},
    {"round_off", "  round-off", &ErrorBudget::round_off},
    {"reference", "uncertainty of the reference", &ErrorBudget::reference},
    {"state", "size of the state", &ErrorBudget::state},
}};

}  // namespace semiex::detail
