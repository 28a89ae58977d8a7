#pragma once

#include <cstdint>
#include <vector>

#include "semiex/method/extended_integrator.hpp"
#include "semiex/run/error_monitor.hpp"
#include "semiex/run/integrate.hpp"

namespace semiex {

template <Real T>
struct DefectSample {
  T t;
  T defect;               ///< ‖(x − q, y − p)‖
  std::vector<T> errors;  ///< Of (q, p), in the order of error_monitors().
};

/// How far the two copies are apart every so many steps, beside the errors of the invariants.
template <Real T>
std::vector<DefectSample<T>> defect_history(ExtendedIntegrator<T>& integrator,
                                            const Problem<T>& problem, const TimeGrid<T>& grid,
                                            std::int64_t every = 1) {
  std::vector<ErrorMonitor<T>> monitors = error_monitors(problem, grid.start());
  std::vector<DefectSample<T>> history;
  const auto observe = [&](const Vector<T>& z, const T& t) {
    history.push_back({t, integrator.extended_state().defect().norm(), {}});
    for (ErrorMonitor<T>& monitor : monitors) {
      monitor.observe(z, t);
      history.back().errors.push_back(monitor.error());
    }
  };
  integrate<T>(integrator, problem.initial, grid,
               {.observer = observe, .every = every, .stop_on_energy_jump = false});
  return history;
}

}  // namespace semiex
