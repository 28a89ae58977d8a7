#pragma once

#include <cmath>
#include <utility>
#include <vector>

namespace semiex {

/// The least-squares slope through the points (x, y) that are finite; NaN if under two are.
inline double fitted_slope(std::vector<std::pair<double, double>> points) {
  std::erase_if(points,
                [](const auto& point) { return !std::isfinite(point.first + point.second); });
  double mean = 0;
  for (const auto& [x, y] : points) {
    mean += x / static_cast<double>(points.size());
  }
  double covariance = 0;
  double variance = 0;
  for (const auto& [x, y] : points) {
    covariance += (x - mean) * y;
    variance += (x - mean) * (x - mean);
  }
  return covariance / variance;
}

}  // namespace semiex
