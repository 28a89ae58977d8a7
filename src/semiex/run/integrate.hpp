#pragma once

#include <type_traits>

#include "semiex/run/chosen_course.hpp"
#include "semiex/run/fixed_course.hpp"
#include "semiex/run/follower.hpp"
#include "semiex/run/scaled_course.hpp"

namespace semiex {

/// Integrates from z over the grid. Throws IntegrationError if a step fails, and InputError if the
/// system is not defined at z. Samples between steps are reached by Gauss–Legendre.
template <Real T>
RunResult<T> integrate(Integrator<T>& integrator, const std::type_identity_t<Vector<T>>& z,
                       const TimeGrid<T>& grid, const RunOptions<T>& options = {}) {
  detail::FixedCourse<T> course(integrator, z, grid, detail::scheme_for<T>({.end = 0}));
  return detail::follow<T>(course, options);
}

/// The same with one of the library's methods, which also reaches the samples.
template <Real T>
RunResult<T> integrate(const System<T>& system, const Scheme& scheme,
                       const std::type_identity_t<Vector<T>>& z, const TimeGrid<T>& grid,
                       const RunOptions<T>& options = {}) {
  detail::FixedCourse<T> course(system, scheme, z, grid);
  return detail::follow<T>(course, options);
}

/// With steps that are chosen as the run goes.
template <Real T>
RunResult<T> integrate(const System<T>& system, const std::type_identity_t<Vector<T>>& z,
                       const ChosenSteps& steps, RunOptions<T> options = {}) {
  detail::ChosenCourse<T> course(system, z, steps);
  options.stop_on_energy_jump = false;
  return detail::follow<T>(course, options);
}

/// With steps that a time scale sets. Times, states and samples are those of the system itself.
template <Real T>
RunResult<T> integrate(const System<T>& system, const Scheme& scheme,
                       const std::type_identity_t<Vector<T>>& z, const ScaledSteps<T>& steps,
                       const RunOptions<T>& options = {}) {
  detail::ScaledCourse<T> course(system, scheme, z, steps);
  return detail::follow<T>(course, options);
}

}  // namespace semiex
