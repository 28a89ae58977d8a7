#pragma once

// A checkpoint is some lines of text that name its format, its problem and its settings; an empty
// line; the saved state; and a checksum of all that.

#include <optional>
#include <string>

#include "semiex/problem/settings.hpp"
#include "semiex/run/keeper.hpp"
#include "semiex/task/checkpoints.hpp"

namespace semiex::detail {

class CheckpointedTask {
 public:
  /// `task` has a line for whatever else must be the same. The checkpoints must outlive this.
  /// Throws InputError if those to continue from do not fit.
  CheckpointedTask(const Checkpoints& checkpoints, const Settings& settings,
                   const std::string& task);

  /// Null if nothing is to be saved or continued.
  Keeper* keeper() { return keeper_ ? &*keeper_ : nullptr; }
  void restore_the_callers_state() const;

 private:
  const Checkpoints* checkpoints_;
  std::optional<Keeper> keeper_;
  std::string callers_state_;
};

}  // namespace semiex::detail
