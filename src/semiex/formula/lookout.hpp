#pragma once

// A step sees f only at its stages, so a narrow pulse or bump can lie between them unseen. But such
// a feature comes from a function whose argument, which is smooth and is seen, passes a place that
// the formula tells: exp(−u²) peaks where −u² does. So the arguments are watched.

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "semiex/formula/interpreter.hpp"
#include "semiex/system/evaluator.hpp"

namespace semiex::detail {

class Lookout {
 public:
  Lookout(const Graph& graph, NodeId formula);

  [[nodiscard]] bool has_watches() const { return !watches_.empty(); }

  /// Whether an argument passes such a place too quickly for the points of the step to show it.
  bool sees_a_feature_within(const RoughStep& step);

 private:
  enum class Kind : std::uint8_t {
    unit_scale,  // The function changes when its argument does by 1, as exp and tanh do.
    singular,    // It has a pole or a kink at zero.
    base,        // Of a power, whose exponent is the next value.
    exponent,
  };

  std::vector<Kind> watches_;
  std::shared_ptr<const Program> program_;
  std::optional<Interpreter<double, Lanes>> arguments_;  // Made when it is first needed.
  std::vector<Lanes> points_;
  std::vector<Lanes> values_;
  std::vector<double> series_;
};

}  // namespace semiex::detail
