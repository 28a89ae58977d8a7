#pragma once

// Whoever runs the members of an ensemble: threads, or the ranks of MPI.

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>

#include "semiex/task/member_runner.hpp"

namespace semiex::detail {

class Crew {
 public:
  Crew() = default;
  Crew(const Crew&) = delete;
  Crew(Crew&&) = delete;
  Crew& operator=(const Crew&) = delete;
  Crew& operator=(Crew&&) = delete;
  /// Drops what is under way.
  virtual ~Crew() = default;

  /// How many batches it can hold.
  [[nodiscard]] virtual std::size_t capacity() const = 0;
  virtual void hand_out(Batch batch) = 0;
  /// Waits for any batch; nothing if `keep_going`, which it asks now and then, says not to.
  virtual std::optional<Members> collect(const std::function<bool()>& keep_going) = 0;
};

/// For a problem with runtime parameters.
using CrewMaker = std::function<std::unique_ptr<Crew>(const ProblemSource&, const Options&)>;

/// As many as the option `threads` says, or one for each core.
std::unique_ptr<Crew> crew_of_threads(const ProblemSource& problem, const Options& options);

/// The table may be null.
EnsembleReport ensemble_by(const CrewMaker& make_crew, const ProblemFile& file,
                           const StartTable* table, const Options& options,
                           const EnsembleWatcher& watcher);

}  // namespace semiex::detail
