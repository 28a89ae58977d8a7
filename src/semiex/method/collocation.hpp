#pragma once

#include <span>
#include <vector>

#include "semiex/method/integrator.hpp"

namespace semiex::detail {

/// One variable over a step, as the collocation polynomial has it.
template <Real T>
struct SlopeFit {
  T at_start;
  T at_end;
  T largest;  // In size, over the stages.
};

/// A method whose step can be looked at before it is taken.
template <Real T>
class Collocation : public Integrator<T> {
 public:
  using Integrator<T>::Integrator;

  /// Solves for the step from t, and writes where it would end. False if the solver fails. Then
  /// step() takes it, or change_dt() drops it.
  virtual bool try_step(const T& t, Vector<T>& next) = 0;

  // Both are of the step that was last tried or taken.
  virtual void fit_slopes(std::span<SlopeFit<T>> fits) const = 0;
  /// Appends each stage's share of the step, and its state.
  virtual void append_stages(std::vector<double>& shares, std::vector<double>& states) const = 0;
  virtual void append_exact_stages(std::vector<T>& shares, std::vector<T>& states) const = 0;
};

}  // namespace semiex::detail
