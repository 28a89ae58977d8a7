#include "semiex/output/run_plot.hpp"

#include <algorithm>

#include "semiex/method/validation.hpp"

namespace semiex::detail {
namespace {

constexpr int time_intervals = 500;
constexpr std::int64_t orbit_points = 5000;
constexpr std::size_t most_orbits = 2;

/// A time out of the range of double becomes zero or infinite.
double rounded(const Decimal& time) { return convert<double>(time.as<Digits<30>>()); }

}  // namespace

RunPlot::RunPlot(const RunPlan& plan)
    : title_(plan.problem + ": " + describe(plan.scheme)),
      variables_(plan.variables),
      quantities_(plan.monitored),
      times_(rounded(plan.t_start), rounded(plan.t_end)),
      errors_(quantities_.size(), Peaks(times_.first, times_.second, time_intervals)),
      // Dots, since samples are often too far apart to join.
      orbits_(std::min(variables_.size() / 2, most_orbits),
              {.label = "", .style = Series::Style::dots, .colour = grey}),
      orbit_spacing_(1 + plan.steps / plan.every / orbit_points) {}

void RunPlot::add(const Sample& sample) {
  const std::vector<double> log_errors = sample.log_errors();
  for (std::size_t i = 0; i < errors_.size(); ++i) {
    errors_[i].add(sample.t(), log_errors[i]);
  }
  if (seen_++ % orbit_spacing_ == 0) {
    const std::vector<double> z = sample.state();
    for (std::size_t i = 0; i < orbits_.size(); ++i) {
      orbits_[i].points.emplace_back(z[i], z[z.size() / 2 + i]);
    }
  }
}

Figure RunPlot::figure() const {
  Figure figure{.panels = {}, .panel_height = 2.6};
  if (!errors_.empty()) {
    Panel panel{"", {"t"}, {"error", true}};
    if (times_.first != times_.second) {
      panel.x.range = std::minmax(times_.first, times_.second);
    }
    for (std::size_t i = 0; i < errors_.size(); ++i) {
      const std::vector<Point> points = errors_[i].points();
      panel.series.push_back({quantities_[i] + (points.empty() ? " (no error)" : ""), points,
                              Series::Style::line, static_cast<int>(i)});
    }
    figure.panels.push_back(panel);
  }
  for (std::size_t i = 0; i < orbits_.size(); ++i) {
    figure.panels.push_back(
        {"", {variables_[i]}, {variables_[variables_.size() / 2 + i]}, {orbits_[i]}});
  }
  figure.panels.front().title = title_;
  return figure;
}

}  // namespace semiex::detail
