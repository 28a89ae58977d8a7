#pragma once

// Reasons to doubt a run, in words.

#include <string>
#include <vector>

#include "semiex/problem/settings.hpp"
#include "semiex/task/run.hpp"

namespace semiex::detail {

std::vector<std::string> warnings_of_error(const RunPlan& plan, const ErrorEstimate& error);

/// One for each declared invariant whose symmetry the time scale lacks.
std::vector<std::string> warnings_of_time_scale(const Settings& settings);

}  // namespace semiex::detail
