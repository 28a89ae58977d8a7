#pragma once

// A rate of zero says nothing of a jump: if(t < 5, 1, 2) has one, and is no invariant. But sign(L)
// is one, since no orbit crosses L = 0.

#include <optional>

#include "semiex/symmetry/probe.hpp"

namespace semiex::detail {

/// The relative size of a jump of the quantity on a surface that orbits cross, if one is found.
std::optional<Mpfr> jump_along_the_flow(WrittenOut& problem, const Start& start, NodeId quantity);

}  // namespace semiex::detail
