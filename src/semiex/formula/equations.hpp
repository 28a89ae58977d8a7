#pragma once

// The equations of motion ż = {z, H} + F as formulas, and the larger systems that are made of them.

#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "semiex/formula/derivative.hpp"
#include "semiex/system/evaluator.hpp"

namespace semiex::detail {

/// All that the equations are made of, besides H. The variables are q₁ … q_d, p₁ … p_d, and then
/// the others.
struct Mechanics {
  using Brackets = std::map<std::pair<std::uint32_t, std::uint32_t>, NodeId>;

  std::uint32_t size;
  std::uint32_t others = 0;
  /// {zᵢ, zⱼ} for i < j, among the others. Those that are left out are zero.
  Brackets brackets{};
  /// By the variable to whose rate each is added.
  std::map<std::uint32_t, NodeId> forces{};

  [[nodiscard]] std::uint32_t pairs() const { return (size - others) / 2; }
  [[nodiscard]] Structure structure() const { return {others, !forces.empty()}; }
  /// The brackets, and then the forces.
  [[nodiscard]] std::vector<NodeId> formulas() const;
  /// With others in their places.
  [[nodiscard]] Mechanics with_formulas(const std::vector<NodeId>& others_formulas) const;
};

struct HamiltonianNodes {
  NodeId energy;
  std::vector<NodeId> field;
  NodeId time_derivative;  ///< dH/dt along an orbit.
  /// The sum of H, the brackets and the forces. It has every kink and feature of the field.
  NodeId as_written;
  std::vector<NodeId> gradient;
  Structure structure;
  /// Whether the field is J∇H. That of a larger system is not.
  bool is_a_symplectic_gradient;
};

/// {z, F}, from the gradient of F.
std::vector<NodeId> brackets_with(Graph& graph, const Mechanics& mechanics,
                                  const std::vector<NodeId>& gradient);

HamiltonianNodes differentiate(Graph& graph, NodeId energy, const Mechanics& mechanics);

/// The Jacobian of a field of n variables, times the variables n … 2n − 1; after a node, up to
/// which a Program is best to compute on demand.
std::pair<NodeId, std::vector<NodeId>> linearise(Graph& graph, const HamiltonianNodes& system);

/// The same system with so many tangent vectors, on the variables of Variational. What they have in
/// common is then computed once.
HamiltonianNodes variational(Graph& graph, const HamiltonianNodes& system, std::uint32_t count);

/// With two more variables: the work that the forces have done, and ∫ ∂H/∂t dt.
HamiltonianNodes with_work(Graph& graph, const HamiltonianNodes& system,
                           const Mechanics& mechanics);

/// With the first runtime parameter as a variable that stays constant, and one more to pair it.
HamiltonianNodes with_a_parameter_as_a_variable(Graph& graph, const HamiltonianNodes& system);

}  // namespace semiex::detail
