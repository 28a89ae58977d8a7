#pragma once

// Tao's method: Pihajoki's, with the flow C of Ĥ_C = ½ω‖δz‖² to hold the copies together:
// A(h/2) B(h/2) C(h) B(h/2) A(h/2).

#include <utility>
#include <vector>

#include "semiex/method/pihajoki.hpp"

namespace semiex::detail {

template <Real T>
class Tao final : public Pihajoki<T> {
 public:
  Tao(System<T> system, const Scheme& scheme)
      : Pihajoki<T>(std::move(system), scheme), omega_(scheme.omega.value_or(0).as<T>()) {}

 private:
  [[nodiscard]] Splitting<T> split(const std::vector<T>& alphas) const override {
    Splitting<T> flows = make_splitting(alphas, this->dt(), true, this->conventions().merge_flows);
    for (Substep<T>& substep : flows) {
      if (substep.flow == Flow::c) {
        const T theta = 2 * omega_ * substep.length;
        substep.cos_minus_one = -2 * square<T>(sin(theta / 2));
        substep.sine = sin(theta);
      }
    }
    return flows;
  }

  T omega_;
};

}  // namespace semiex::detail
