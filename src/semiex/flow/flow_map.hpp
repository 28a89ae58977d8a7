#pragma once

// Where a state goes, and what becomes of tangent vectors on the way, in a precision that is named
// at run time. Numbers pass as decimals, so those who ask are compiled once.

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "semiex/formula/point_formulas.hpp"
#include "semiex/problem/run_spec.hpp"

namespace semiex::detail {

struct FlowOrders {
  PrecisionChoice precision;
  ChosenSteps steps;
  Decimals z;
  /// Each has the variables, and then any parameter of the FlowMap.
  std::vector<Decimals> vectors{};
  /// Its stops end the orbit.
  const RunSpec* with_the_events_of = nullptr;
  /// Its method and its fixed steps are taken instead.
  const RunSpec* in_the_steps_of = nullptr;
  /// Sees the start, and some states within each step.
  std::function<void(const Decimal& t, const Decimals& z)> observer{};
};

struct FlowEnd {
  Decimal t;
  Decimals z;
  std::vector<Decimals> vectors;  ///< Of the variables alone.
  /// Of each variable, at the ends of the steps.
  std::vector<double> lowest;
  std::vector<double> highest;
  const RunSpec::Event* stopped_by;
  double cost;
};

/// The columns of the identity.
std::vector<Decimals> unit_vectors(std::size_t count, std::size_t size);

class FlowMap {
 public:
  /// What tangent vectors have. The parameter is the first runtime parameter.
  enum class By : std::uint8_t { state, state_and_parameter };

  /// The problem must outlive this.
  FlowMap(const ProblemSource& problem, By by, Execution execution);

  /// Nothing if the budget has ended it. Throws IntegrationError.
  std::optional<FlowEnd> follow(const FlowOrders& orders, WorkBudget& budget) const;

  [[nodiscard]] bool has_kinks() const { return whole_->switch_count() > 0; }

 private:
  template <Real T>
  std::optional<FlowEnd> follow_in(const FlowOrders& orders, WorkBudget& budget) const;

  const ProblemSource* problem_;
  bool has_a_parameter_;
  Execution execution_;
  std::shared_ptr<HamiltonianRoutines> own_;
  std::shared_ptr<HamiltonianRoutines> whole_;  // With the parameter as a variable.
};

}  // namespace semiex::detail
