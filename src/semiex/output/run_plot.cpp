#include "semiex/output/run_plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "semiex/method/validation.hpp"

namespace semiex::detail {
namespace {

constexpr std::size_t most_samples = 2000;
constexpr std::size_t most_curve_points = 20'000;
constexpr std::size_t most_planes = 2;

/// Of each two points, the higher or else the first.
void halve(std::vector<Point>& points, bool keep_higher) {
  for (std::size_t k = 0; 2 * k < points.size(); ++k) {
    const Point& other = points[std::min(2 * k + 1, points.size() - 1)];
    points[k] = keep_higher && other.second > points[2 * k].second ? other : points[2 * k];
  }
  points.resize((points.size() + 1) / 2);
}

}  // namespace

RunPlot::RunPlot(const RunPlan& plan)
    : size_(plan.variables.size()),
      errors_(plan.monitored.size()),
      planes_(std::min(size_ / 2, most_planes)) {}

void RunPlot::add(const Sample& sample) {
  if (seen_ == spacing_ * std::int64_t{most_samples}) {
    spacing_ *= 2;
    std::ranges::for_each(errors_, [](std::vector<Point>& points) { halve(points, true); });
    std::ranges::for_each(planes_, [](Plane& plane) { halve(plane.dots, false); });
  }
  const bool begins_a_point = seen_++ % spacing_ == 0;
  const std::vector<double> log_errors = sample.log_errors();
  for (std::size_t i = 0; i < errors_.size(); ++i) {
    if (begins_a_point) {
      errors_[i].emplace_back(sample.t(), log_errors[i]);
    } else if (log_errors[i] > errors_[i].back().second) {
      errors_[i].back() = {sample.t(), log_errors[i]};
    }
  }
  if (begins_a_point) {
    const std::vector<double> z = sample.state();
    for (std::size_t i = 0; i < planes_.size(); ++i) {
      planes_[i].dots.emplace_back(z[i], z[size_ / 2 + i]);
    }
  }
}

/// The last point moves along until it is a visible way from the one before.
void RunPlot::Plane::extend(const Point& to) {
  if (curve.empty()) {
    low = high = to;
  }
  low = {std::min(low.first, to.first), std::min(low.second, to.second)};
  high = {std::max(high.first, to.first), std::max(high.second, to.second)};
  if (curve.size() > 1) {
    constexpr double resolution = 200;
    const Point& before = curve[curve.size() - 2];
    if (resolution * std::abs(curve.back().first - before.first) <= high.first - low.first &&
        resolution * std::abs(curve.back().second - before.second) <= high.second - low.second) {
      curve.pop_back();
    }
  }
  curve.push_back(to);
}

bool RunPlot::extend_curves(const std::vector<double>& states, double t) {
  curve_end_ = t;
  for (std::size_t at = 0; at < states.size(); at += size_) {
    for (std::size_t i = 0; i < planes_.size(); ++i) {
      planes_[i].extend({states[at + i], states[at + size_ / 2 + i]});
    }
  }
  return std::ranges::all_of(
      planes_, [](const Plane& plane) { return plane.curve.size() < most_curve_points; });
}

Panel RunPlot::errors_panel(const RunReport& report) const {
  Panel panel{"", {"t"}, {"error", true}};
  const auto start = convert<double>(report.plan.t_start.as<Digits<30>>());
  const auto end = convert<double>(report.t.as<Digits<30>>());
  if (start != end) {
    panel.x.range = std::minmax(start, end);
  }
  const auto add_series = [&](const std::string& name, const std::vector<Point>& points) {
    const bool is_empty = std::ranges::none_of(
        points, [](const Point& point) { return std::isfinite(point.second); });
    panel.series.push_back({name + (is_empty ? " (no error)" : ""), points, Series::Style::line,
                            static_cast<int>(panel.series.size())});
  };
  for (std::size_t i = 0; i < errors_.size(); ++i) {
    add_series(report.plan.monitored[i], errors_[i]);
  }
  if (report.error && !report.error->growth.empty()) {
    add_series("state, over its range", report.error->growth);
  }
  return panel;
}

Figure RunPlot::figure(const RunReport& report) const {
  const RunPlan& plan = report.plan;
  Figure figure{.panels = {errors_panel(report)}, .panel_height = 2.6};
  if (figure.panels.front().series.empty()) {
    figure.panels.clear();
  }
  const bool is_whole = curve_end_ == convert<double>(report.t.as<Digits<30>>());
  for (std::size_t i = 0; i < planes_.size(); ++i) {
    Panel panel{"", {plan.variables[i]}, {plan.variables[size_ / 2 + i]}};
    panel.series.push_back({is_whole ? "" : fmt::format("orbit to t = {:.6g}", curve_end_),
                            planes_[i].curve, Series::Style::thin_line, grey});
    if (!is_whole || planes_[i].curve.size() < 3) {
      panel.series.push_back({is_whole ? "" : "samples", planes_[i].dots, Series::Style::dots, 6});
    }
    figure.panels.push_back(panel);
  }
  figure.panels.front().title = plan.problem + ": " + describe(plan.scheme);
  return figure;
}

}  // namespace semiex::detail
