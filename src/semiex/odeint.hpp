#pragma once

#include <algorithm>
#include <boost/numeric/odeint/stepper/stepper_categories.hpp>
#include <boost/numeric/odeint/util/unwrap_reference.hpp>
#include <functional>
#include <iterator>
#include <memory>
#include <mutex>
#include <span>
#include <utility>
#include <vector>

#include "semiex/semiex.hpp"

namespace semiex {

/// Any of the methods as a Boost.Odeint stepper. The state is a range that holds (q, p), and the
/// system is Odeint's usual f(z, dzdt, t).
///
/// It remembers its last step, for the solver's next guess, the compensated sum and the second copy
/// of phase space, even if dt changes. A new state starts afresh. So does a copy of the stepper:
/// pass std::ref to carry an orbit of Pihajoki's or Tao's method from one call of Odeint into the
/// next.
template <class State = std::vector<double>>
  requires Real<typename State::value_type>
class OdeintStepper {
 public:
  // NOLINTBEGIN(readability-identifier-naming): Odeint's names.
  using state_type = State;
  using deriv_type = State;
  using value_type = typename State::value_type;
  using time_type = value_type;
  using order_type = unsigned short;
  using stepper_category = boost::numeric::odeint::stepper_tag;
  // NOLINTEND(readability-identifier-naming)

  /// Throws InputError if the scheme is not valid.
  explicit OdeintStepper(Scheme scheme = {}) : scheme_(std::move(scheme)) {
    detail::validate(scheme_);
  }

  OdeintStepper(const OdeintStepper& other) : scheme_(other.scheme_), original_(other.from_copy_) {}
  OdeintStepper(OdeintStepper&&) noexcept = default;
  OdeintStepper& operator=(const OdeintStepper& other) {
    *this = OdeintStepper(other);
    return *this;
  }
  OdeintStepper& operator=(OdeintStepper&&) noexcept = default;
  ~OdeintStepper() {
    if (const std::shared_ptr<Bequest> bequest = original_.lock(); bequest && orbit_.integrator) {
      bequest->exchange(std::move(orbit_));
    }
  }

  [[nodiscard]] order_type order() const { return static_cast<order_type>(scheme_.order); }

  /// Throws IntegrationError if the step fails, and leaves z as it was.
  template <class Field>
  void do_step(Field field, State& z, const time_type& t, const time_type& dt) {
    if (!orbit_.integrator && from_copy_) {
      orbit_ = from_copy_->exchange({});
    }
    auto& [bridge, integrator] = orbit_;
    if (!integrator || std::ssize(z) != integrator->system().size()) {
      bridge = std::make_shared<Bridge>(Bridge{z, z, {}});
      std::ranges::fill(bridge->slope, T(0));  // As in Odeint's own steppers.
      integrator = make_integrator(System<T>(Model{bridge}, std::ssize(z) / 2), scheme_);
    }
    if (std::ranges::equal(z, detail::view(integrator->state()))) {
      integrator->change_dt(dt);
    } else {
      Vector<T> start(std::ssize(z));
      std::ranges::copy(z, start.data());
      integrator->start(start, dt);
    }
    typename boost::numeric::odeint::unwrap_reference<Field>::type& unwrapped = field;
    bridge->field = std::ref(unwrapped);
    integrator->step(t);
    std::ranges::copy(detail::view(integrator->state()), std::begin(z));
  }

 private:
  using T = value_type;

  /// Odeint hands over the system with each step, so it is swapped in behind the integrator's.
  struct Bridge {
    State point;
    State slope;
    std::function<void(const State&, State&, const T&)> field;
  };

  struct Model {
    std::shared_ptr<Bridge> bridge;

    /// Odeint's systems have none, and no step asks for it.
    static T energy(const T& /*t*/, std::span<const T> /*z*/) { return detail::not_a_number<T>(); }

    void vector_field(const T& t, std::span<const T> z, std::span<T> f) const {
      std::ranges::copy(z, std::begin(bridge->point));
      bridge->field(bridge->point, bridge->slope, t);
      std::ranges::copy(bridge->slope, f.begin());
    }
  };

  struct Orbit {
    std::shared_ptr<Bridge> bridge;
    std::unique_ptr<Integrator<T>> integrator;
  };

  /// integrate_adaptive() takes its whole steps with a copy of the stepper, and the last with the
  /// original. So a copy leaves its orbit here when it goes. Copies may be in other threads.
  class Bequest {
   public:
    Orbit exchange(Orbit orbit) {
      const std::scoped_lock lock(mutex_);
      return std::exchange(orbit_, std::move(orbit));
    }

   private:
    std::mutex mutex_;
    Orbit orbit_;
  };

  Scheme scheme_;
  Orbit orbit_;
  std::shared_ptr<Bequest> from_copy_ = std::make_shared<Bequest>();
  std::weak_ptr<Bequest> original_;
};

}  // namespace semiex
