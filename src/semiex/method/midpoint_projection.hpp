#pragma once

// Pihajoki's step, after which both copies are reset to their mean. It is explicit and keeps linear
// invariants, but is neither symplectic nor symmetric: a control for the checks.

#include <utility>

#include "semiex/method/splitting_integrator.hpp"

namespace semiex::detail {

template <Real T>
class MidpointProjection final : public SplittingIntegrator<T> {
 public:
  MidpointProjection(System<T> system, const Scheme& scheme)
      : SplittingIntegrator<T>(std::move(system), scheme) {}

 private:
  void advance(const T& t, Vector<T>& next) override {
    this->attempt(t);
    this->commit(Ending::mean, next);
  }
};

}  // namespace semiex::detail
