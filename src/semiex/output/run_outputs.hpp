#pragma once

#include <optional>

#include "semiex/output/chaos_plot.hpp"
#include "semiex/output/destinations.hpp"
#include "semiex/output/rows.hpp"
#include "semiex/output/run_plot.hpp"
#include "semiex/task/run.hpp"

namespace semiex::detail {

/// The rows and the plot of a run.
class RunOutputs {
 public:
  /// They must outlive this.
  explicit RunOutputs(const Destinations& files) : files_(&files) {}

  void begin(const RunPlan& plan);
  void add(const Sample& sample);
  /// Empty unless there is a plot.
  [[nodiscard]] decltype(RunWatcher::path) path();
  void finish_rows();
  void write_plot(const RunReport& report) const;

  /// After begin().
  void persist(Archive& archive);

 private:
  const Destinations* files_;
  std::optional<Rows> rows_;
  std::optional<RunPlot> plot_;
  std::optional<ChaosPlot> chaos_plot_;
  bool has_a_section_ = false;
  std::size_t bounded_variables_ = 0;
};

}  // namespace semiex::detail
