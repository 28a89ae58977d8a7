#pragma once

// The search for invariants, around the orbit that the problem's own run takes.

#include <string>
#include <vector>

#include "cli/settings.hpp"
#include "semiex/analysis/neighbourhood.hpp"

namespace semiex::cli {

struct FoundInvariants {
  std::vector<std::string> linear;
  std::vector<std::string> quadratic;
};

/// Whether the problem is small enough to search.
bool is_searchable(const detail::ProblemSource& source);
/// Throws InputError if it is not.
void require_searchable(const detail::ProblemSource& source);

/// The run, as far as it gets in its first 100,000 steps; or the initial state, if the settings
/// give no run. The source must outlive it.
class Survey {
 public:
  Survey(const detail::ProblemSource& source, const Settings& settings);

  /// It has the digits of the present PrecisionScope, and must not outlive the survey.
  [[nodiscard]] detail::Neighbourhood<Mpfr> surroundings() const;

  /// Such as "around the orbit from t = 0 to 100".
  [[nodiscard]] std::string coverage() const;

  /// The formulas of a basis, with so many decimals where no small fraction fits.
  [[nodiscard]] FoundInvariants find_invariants(int decimals) const;

 private:
  const detail::ProblemSource* source_;
  Decimal start_;
  std::vector<detail::OrbitPoint<double>> path_;
  bool is_whole_ = false;
};

}  // namespace semiex::cli
