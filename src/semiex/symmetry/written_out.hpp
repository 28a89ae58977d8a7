#pragma once

// A problem with everything as a formula, which the built-in systems otherwise lack.

#include <cstdint>
#include <memory>
#include <vector>

#include "semiex/formula/derivative.hpp"
#include "semiex/problem/problem_source.hpp"

namespace semiex::detail {

/// dI/dt along the flow.
struct Rate {
  NodeId total;
  std::vector<NodeId> terms;  ///< ∂I/∂t, and each (∂I/∂zᵢ) fᵢ.
};

struct WrittenOut {
  Graph graph;
  Mechanics mechanics;
  HamiltonianNodes nodes;
  /// In the order of the Problem's own.
  std::vector<NamedFormula> invariants;
  std::vector<NodeId> initial{};  ///< Only from write_out().

  [[nodiscard]] std::uint32_t size() const { return mechanics.size; }

  Rate rate_of(NodeId quantity);
};

WrittenOut write_out(const ProblemSource& source, Graph::Purpose purpose = Graph::Purpose::algebra);

/// Those of its H, even if it is a built-in system. Throws InputError for too many vortices.
std::shared_ptr<HamiltonianRoutines> routines_of(const ProblemSource& source);

/// With the field {z, G}, for a G whose gradient takes every direction as t changes. Its invariants
/// are the Casimirs.
WrittenOut with_a_generic_field(WrittenOut problem);

/// Of its formulas, and so of its field.
WrittenOut in_normal_form(const WrittenOut& problem);

}  // namespace semiex::detail
