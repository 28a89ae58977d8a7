#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "semiex/output/figure.hpp"
#include "semiex/task/run.hpp"

namespace semiex::detail {

/// The errors over time and the orbit of one run, gathered in bounded memory.
class RunPlot {
 public:
  explicit RunPlot(const RunPlan& plan);

  void add(const Sample& sample);
  /// False once the curves are as long as can be seen. The samples after that are drawn as dots.
  bool extend_curves(const std::vector<double>& states, double t);

  [[nodiscard]] Figure figure(const RunReport& report) const;

 private:
  /// The path of one coordinate and its momentum.
  struct Plane {
    std::vector<Point> curve;
    std::vector<Point> dots;
    Point low;
    Point high;

    void extend(const Point& to);
  };

  [[nodiscard]] Panel errors_panel(const RunReport& report) const;

  std::size_t size_;
  std::vector<std::vector<Point>> errors_;  // Each point is the highest of so many samples.
  std::vector<Plane> planes_;
  double curve_end_ = 0;
  std::int64_t spacing_ = 1;
  std::int64_t seen_ = 0;
};

}  // namespace semiex::detail
