#pragma once

// What more can be told of a run that has failed: the term to blame, and whether any step would do.

#include <string>

#include "semiex/method/integration_error.hpp"
#include "semiex/problem/settings.hpp"

namespace semiex::detail {

/// The term of H that is not finite at the start, on lines of its own; or nothing.
std::string culprit_at_the_start(const Settings& settings);

/// With fixed steps it tries the run again in chosen ones, for at most so many seconds.
IntegrationError explained(const IntegrationError& error, const Settings& settings, double seconds);

}  // namespace semiex::detail
