#pragma once

// A quantity whose rate is (H − E) times something is constant on the level H = E alone, as
// Carter's constant is when written for light.

#include <optional>

#include "semiex/symmetry/probe.hpp"

namespace semiex::detail {

/// Numbers that are pasted with 17 digits are within this of the true ones.
inline constexpr double rounding_bound = 1e-15;

struct EnergyLevel {
  Mpfr energy;
  Mpfr at_start;
  /// Whether the two agree but for the rounding of the start.
  bool holds_the_start;
};

/// A level on which dI/dt, the probe's first result, vanishes at every site; if one is found.
std::optional<EnergyLevel> level_where_constant(WrittenOut& problem, Probe& of_rate);

}  // namespace semiex::detail
