#pragma once

// How an error grows over a long run: like √n if it is unbiased round-off (Brouwer's law), like n
// if each step adds a bias, and not at all if it is bounded.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

#include "semiex/analysis/neighbourhood.hpp"
#include "semiex/method/integrator.hpp"
#include "semiex/run/error_monitor.hpp"
#include "semiex/run/time_grid.hpp"

namespace semiex {

/// For each of the problem's error_monitors(): points (log₁₀ n, log₁₀ error), four to a decade of
/// steps n. The error is the root mean square over `members` orbits that start about 1e-3 apart.
template <Real T>
std::vector<std::vector<std::pair<double, double>>> error_growth(Integrator<T>& integrator,
                                                                 Problem<T> problem,
                                                                 const TimeGrid<T>& grid,
                                                                 int members) {
  std::vector<std::int64_t> marks;
  for (int k = 0; marks.empty() || marks.back() > 10; ++k) {
    marks.push_back(std::llround(static_cast<double>(grid.steps()) * std::pow(10.0, -k / 4.0)));
  }
  std::ranges::reverse(marks);

  const Vector<T> centre = problem.initial;
  const Vector<T> spread = detail::variable_scales(centre) / T(1000);
  Matrix<T> squares = Matrix<T>::Zero(std::ssize(marks), std::ssize(error_monitors(problem)));
  detail::Random random(5);
  for (int member = 0; member < members; ++member) {
    problem.initial = centre + spread.cwiseProduct(random.vector<T>(centre.size()));
    std::vector<ErrorMonitor<T>> monitors = error_monitors(problem, grid.start());
    integrator.start(problem.initial, grid.dt());
    for (Index mark = 0; mark < squares.rows(); ++mark) {
      while (integrator.work().steps < marks[mark]) {
        integrator.step(grid.time(integrator.work().steps));
      }
      for (Index i = 0; i < squares.cols(); ++i) {
        monitors[i].observe(integrator.state(), grid.time(marks[mark]));
        squares(mark, i) += detail::square(monitors[i].error()) / members;
      }
    }
  }

  std::vector<std::vector<std::pair<double, double>>> curves(squares.cols());
  for (Index i = 0; i < squares.cols(); ++i) {
    for (Index mark = 0; mark < squares.rows(); ++mark) {
      curves[i].emplace_back(std::log10(static_cast<double>(marks[mark])),
                             log10_of(squares(mark, i)) / 2);
    }
  }
  return curves;
}

}  // namespace semiex
