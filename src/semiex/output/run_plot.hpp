#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "semiex/output/figure.hpp"
#include "semiex/output/thinned.hpp"
#include "semiex/problem/plot_axes.hpp"
#include "semiex/task/run.hpp"

namespace semiex::detail {

/// The errors over time and the orbit or the section of one run, gathered in bounded memory.
class RunPlot {
 public:
  RunPlot(const RunPlan& plan, const std::vector<PlotAxes>& planes);

  void add(const Sample& sample);
  /// False once the curves are as long as can be seen. The samples after that are drawn as dots.
  bool extend_curves(const std::vector<double>& states, double t);

  [[nodiscard]] Figure figure(const RunReport& report) const;

  void persist(Archive& archive) {
    archive.each(errors_);
    archive.each(planes_);
    archive(curve_end_);
  }

 private:
  struct Plane {
    PlotAxes axes;
    Thinned dots;
    std::vector<Point> curve{};
    Point low{};
    Point high{};

    void extend(const Point& to);
    void persist(Archive& archive) { archive(dots, curve, low, high); }
  };

  [[nodiscard]] Panel errors_panel(const RunReport& report) const;

  std::size_t size_;
  std::vector<Thinned> errors_;
  std::vector<Plane> planes_;
  double curve_end_ = 0;
};

}  // namespace semiex::detail
