#pragma once

#include <optional>

#include "semiex/output/ensemble_plot.hpp"
#include "semiex/output/rows.hpp"

namespace semiex::detail {

/// The rows and the plot of an ensemble.
class EnsembleOutputs {
 public:
  /// They must outlive this.
  explicit EnsembleOutputs(const Destinations& files) : files_(&files) {}

  void begin(const EnsemblePlan& plan);
  void add(const Member& member);
  void finish_rows();
  void write_plot() const;

  /// After begin().
  void persist(Archive& archive) { persist_each(archive, plot_, rows_); }

 private:
  [[nodiscard]] Row cells_of(const Member& member, const Member::Row& row) const;

  const Destinations* files_;
  std::optional<Rows> rows_;
  std::optional<EnsemblePlot> plot_;
  bool has_a_section_ = false;
  bool names_the_stop_ = false;
  bool has_errors_ = false;
};

}  // namespace semiex::detail
