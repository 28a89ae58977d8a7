#pragma once

// Which term of a formula is to blame for a value that is not finite.

#include <span>
#include <string>
#include <vector>

#include "semiex/formula/derivative.hpp"
#include "semiex/formula/formula_function.hpp"

namespace semiex::detail {

class CulpritFinder {
 public:
  /// A value beyond `largest` counts as infinite. The graph and the names must outlive this.
  CulpritFinder(const Graph& graph, const HamiltonianNodes& nodes,
                const std::vector<std::string>& variables, Roomy largest);

  /// A message with a caret; or nothing, if H and its gradient are finite there.
  [[nodiscard]] std::string at(const Roomy& t, std::span<const Roomy> z) const;

  /// The same for the first such place on the straight line of the motion, within this time.
  [[nodiscard]] std::string ahead_of(const Roomy& t, std::span<const Roomy> z,
                                     const Roomy& time) const;

 private:
  using Values = std::vector<Roomy>;

  [[nodiscard]] std::size_t place_of(NodeId id) const;
  [[nodiscard]] Values evaluate(const Roomy& t, std::span<const Roomy> z) const;
  [[nodiscard]] std::string blame(NodeId id, const Values& values) const;
  [[nodiscard]] std::string variables_in(NodeId id) const;

  const Graph* graph_;
  const std::vector<std::string>* variables_;
  std::vector<NodeId> outputs_;  // H, and then f.
  std::vector<NodeId> nodes_;
  Roomy largest_;
};

}  // namespace semiex::detail
