#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "semiex/output/figure.hpp"

namespace semiex::detail {

/// Thins a curve as it is drawn, in constant memory: of the points in each of so many equal
/// intervals it keeps the highest, so that no peak of an error is lost.
class Peaks {
 public:
  Peaks(double start, double end, int intervals)
      : start_(start),
        span_(end - start),
        highest_(intervals, {start, -std::numeric_limits<double>::infinity()}) {}

  void add(double x, double y) {
    const auto count = static_cast<double>(highest_.size());
    const double place = span_ == 0 ? 0 : (x - start_) / span_ * count;
    Point& peak = highest_[static_cast<std::size_t>(std::clamp(place, 0.0, count - 1))];
    if (y > peak.second) {
      peak = {x, y};
    }
  }

  /// Intervals that had no finite point are left out.
  [[nodiscard]] std::vector<Point> points() const {
    std::vector<Point> kept = highest_;
    std::erase_if(kept, [](const Point& point) { return !std::isfinite(point.second); });
    return kept;
  }

 private:
  double start_;
  double span_;
  std::vector<Point> highest_;
};

}  // namespace semiex::detail
