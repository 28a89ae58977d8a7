#pragma once

// Declares a problem's variables. Each function throws InputError, with a caret.

#include <cstddef>

#include "semiex/formula/definitions.hpp"
#include "semiex/problem/problem_source.hpp"

namespace semiex::detail {

/// From two lists that must have one entry for each, and have so many.
std::size_t degrees_of_freedom(const TomlValue& first, std::size_t of_first,
                               const TomlValue& second, std::size_t of_second);

/// q1 … qd, p1 … pd.
void add_numbered_variables(ProblemSource& problem, std::size_t d);

/// From lists of names, and of ranges such as q[1..N].
void add_variables(ProblemSource& problem, const TomlValue& coordinates, const TomlValue& momenta,
                   Definitions& definitions, Expander& expander);

}  // namespace semiex::detail
