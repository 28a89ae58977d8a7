#pragma once

// The one integration loop.

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <functional>

#include "semiex/method/integrator.hpp"
#include "semiex/method/make_integrator.hpp"
#include "semiex/run/energy_guard.hpp"
#include "semiex/run/time_grid.hpp"

namespace semiex {

template <Real T>
struct RunOptions {
  /// Sees the first state, every `every`th, and the last. It cannot change the orbit.
  std::function<void(const Vector<T>& z, const T& t)> observer{};
  std::int64_t every = 1;
  /// Fail if H jumps by a tenth of the size of its terms. Turn this off to watch a method blow up.
  bool stop_on_energy_jump = true;
  /// Told the number of steps done after each; false ends the run, with that state as the last.
  std::function<bool(std::int64_t steps)> keep_going{};
};

template <Real T>
struct RunResult {
  Vector<T> state;
  T t;
  Work work;
  double seconds;  ///< Spent in steps, without the observer and the checks of the energy.
};

/// Integrates from z over the grid. Throws IntegrationError if a step fails, and InputError if the
/// system is not defined at z.
template <Real T>
RunResult<T> integrate(Integrator<T>& integrator, const std::type_identity_t<Vector<T>>& z,
                       const TimeGrid<T>& grid, const RunOptions<T>& options = {}) {
  if (options.every < 1) {
    throw InputError("samples must be at least one step apart");
  }
  integrator.start(z, grid.dt());
  detail::EnergyGuard<T> guard(integrator, grid.start(), options.stop_on_energy_jump);
  const std::int64_t guard_interval = guard.interval();
  const std::int64_t every = options.observer ? options.every : guard_interval;
  if (options.observer) {
    options.observer(integrator.state(), grid.start());
  }
  std::chrono::duration<double> elapsed{0};
  std::int64_t n = 0;
  for (std::int64_t last = grid.steps(); n < last;) {
    const std::int64_t pause = n + std::min(every - n % every, guard_interval - n % guard_interval);
    const auto began = std::chrono::steady_clock::now();
    while (n < std::min(pause, last)) {
      integrator.step(grid.time(n++));
      if (options.keep_going && !options.keep_going(n)) {
        last = n;
      }
    }
    elapsed += std::chrono::steady_clock::now() - began;

    if (n % guard_interval == 0) {
      guard.mark(grid.time(n));
    } else {
      guard.check(grid.time(n));
    }
    if (options.observer && (n % every == 0 || n == last)) {
      options.observer(integrator.state(), grid.time(n));
    }
  }
  return {integrator.state(), grid.time(n), integrator.work(), elapsed.count()};
}

/// The same with one of the library's methods.
template <Real T>
RunResult<T> integrate(const System<T>& system, const Scheme& scheme,
                       const std::type_identity_t<Vector<T>>& z, const TimeGrid<T>& grid,
                       const RunOptions<T>& options = {}) {
  return integrate(*make_integrator(system, scheme), z, grid, options);
}

}  // namespace semiex
