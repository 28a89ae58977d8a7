#include "cli/run_plot.hpp"

#include <algorithm>
#include <utility>

namespace semiex::cli {
namespace {

constexpr int time_intervals = 500;
constexpr std::int64_t orbit_points = 5000;
constexpr std::size_t most_orbits = 2;

}  // namespace

RunPlot::RunPlot(std::string title, std::vector<std::string> variables,
                 std::vector<std::string> quantities, detail::Point times, std::int64_t samples)
    : title_(std::move(title)),
      variables_(std::move(variables)),
      quantities_(std::move(quantities)),
      times_(std::move(times)),
      errors_(quantities_.size(), detail::Peaks(times_.first, times_.second, time_intervals)),
      // Dots, since samples are often too far apart to join.
      orbits_(std::min(variables_.size() / 2, most_orbits),
              {.label = "", .style = detail::Series::Style::dots, .colour = detail::grey}),
      orbit_spacing_(1 + samples / orbit_points) {}

void RunPlot::add(double t, const std::vector<double>& z, const std::vector<double>& log_errors) {
  for (std::size_t i = 0; i < errors_.size(); ++i) {
    errors_[i].add(t, log_errors[i]);
  }
  if (seen_++ % orbit_spacing_ == 0) {
    for (std::size_t i = 0; i < orbits_.size(); ++i) {
      orbits_[i].points.emplace_back(z[i], z[z.size() / 2 + i]);
    }
  }
}

detail::Figure RunPlot::figure() const {
  detail::Figure figure{.panels = {}, .panel_height = 2.6};
  if (!errors_.empty()) {
    detail::Panel panel{"", {"t"}, {"error", true}};
    if (times_.first != times_.second) {
      panel.x.range = std::minmax(times_.first, times_.second);
    }
    for (std::size_t i = 0; i < errors_.size(); ++i) {
      const std::vector<detail::Point> points = errors_[i].points();
      panel.series.push_back({quantities_[i] + (points.empty() ? " (no error)" : ""), points,
                              detail::Series::Style::line, static_cast<int>(i)});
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

}  // namespace semiex::cli
