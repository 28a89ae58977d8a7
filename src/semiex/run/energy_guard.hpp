#pragma once

// A fixed step can leap over a singularity and land on a finite, meaningless state, with no solver
// failing. The energy gives it away.

#include <algorithm>
#include <cstdint>

#include "semiex/method/integrator.hpp"
#include "semiex/system/invariant.hpp"

namespace semiex::detail {

/// Σ |zᵢ ∂H/∂zᵢ|: the size of the terms of H, which unlike |H| does not depend on its zero.
template <Real T>
T energy_scale(const System<T>& system, const Vector<T>& z, const T& t) {
  return gradient_of_field(system.vector_field(z, t)).cwiseProduct(z).cwiseAbs().sum();
}

template <Real T>
class EnergyGuard {
 public:
  /// Steps between checks: few enough to place a failure, and enough to cost about 1 %.
  static constexpr std::int64_t interval = 256;

  /// Throws InputError if the system is not defined at the integrator's state.
  EnergyGuard(const Integrator<T>& integrator, const T& t, bool watch_jumps)
      : integrator_(&integrator),
        watch_jumps_(watch_jumps && !integrator.system().depends_on_time()),
        time_(t),
        state_(integrator.state()),
        energy_(integrator.system().energy(state_, t)),
        scale_(energy_scale(integrator.system(), state_, t)) {
    if (!isfinite(energy_) || !isfinite(scale_)) {
      throw InputError(
          "H or its gradient is not finite at the initial state: it is outside the "
          "domain of H, or at a singularity such as a collision");
    }
  }

  /// Throws IntegrationError if the energy is not finite or has jumped since the last mark.
  void check(const T& t) const { static_cast<void>(checked_energy(t)); }

  /// Checks, and makes the present state the one to compare with.
  void mark(const T& t) {
    energy_ = checked_energy(t);
    time_ = t;
    state_ = integrator_->state();
    step_ = integrator_->work().steps;
    scale_ = largest_scale(t);
  }

 private:
  [[nodiscard]] T largest_scale(const T& t) const {
    return std::max(scale_, energy_scale(integrator_->system(), integrator_->state(), t));
  }

  [[nodiscard]] T checked_energy(const T& t) const {
    const T energy = integrator_->system().energy(integrator_->state(), t);
    if (!isfinite(energy)) {
      fail("the orbit left the domain of H", t);
    }
    const T jump = abs(energy - energy_) - 64 * epsilon<T>() * abs(energy_);
    if (watch_jumps_ && 10 * jump > scale_ && 10 * jump > largest_scale(t)) {
      fail("the energy jumped from " + brief(energy_) + " to " + brief(energy) +
               ", as after a collision or with too large a step,",
           t);
    }
    return energy;
  }

  [[noreturn]] void fail(const std::string& cause, const T& t) const {
    throw IntegrationError(cause + " between then and t = " + to_text(convert<double>(t)), time_,
                           step_ + 1, not_a_number<T>(), state_);
  }

  const Integrator<T>* integrator_;
  bool watch_jumps_;
  T time_;
  std::int64_t step_ = 0;
  Vector<T> state_;
  T energy_;
  T scale_;
};

}  // namespace semiex::detail
