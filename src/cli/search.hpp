#pragma once

// The search for invariants, around the orbit that the problem's own run takes.

#include <string>
#include <vector>

#include "cli/settings.hpp"
#include "semiex/analysis/neighbourhood.hpp"

namespace semiex::cli {

/// The surroundings of the run, as far as it gets in its first 100,000 steps; or of the initial
/// state, if the settings give no run. It has the digits of the present PrecisionScope.
detail::Neighbourhood<Mpfr> surroundings(const detail::ProblemSource& source,
                                         const Settings& settings);

struct FoundInvariants {
  std::vector<std::string> linear;
  std::vector<std::string> quadratic;
};

/// The formulas of a basis, with so many decimals where no small fraction fits.
FoundInvariants find_invariants(const detail::ProblemSource& source, const Settings& settings,
                                int decimals);

}  // namespace semiex::cli
