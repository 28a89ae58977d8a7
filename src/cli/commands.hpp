#pragma once

// Each command returns its exit status.

#include "cli/settings.hpp"
#include "semiex/io/problem_source.hpp"

namespace semiex::cli {

int run(const detail::ProblemSource& source, const Settings& settings);
int invariants(const detail::ProblemSource& source, const Settings& settings);
int verify(const detail::ProblemSource& source, const Settings& settings);
int list();

}  // namespace semiex::cli
