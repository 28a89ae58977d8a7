#pragma once

// A comparison of methods as text for a terminal, and as the rows of a CSV.

#include <string>

#include "semiex/output/destinations.hpp"
#include "semiex/task/compare.hpp"

namespace semiex::detail {

std::string as_text(const CompareReport& report);
std::string status_text(CompareReport::Status status);

/// A row for each run. What a run lacks is an empty cell.
void write_runs(const CompareReport& report, const Destinations& files);

}  // namespace semiex::detail
