#pragma once

// The search for invariants, as `invariants` and `verify` share it.

#include "semiex/problem/problem_source.hpp"
#include "semiex/task/invariants.hpp"

namespace semiex::detail {

/// Whether the problem is small enough to search.
bool is_searchable(const ProblemSource& source);

/// The formulas of a basis, with so many decimals where a coefficient is rounded. Throws InputError
/// if the problem is too large.
InvariantsReport survey(const ProblemSource& source, const Decimal& start, int decimals);

}  // namespace semiex::detail
