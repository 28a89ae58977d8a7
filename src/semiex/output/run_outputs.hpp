#pragma once

#include <optional>
#include <string>

#include "semiex/output/chaos_plot.hpp"
#include "semiex/output/output_file.hpp"
#include "semiex/output/run_plot.hpp"
#include "semiex/output/table.hpp"
#include "semiex/task/run.hpp"

namespace semiex::detail {

/// The CSV file and the plot of a run.
class RunOutputs {
 public:
  /// Checks what it can before the run, and touches no file.
  RunOutputs(const ProblemSource& source, const Options& command_line);

  [[nodiscard]] bool takes_standard_output() const { return csv_path_ == "-"; }

  [[nodiscard]] bool wants_samples() const { return csv_path_ || plot_path_; }

  void begin(const RunPlan& plan);
  /// The file is opened with the first row, so a run that cannot start leaves an old one alone.
  void add(const Sample& sample);
  /// Empty unless there is a plot.
  [[nodiscard]] decltype(RunWatcher::path) path();
  /// A run with no sample gets the heading alone.
  void finish_rows();

  void write_plot(const RunReport& report) const;

 private:
  LineFile& csv(const std::string& path);

  std::optional<std::string> csv_path_;
  std::optional<std::string> plot_path_;
  Row heading_;
  std::optional<LineFile> csv_;
  std::vector<PlotAxes> planes_;
  std::optional<RunPlot> plot_;
  std::optional<ChaosPlot> chaos_plot_;
  bool has_a_section_ = false;
};

}  // namespace semiex::detail
