#pragma once

// What several experiments share.

#include <fmt/format.h>

#include <array>
#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "experiments/report/report.hpp"
#include "semiex/analysis/fit.hpp"
#include "semiex/compiled/instances.hpp"
#include "semiex/problem/builtin_problem.hpp"
#include "semiex/run/time_grid.hpp"

namespace semiex::experiments {

using detail::Builtin;
using Style = Series::Style;

/// The methods in the order of their colours.
inline constexpr std::array all_methods{Method::semiexplicit, Method::pihajoki, Method::tao,
                                        Method::gauss, Method::midpoint_projection};

/// "Tao", "semiexplicit", ….
std::string label(Method method);
/// The same in every figure.
Series series_of(Method method, std::vector<Point> points, Style style);

/// A method of order 2 with the paper's ω for that problem.
Scheme second_order(Method method, Builtin problem);

/// The paper's step and time span.
template <Real T>
TimeGrid<T> paper_grid(Builtin problem) {
  const detail::BuiltinEntry& entry = entry_of(problem);
  return TimeGrid<T>::until(std::string(entry.t_end), std::string(entry.dt));
}

template <Real T>
std::string error_text(const T& error) {
  return power_text(log10_of(error));
}

/// Never "-0.00".
inline std::string fixed(double value, int decimals = 2) {
  return fmt::format("{:.{}f}", 2 * std::abs(value) < std::pow(10.0, -decimals) ? 0.0 : value,
                     decimals);
}

/// A grey, dashed line of this slope through the point, over the range of x.
Series guide(const std::string& label, double slope, Point through, Point range);

/// Calls work(0) … work(count − 1) on all cores. Each must write only to its own place, so that the
/// result does not depend on their order, and must not use Mpfr, whose precision is shared.
void in_parallel(std::size_t count, const std::function<void(std::size_t)>& work);

}  // namespace semiex::experiments
