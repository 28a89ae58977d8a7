#pragma once

// A step sees f only at its stages, so a narrow pulse or bump can lie between them unseen. But such
// a feature comes from a function whose argument, which is smooth and is seen, passes a place that
// the formula tells: exp(−u²) peaks where −u² does. So the arguments are watched.

#include <optional>
#include <vector>

#include "semiex/formula/formula_function.hpp"
#include "semiex/system/evaluator.hpp"

namespace semiex::detail {

/// Appends what is to be watched in a formula: the kinds, and the arguments.
void find_watches(Graph& graph, NodeId formula, std::vector<Watch>& watches,
                  std::vector<NodeId>& arguments);

/// For each kink and jump of a formula, a value that changes its sign there; and the same for each
/// pole of those values.
std::vector<NodeId> find_switches(Graph& graph, NodeId formula);

class Lookout {
 public:
  /// The routines must outlive this.
  Lookout(HamiltonianRoutines& routines, Execution execution, const Slots& slots);

  void compile() { arguments_.compile(); }

  /// Whether an argument passes such a place too quickly for the points of the step to show it.
  bool sees_a_feature_within(const RoughStep& step);

 private:
  const std::vector<Watch>* watches_;
  FormulaFunction<double, Lanes> arguments_;
  std::vector<Lanes> points_;
  std::vector<Lanes> values_;
  std::vector<double> series_;
};

}  // namespace semiex::detail
