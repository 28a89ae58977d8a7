#pragma once

// The ledger runs every property that it names, on seeded random cases.

#include "experiments/report/report.hpp"

namespace semiex::experiments {

/// Enters a claim that its properties alone decide: with `verdict` if they all hold.
void enter_by_properties(Report& report, Claim claim, Verdict verdict = Verdict::confirmed);

/// Fails each claim of which a property does not hold, whatever its measurement gave. A claim about
/// time never fails.
void hold_to_properties(Report& report);

/// How many cases that takes for each property.
int witness_count(const Report& report);

}  // namespace semiex::experiments
