#include "semiex/output/periodic_outputs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "semiex/output/summary.hpp"

namespace semiex::detail {
namespace {

template <class Number>
double drawn(const Number& value) {
  return convert<double>(value.template as<ExtendedRange>());
}

std::string largest_multiplier(const PeriodicOrbit& orbit) {
  const auto& [re, im, error] = orbit.multipliers.front();
  return with_digits(
      ExtendedRange(sqrt(square(re.as<ExtendedRange>()) + square(im.as<ExtendedRange>()))), 12);
}

std::string marks_of(const PeriodicOrbit& orbit) {
  if (orbit.is_a_fold) {
    return orbit.changes_stability ? "fold; stability changes" : "fold";
  }
  return orbit.changes_stability ? "stability changes" : "";
}

void add_orbit(const PeriodicReport& report, const PeriodicOrbit& orbit, Table& table) {
  table.rows.insert(table.rows.end(),
                    {{"residual", orbit.residual.text()},
                     {},
                     {"period", orbit.period.text() + "  ± " + orbit.period_error.text()},
                     {"energy", orbit.energy.text()},
                     {}});
  add_state(report.variables, orbit.state, orbit.state_error, orbit.outputs, false, table);
  table.rows.emplace_back();
  for (int k = 1; const auto& [re, im, error] : orbit.multipliers) {
    const std::string size = im.text().substr(im.is_negative() ? 1 : 0);
    table.rows.push_back(
        {fmt::format("multiplier {}", k++),
         fmt::format("{}{}  ± {}", re.text(),
                     im.is_zero() ? "" : fmt::format(" {} {}i", im.is_negative() ? '-' : '+', size),
                     error.text())});
  }
  table.rows.push_back(
      {"stability",
       orbit.stable ? "stable: no multiplier is outside the unit circle"
                    : "unstable: a period multiplies a deviation by " + largest_multiplier(orbit)});
}

Table table_of_family(const PeriodicReport& report) {
  const auto shown = [](const Decimal& x) { return with_digits(x.as<ExtendedRange>(), 12); };
  Table table{{report.varied.value_or(""), "period", "energy", "largest multiplier", "stable", ""}};
  for (const PeriodicOrbit& orbit : report.orbits) {
    table.rows.push_back({shown(orbit.value.value_or(0)), shown(orbit.period), shown(orbit.energy),
                          largest_multiplier(orbit), orbit.stable ? "yes" : "no", marks_of(orbit)});
  }
  return table;
}

std::vector<Point> curve_of(const PeriodicOrbit& orbit, const PlotAxes::Place& place) {
  std::vector<Point> curve;
  for (const std::vector<Reading>& sample : orbit.samples) {
    std::vector<double> values(sample.size());
    std::ranges::transform(sample, values.begin(), drawn<Reading>);
    curve.push_back(place(std::span(values).subspan(1), values.front()));
  }
  return curve;
}

const char* stability_label(bool is_stable) { return is_stable ? "stable" : "unstable"; }

/// Goes on with the last curve, or begins one where the stability has changed.
void add_stretch(const Point& from, const Point& to, bool is_stable, Panel& panel) {
  using Style = Series::Style;
  if (panel.series.empty() || panel.series.back().label != stability_label(is_stable)) {
    panel.series.push_back({stability_label(is_stable),
                            {from},
                            is_stable ? Style::line : Style::dashed,
                            is_stable ? 0 : 1});
  }
  panel.series.back().points.push_back(to);
}

std::vector<std::vector<Point>> curves_in(const PlotAxes& plane, const PeriodicReport& report) {
  const PlotAxes::PlaceOfMember of_member =
      report.varies_a_name && plane.varying ? plane.varying({report.varied.value_or("")}) : nullptr;
  std::vector<std::vector<Point>> curves(report.orbits.size());
  std::ranges::transform(report.orbits, curves.begin(), [&](const PeriodicOrbit& orbit) {
    return curve_of(orbit, of_member ? of_member({orbit.value.value_or(0)}) : plane.place);
  });
  return curves;
}

/// The period; or where that is given, how far the orbits reach across their plane.
Panel diagram_of(const PeriodicReport& report, const std::string& across,
                 const std::vector<std::vector<Point>>& curves) {
  using Style = Series::Style;
  const bool shows_the_period = !report.is_driven && report.varied != "period";
  Panel panel{
      "", {report.varied.value_or("")}, {shows_the_period ? "period" : "amplitude of " + across}};
  Series folds{"fold", {}, Style::rings, 6};
  Series changes{"stability changes", {}, Style::marks, 2};
  Point last;
  for (std::size_t k = 0; k < curves.size(); ++k) {
    const PeriodicOrbit& orbit = report.orbits[k];
    const auto [low, high] = std::ranges::minmax(curves[k]);
    const Point point{drawn(orbit.value.value_or(0)),
                      shows_the_period ? drawn(orbit.period) : (high.first - low.first) / 2};
    if (k > 0) {
      // A marked orbit has the stability of what follows it.
      add_stretch(last, point, report.orbits[orbit.changes_stability ? k - 1 : k].stable, panel);
    }
    folds.points.insert(folds.points.end(), orbit.is_a_fold ? 1 : 0, point);
    changes.points.insert(changes.points.end(), orbit.changes_stability ? 1 : 0, point);
    last = point;
  }
  for (const Series& marks : {folds, changes}) {
    panel.series.insert(panel.series.end(), marks.points.empty() ? 0 : 1, marks);
  }
  return panel;
}

}  // namespace

std::string as_text(const PeriodicReport& report) {
  Table table;
  table.rows = {{"problem", report.problem}, {"precision", report.precision}};
  for (std::size_t i = 0; i < report.turns.size(); ++i) {
    if (report.turns[i] != 0) {
      table.rows.push_back({"turns of " + report.variables[i], std::to_string(report.turns[i])});
    }
  }
  if (report.orbits.empty()) {
    table.rows.push_back({"residual", report.residual ? report.residual->text() : "unknown"});
    return table.aligned() + "\nNo periodic orbit was found: " + report.reason + ".\n";
  }
  if (!report.varied) {
    add_orbit(report, report.orbits.front(), table);
    return table.aligned();
  }
  return table.aligned() + '\n' + table_of_family(report).aligned() +
         (report.reason.empty() ? "" : "\nThe family ends here: " + report.reason + ".\n");
}

Heading heading_of(const PeriodicReport& plan) {
  using Kind = ColumnHead::Kind;
  Heading names = plan.varied ? Heading{*plan.varied + "_0",
                                        "period",
                                        "energy",
                                        "largest_multiplier",
                                        {"stable", Kind::truth},
                                        {"mark", Kind::text}}
                              : Heading{"t"};
  names.insert(names.end(), plan.variables.begin(), plan.variables.end());
  names.insert(names.end(), plan.outputs.begin(), plan.outputs.end());
  return names;
}

void write_rows(const PeriodicReport& report, Rows& rows) {
  for (const PeriodicOrbit& orbit : report.orbits) {
    if (orbit.value) {
      Row cells{orbit.value->text(),
                orbit.period.text(),
                orbit.energy.text(),
                largest_multiplier(orbit),
                orbit.stable ? "true" : "false",
                marks_of(orbit)};
      std::ranges::transform(orbit.state, std::back_inserter(cells), &Decimal::text);
      std::ranges::transform(orbit.outputs, std::back_inserter(cells),
                             [](const OutputValue& output) { return output.value.text(); });
      rows.add(cells);
      continue;
    }
    for (const std::vector<Reading>& sample : orbit.samples) {
      Row cells(sample.size());
      std::ranges::transform(sample, cells.begin(), &Reading::text);
      rows.add(cells);
    }
  }
  rows.finish();
}

Figure figure_of(const PeriodicReport& report, const std::vector<PlotAxes>& planes) {
  using Style = Series::Style;
  Figure figure{.panels = {}, .panel_height = 2.8};
  for (const PlotAxes& plane : std::span(planes).first(report.varied ? 1 : planes.size())) {
    const std::vector<std::vector<Point>> curves = curves_in(plane, report);
    Panel panel{"", {plane.labels[0]}, {plane.labels[1]}};
    constexpr std::size_t most_orbits = 40;
    for (std::size_t k = 0; k < curves.size(); k += 1 + curves.size() / most_orbits) {
      panel.series.push_back({"", curves[k], report.varied ? Style::thin_line : Style::line,
                              report.orbits[k].stable ? 0 : 1});
    }
    if (report.varied) {
      figure.panels.push_back(diagram_of(report, plane.labels[0], curves));
    } else {
      panel.series.push_back({"start", {curves.front().front()}, Style::marks, 6});
    }
    panel.height = planes.size() == 1 || report.varied ? 1.5 : 1;
    figure.panels.push_back(panel);
  }
  const PeriodicOrbit& first = report.orbits.front();
  figure.panels.front().title =
      report.problem + (report.varied
                            ? ": a family of periodic orbits"
                            : fmt::format(": {}, of period {:.8g}", stability_label(first.stable),
                                          drawn(first.period)));
  figure.main = figure.panels.size() - 1;
  return figure;
}

}  // namespace semiex::detail
