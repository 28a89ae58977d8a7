#pragma once

#include "report.hpp"

namespace semiex::experiments {

/// Runs each of the claim's properties on seeded random cases, and enters it with what was found:
/// with `verdict` if they all hold.
void enter_by_properties(Report& report, Claim claim, Verdict verdict = Verdict::confirmed);

/// How many cases that takes for each property.
int witness_count(const Report& report);

}  // namespace semiex::experiments
