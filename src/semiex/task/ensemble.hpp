#pragma once

// What `semiex ensemble` computes.

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "semiex/task/run.hpp"

namespace semiex {

/// An ensemble as its settings fix it.
struct EnsemblePlan {
  /// Of a name in a grid.
  struct Axis {
    Decimal first;
    Decimal last;
    std::int64_t count;
    bool is_logarithmic = false;
    std::vector<Decimal> list{};  ///< If its values were given one by one.
  };

  RunPlan run;  ///< What all members share.
  std::int64_t members;
  std::vector<std::string> varied;
  std::vector<Axis> grid;            ///< Empty if the starts are from a file.
  bool checks_every_member = false;  ///< By the option check.
  /// The outputs that have a least and a greatest value in Member::extremes.
  std::vector<std::string> with_extremes{};
};

/// What became of one orbit. What a failed one does not know is NaN.
struct Member {
  enum class Status : std::uint8_t { ok, stopped, failed };
  using Row = std::vector<Reading>;  ///< t, the state, and then the outputs.

  std::int64_t number = 0;  ///< From 1.
  std::vector<Decimal> varied{};
  Status status = Status::ok;
  Row last{};  ///< After a failure, the last that was good.
  std::vector<Row> crossings{};
  std::vector<Reading> max_errors{};  ///< Of RunPlan::monitored.
  std::vector<Reading> indicators{};  ///< Of RunPlan::indicators.
  Regularity verdict = Regularity::undecided;
  /// The cause of a failure, or else the warnings of the run.
  std::string remark{};
  /// As in RunReport, and empty unless it has stopped.
  std::string stopped_by{};
  /// Of the verdict.
  std::string reason{};
  /// The absolute error of each variable at the end. Empty unless the member was checked.
  std::vector<Reading> state_error{};
  /// Until when its state is known to have correct digits; nothing if to the end, or if unchecked.
  std::optional<double> reliable_until{};
  /// The least and the greatest value on its orbit, for each of EnsemblePlan::with_extremes.
  std::vector<Reading> extremes{};
  std::optional<Reading> fli{};  ///< Under the option chaos.
};

/// Each may be left out, and is called by the thread that called ensemble().
struct EnsembleWatcher {
  /// Called once, when the settings have been checked.
  std::function<void(const EnsemblePlan&)> begin{};
  /// Given each member, in order.
  std::function<void(const Member&)> member{};
  /// Told the fraction of the members that is done; false ends the ensemble.
  std::function<bool(double)> keep_going{};
  /// A checkpoint has the members that were shown. Those under way are begun again.
  Checkpoints checkpoints{};
};

/// The counts of an ensemble.
struct EnsembleReport {
  EnsemblePlan plan;
  bool finished = false;  ///< False if the watcher ended it early.
  std::int64_t ok = 0;
  std::int64_t stopped = 0;
  std::int64_t failed = 0;
  std::int64_t crossings = 0;
  double seconds = 0;
  std::vector<std::string> warnings{};
  std::int64_t checked = 0;  ///< Members whose error was estimated.
  std::int64_t unreliable =
      0;  ///< Those of them that are not known to have correct digits at the end.
};

/// Runs a problem for each set of values of the option `vary` or `starts`, on all cores. No bit of
/// a member depends on the threads or on its neighbours. Throws InputError if the settings are not
/// valid; a member that fails is only recorded.
EnsembleReport ensemble(const ProblemFile& file, const Options& options,
                        const EnsembleWatcher& watcher = {});

/// The same for each row of a table.
EnsembleReport ensemble_of(const ProblemFile& file, const StartTable& starts,
                           const Options& options = {}, const EnsembleWatcher& watcher = {});

}  // namespace semiex
