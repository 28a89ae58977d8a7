#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <utility>

#include "semiex/analysis/check.hpp"
#include "semiex/random/description.hpp"
#include "semiex/random/symmetric_model.hpp"
#include "semiex/run/time_grid.hpp"

namespace semiex {
namespace detail {

/// Most random orbits are unbounded, and a longer run would need a step too small to show a defect.
inline constexpr std::int64_t usual_steps = 32;

/// The ∞-norm of the Jacobian of f, or the relative speed if that is more: how fast things happen.
inline double local_rate(const System<double>& system, const Vector<double>& z) {
  constexpr double h = 1e-6;
  const Vector<double> f = system.vector_field(z);
  Vector<double> row_sums = f.cwiseAbs() / (1 + z.cwiseAbs().maxCoeff());
  for (Index i = 0; i < z.size(); ++i) {
    row_sums += (system.vector_field(z + h * Vector<double>::Unit(z.size(), i)) - f).cwiseAbs() / h;
  }
  return row_sums.maxCoeff();
}

/// The largest power of two for which dt × rate stays under 1/8 for so many steps. The pilot is
/// Runge's explicit midpoint rule, so the choice owes nothing to the methods under test.
inline double safe_step(const Problem<double>& problem, std::int64_t steps) {
  const auto is_safe = [&](double dt) {
    Vector<double> z = problem.initial;
    for (std::int64_t n = 0; n <= steps; ++n) {
      if (!(8 * dt * local_rate(problem.system, z) <= 1)) {
        return false;
      }
      z += dt * problem.system.vector_field(z + dt / 2 * problem.system.vector_field(z));
    }
    return true;
  };
  double dt = 0.25;
  while (dt > epsilon<double>() && !is_safe(dt)) {
    dt /= 2;
  }
  return dt;
}

}  // namespace detail

/// A random, non-separable Hamiltonian with exact linear or quadratic invariants, to test a method
/// on.
class RandomHamiltonian {
 public:
  explicit RandomHamiltonian(std::uint32_t seed) : RandomHamiltonian(drawn(seed)) {}
  explicit RandomHamiltonian(detail::SymmetricSystem system,
                             std::int64_t steps = detail::usual_steps)
      : system_(std::move(system)),
        steps_(steps),
        dt_(detail::safe_step(problem<double>(), steps)) {}

  template <Real T>
  [[nodiscard]] Problem<T> problem() const {
    return detail::problem_of<T>(system_);
  }

  /// Steps that are large enough to show a defect, and small enough for any solver.
  template <Real T>
  [[nodiscard]] TimeGrid<T> grid() const {
    return TimeGrid<T>::steps_of(steps_, T(dt_));
  }

  /// The round-off to allow in the checks: the default, times the condition number of the change of
  /// coordinates that hides the symmetry.
  [[nodiscard]] double ulps() const {
    const Matrix<double> sizes = detail::from_rationals<double>(system_.s).cwiseAbs();
    return default_ulps * sizes.rowwise().sum().maxCoeff() * sizes.colwise().sum().maxCoeff();
  }

  /// A problem file for the `semiex` command.
  [[nodiscard]] std::string problem_file() const {
    return detail::problem_text(system_) + "[run]\ndt = \"1/" + to_text(1 / dt_) +
           "\"\nsteps = " + std::to_string(steps_) + '\n';
  }

 private:
  static detail::SymmetricSystem drawn(std::uint32_t seed) {
    detail::Chooser choose(seed);
    const detail::Symmetry symmetry = detail::draw_symmetry(choose);
    return detail::draw_system(symmetry, choose.coin(), choose);
  }

  detail::SymmetricSystem system_;
  std::int64_t steps_;
  double dt_;
};

}  // namespace semiex
