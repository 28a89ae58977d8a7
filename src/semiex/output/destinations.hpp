#pragma once

#include <optional>
#include <string>
#include <vector>

#include "semiex/output/figure.hpp"
#include "semiex/output/file_lock.hpp"
#include "semiex/output/plot_style.hpp"
#include "semiex/problem/plot_axes.hpp"
#include "semiex/task/checkpoints.hpp"

namespace semiex::detail {

class RowWatcher;

/// The files that a command is to write.
struct Destinations {
  /// Checks what it can before the run, and locks the checkpoint and the CSV. No file changes.
  /// The watcher of the rows may be null.
  Destinations(const ProblemSource& source, const Options& command_line, RowWatcher* its_watcher);

  [[nodiscard]] bool takes_standard_output() const { return csv == "-"; }
  [[nodiscard]] bool takes_rows() const { return csv || watcher != nullptr; }
  /// With what the file has, if it exists.
  [[nodiscard]] Checkpoints checkpoints(const Persist& own) const;
  void draw(const Figure& figure) const;

  std::optional<std::string> csv;
  std::optional<std::string> plot;
  std::optional<std::string> checkpoint;
  double checkpoint_seconds;
  std::vector<PlotAxes> planes;
  std::optional<Snippet> indicator;
  std::optional<Snippet> columns;
  RowWatcher* watcher;

 private:
  PlotStyle style_;
  std::optional<FileLock> checkpoint_lock_;
  std::optional<FileLock> csv_lock_;
};

}  // namespace semiex::detail
