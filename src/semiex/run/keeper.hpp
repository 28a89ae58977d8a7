#pragma once

// Keeps a computation that goes in stages, such as a run and then the shadows of its check. To
// continue, it is begun again: each stage gets back its saved state, in which all but the last have
// already finished.

#include <algorithm>
#include <chrono>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "semiex/numeric/archive.hpp"

namespace semiex::detail {

class Keeper {
 public:
  using Stages = std::vector<std::string>;

  Keeper(Stages saved, double seconds, std::function<void(const Stages&)> write)
      : stages_(std::move(saved)), interval_(seconds), write_(std::move(write)) {}

  /// Begins the next stage, and tells whether it has been given a saved state.
  bool enter(const Persist& persist) {
    stages_.resize(std::max(stages_.size(), ++entered_));
    const std::string& saved = stages_[entered_ - 1];
    if (!saved.empty()) {
      Archive archive(saved);
      persist(archive);
    }
    return !saved.empty();
  }

  [[nodiscard]] bool is_due() const { return Clock::now() - saved_at_ >= interval_; }

  /// Of the present stage.
  void save(const Persist& persist) {
    Archive archive;
    persist(archive);
    stages_[entered_ - 1] = archive.bytes();
    write_(stages_);
    saved_at_ = Clock::now();
  }

 private:
  using Clock = std::chrono::steady_clock;

  Stages stages_;
  std::size_t entered_ = 0;
  std::chrono::duration<double> interval_;
  std::function<void(const Stages&)> write_;
  Clock::time_point saved_at_ = Clock::now();
};

/// A keeper, and what it is to keep of the caller's along with a run.
struct Keeping {
  Keeper* keeper = nullptr;
  Persist also = [](Archive& /*archive*/) {};
};

}  // namespace semiex::detail
