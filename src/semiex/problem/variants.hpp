#pragma once

// One problem with some of its values left open, as runtime parameters. Each such variant is read,
// and compiled, only once for a problem and all that is made from it.

#include <optional>
#include <string>
#include <vector>

#include "semiex/problem/problem_source.hpp"

namespace semiex::detail {

/// With a runtime parameter for each of these names, which the caller must give a value.
ProblemSource with_runtime_parameters(const ProblemSource& problem,
                                      const std::vector<std::string>& names);

/// With these assignments instead of its own, whose numbers become runtime parameters. Nothing if
/// the formulas take their shape from such a number, or if the assignments are not valid.
std::optional<ProblemSource> with_later_values(const ProblemSource& problem,
                                               const Assignments& assignments);

/// With these assignments instead of its own, read anew. Throws InputError.
ProblemSource with_assignments(const ProblemSource& problem, const Assignments& assignments);

}  // namespace semiex::detail
