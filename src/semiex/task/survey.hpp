#pragma once

// The search for invariants, around the orbit that the problem's own run takes.

#include <string>
#include <vector>

#include "semiex/analysis/neighbourhood.hpp"
#include "semiex/problem/settings.hpp"
#include "semiex/task/invariants.hpp"

namespace semiex::detail {

/// Whether the problem is small enough to search.
bool is_searchable(const ProblemSource& source);
/// Throws InputError if it is not.
void require_searchable(const ProblemSource& source);

/// The run, as far as it gets in its first 100,000 steps; or the initial state, if the settings
/// give no run. Their problem must outlive it.
class Survey {
 public:
  explicit Survey(const Settings& settings);

  /// It has the digits of the present PrecisionScope, and must not outlive the survey.
  [[nodiscard]] Neighbourhood<Mpfr> surroundings() const;

  /// Such as "around the orbit from t = 0 to 100".
  [[nodiscard]] std::string coverage() const;

  /// The formulas of a basis, with so many decimals where no small fraction fits.
  [[nodiscard]] InvariantsReport find_invariants(int decimals) const;

 private:
  void follow_chosen(const ChosenSteps& steps, std::int64_t most_steps);

  const ProblemSource* source_;
  Decimal start_;
  std::vector<OrbitPoint<double>> path_;
  bool is_whole_ = false;
};

}  // namespace semiex::detail
