#pragma once

#include <string>
#include <vector>

#include "cli/settings.hpp"

namespace semiex::cli {

struct FoundInvariants {
  std::vector<std::string> linear;
  std::vector<std::string> quadratic;
};

/// The formulas of a basis, with so many decimals where no small fraction fits.
FoundInvariants find_invariants(const detail::ProblemSource& source, const Settings& settings,
                                int decimals);

}  // namespace semiex::cli
