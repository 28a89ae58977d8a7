#pragma once

// What `semiex periodic` shows.

#include <string>
#include <vector>

#include "semiex/output/figure.hpp"
#include "semiex/output/rows.hpp"
#include "semiex/problem/plot_axes.hpp"
#include "semiex/task/periodic.hpp"

namespace semiex::detail {

std::string as_text(const PeriodicReport& report);

/// Of the samples of one orbit, or of the members of a family.
Heading heading_of(const PeriodicReport& plan);
void write_rows(const PeriodicReport& report, Rows& rows);

/// The orbits in these planes; for a family in the first, under a diagram of the whole.
Figure figure_of(const PeriodicReport& report, const std::vector<PlotAxes>& planes);

}  // namespace semiex::detail
