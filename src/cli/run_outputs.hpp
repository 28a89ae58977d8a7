#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "cli/run_plot.hpp"
#include "cli/settings.hpp"
#include "semiex/io/output_file.hpp"
#include "semiex/io/table.hpp"

namespace semiex::cli {

/// The CSV file and the plot of a run.
class RunOutputs {
 public:
  /// Checks what it can before the run, and touches no file.
  RunOutputs(const detail::ProblemSource& source, const Settings& settings);

  [[nodiscard]] bool wants_rows() const { return csv_path_.has_value(); }
  [[nodiscard]] bool wants_plot() const { return plot_path_.has_value(); }
  [[nodiscard]] bool takes_standard_output() const { return csv_path_ == "-"; }

  /// Names the columns after t and the state. A name that is taken gets a '_'.
  void name_columns(const std::vector<std::string>& quantities);
  /// The file is opened with the first row, so a run that cannot start leaves an old one alone.
  void add_row(const detail::Row& cells);
  void finish_rows();

  void write_plot(const RunPlot& plot) const;

 private:
  std::optional<std::string> csv_path_;
  std::optional<std::string> plot_path_;
  detail::Row heading_{"t"};
  std::optional<detail::LineFile> csv_;
};

}  // namespace semiex::cli
