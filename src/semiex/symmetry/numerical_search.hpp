#pragma once

// The equations {I, H} = 0 in floating point, for what the exact search cannot give: irrational
// coefficients, and invariants that need an identity which it does not know.

#include <vector>

#include "semiex/symmetry/basis.hpp"
#include "semiex/symmetry/probe.hpp"

namespace semiex::detail {

/// A basis, in reduced echelon form, of the polynomials in these columns whose brackets vanish at
/// all sites. The probe's results are the vector field. The cost is cubic in the columns.
std::vector<SparseRow> solve_numerically(Probe& probe, const Monomials& monomials,
                                         const Columns& columns);

/// The same if there are known to be so many, from the first site alone and mostly in double. None
/// if that does not suffice.
std::vector<SparseRow> solve_quickly(Probe& probe, const Monomials& monomials,
                                     const Columns& columns, Index count);

/// A quick look in double: the columns that the near-invariants mostly consist of. If there are
/// none, there is no invariant in these columns.
Columns suspect_columns(const Probe& probe, const Monomials& monomials, const Columns& columns);

}  // namespace semiex::detail
