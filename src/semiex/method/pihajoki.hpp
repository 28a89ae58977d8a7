#pragma once

// Pihajoki's method: the Strang splitting A(h/2) B(h) A(h/2) of Ĥ = H(η) + H(ξ), or a composition
// of it. Nothing holds the copies together.

#include <utility>

#include "semiex/method/splitting_integrator.hpp"

namespace semiex::detail {

template <Real T>
class Pihajoki : public SplittingIntegrator<T> {
 public:
  Pihajoki(System<T> system, const Scheme& scheme)
      : SplittingIntegrator<T>(std::move(system), scheme) {}

 private:
  void advance(const T& t, Vector<T>& next) override {
    this->attempt(t);
    this->commit(Ending::carry_both, next);
  }
};

}  // namespace semiex::detail
