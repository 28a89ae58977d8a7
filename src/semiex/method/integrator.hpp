#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <string>
#include <utility>

#include "semiex/method/integration_error.hpp"
#include "semiex/numeric/fields.hpp"
#include "semiex/numeric/interruption.hpp"
#include "semiex/system/system.hpp"

namespace semiex {

/// What has been done since start(), counted as it happened.
struct Work {
  std::int64_t steps = 0;
  std::int64_t iterations = 0;   ///< Of the nonlinear solver.
  std::int64_t evaluations = 0;  ///< Of the vector field, at one point each.
  /// Steps whose solver stalled above round-off, with some small variable still unsettled.
  std::int64_t unresolved_steps = 0;
  /// Adaptive steps that may hide a pulse, and were taken since cutting them did not help.
  std::int64_t unwatched_steps = 0;
  std::int64_t detail_jumps_of_energy = 0;

  [[nodiscard]] double iterations_per_step() const { return per_step(iterations); }
  [[nodiscard]] double evaluations_per_step() const { return per_step(evaluations); }

 private:
  [[nodiscard]] double per_step(std::int64_t count) const {
    return static_cast<double>(count) / static_cast<double>(std::max<std::int64_t>(steps, 1));
  }
};

namespace detail {

inline constexpr const char* not_finite_cause =
    "a value is not finite, as after a collision, a blow-up or leaving the domain of H";

/// Of a state, in place.
template <Real T>
using LinearMap = std::function<void(std::span<T>)>;

/// Whether a first guess that was made for the old step still serves.
template <Real T>
bool is_nearly_one(const T& ratio) {
  return 1024 * abs(ratio - 1) < 1;
}

}  // namespace detail

/// A one-step method on one system. To add a method, derive from this and write advance().
template <Real T>
class Integrator {
 public:
  explicit Integrator(System<T> system) : system_(std::move(system)) {}
  Integrator(const Integrator&) = delete;
  Integrator(Integrator&&) = delete;
  Integrator& operator=(const Integrator&) = delete;
  Integrator& operator=(Integrator&&) = delete;
  virtual ~Integrator() = default;

  /// Begins an orbit at z with steps of dt, which may be negative. Earlier steps are forgotten.
  void start(const Vector<T>& z, const T& dt) {
    detail::require_size(z, system_.size());
    detail::require_working_precision(detail_evaluator(system_).birthmark, "the system");
    for (const T& value : detail::view(z)) {
      detail::require_working_precision(value, "the state");
    }
    if (!detail::all_finite(z)) {
      throw InputError("the initial state is not finite");
    }
    dt_ = checked(dt);
    // Rounded, since an MPFR number with more digits would pass them on.
    state_ = next_ = convert_all<T>(z);
    work_ = {};
    restart();
  }

  /// Goes on along the same orbit with steps of dt. Unlike start(), it keeps the second copy of
  /// phase space and the compensated sums.
  void change_dt(const T& dt) {
    require_started();
    if (dt != dt_) {
      const T before = std::exchange(dt_, checked(dt));
      rescale(dt_ / before);
    }
  }

  /// Goes from time t to t + dt. After an IntegrationError, state() is still the state at t.
  void step(const T& t) {
    require_started();
    detail::interruption_point_if_slow<T>();
    advance(t, next_);
    if (!detail::all_finite(next_)) {
      fail(detail::not_finite_cause, t);
    }
    state_.swap(next_);
    ++work_.steps;
  }

  /// Goes on from the image of the state.
  void detail_transform(const detail::LinearMap<T>& map) {
    map(detail::writable(state_));
    detail_follow(map);
  }

  /// Between steps, after start(). Only the library's own methods list all that they keep.
  virtual void detail_persist(const detail::Fields& fields) {
    fields.state("state", state_);
    fields.state("previous state", next_);
    fields.state("dt", dt_);
    fields.state("work", work_.steps, work_.iterations, work_.evaluations, work_.unresolved_steps);
  }

  /// Where the last step began, until another is tried.
  [[nodiscard]] const Vector<T>& detail_previous_state() const { return next_; }

  /// A double would bring only its 16 digits; use Decimal::as() or a TimeGrid.
  void start(const Vector<T>& z, detail::Narrower<T> auto dt) = delete;
  void change_dt(detail::Narrower<T> auto dt) = delete;
  void step(detail::Narrower<T> auto t) = delete;

  /// (q, p).
  [[nodiscard]] const Vector<T>& state() const { return state_; }
  [[nodiscard]] const T& dt() const { return dt_; }
  [[nodiscard]] const System<T>& system() const { return system_; }
  [[nodiscard]] const Work& work() const { return work_; }

 protected:
  /// Called by start(), once state() and dt() are set.
  virtual void restart() {}

  /// Called by change_dt(), once dt() has been multiplied by `ratio`.
  virtual void rescale(const T& /*ratio*/) { restart(); }

  /// Called by detail_transform(), for whatever the method keeps besides the state.
  virtual void detail_follow(const detail::LinearMap<T>& /*map*/) { restart(); }

  /// Writes the state that follows state(), which is at time t.
  virtual void advance(const T& t, Vector<T>& next) = 0;

  void count(std::int64_t iterations, std::int64_t evaluations) {
    work_.iterations += iterations;
    work_.evaluations += evaluations;
  }

  void detail_count_steps(std::int64_t steps) { work_.steps += steps; }
  void count_unresolved() { ++work_.unresolved_steps; }

  [[noreturn]] void fail(const std::string& cause, const T& t,
                         const T& residual = detail::not_a_number<T>()) const {
    throw IntegrationError(cause, t, work_.steps + 1, residual, state_);
  }

 private:
  static T checked(const T& dt) {
    detail::require_working_precision(dt, "dt");
    if (!isfinite(dt) || dt == 0) {
      throw InputError("dt must be finite and not zero");
    }
    return convert<T>(dt);
  }

  void require_started() const {
    if (state_.size() == 0) {
      throw InputError("call start() before step()");
    }
  }

  System<T> system_;
  Vector<T> state_;
  Vector<T> next_;
  T dt_{0};
  Work work_;
};

}  // namespace semiex
