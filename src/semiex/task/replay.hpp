#pragma once

#include <utility>
#include <vector>

#include "semiex/task/run.hpp"

namespace semiex::detail {

/// Keeps what a run showed, for a watcher to see later.
class Replay {
 public:
  /// Records what `watcher` would look at, with values rounded to so many digits.
  RunWatcher recorder_for(const RunWatcher& watcher, int digits, bool times_too);

  void show_to(const RunWatcher& watcher) const;
  void persist(Archive& archive) { archive(samples_, path_); }

  struct Kept {
    std::vector<Reading> values;
    double t;
    std::vector<double> state;
    std::vector<double> log_errors;

    void persist(Archive& archive) { archive(values, t, state, log_errors); }
  };

 private:
  std::vector<Kept> samples_;
  std::vector<std::pair<std::vector<double>, double>> path_;
};

}  // namespace semiex::detail
