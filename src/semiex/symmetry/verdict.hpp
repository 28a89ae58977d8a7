#pragma once

// Is a declared quantity, of any degree, an invariant?

#include <cstdint>
#include <vector>

#include "semiex/symmetry/energy_level.hpp"

namespace semiex::detail {

enum class Standing : std::uint8_t {
  proved,
  cancels,              ///< Its rate is zero at every sample, by an identity that is not known.
  rounds_an_invariant,  ///< Its long decimals are those of a true invariant, rounded.
  within_rounding,  ///< Its rate is as small as its long decimals allow, which hides smaller terms.
  // The rest are no invariants.
  on_one_level,
  unseen,  ///< Its rate has a term that no sample shows, and that is not proved to cancel.
  undefined,
  jumps,  ///< Its rate is zero, but it is not continuous along an orbit.
  changes,
};

struct Verdict {
  Standing standing;
  /// The largest |dI/dt| over the size of its terms; or the largest relative error of a
  /// coefficient; or the relative size of a jump.
  Mpfr defect{0};
  double bound = 0;
  int digits = 0;  ///< Of the samples.
  std::optional<EnergyLevel> level{};

  [[nodiscard]] bool holds() const { return standing < Standing::on_one_level; }
};

/// For each of the problem's invariants.
std::vector<Verdict> judge_invariants(WrittenOut& problem, const Start& start);

}  // namespace semiex::detail
