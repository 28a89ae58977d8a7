#pragma once

#include <concepts>
#include <cstddef>
#include <limits>
#include <map>
#include <mutex>
#include <utility>

namespace semiex::detail {

/// Results that are computed once and then shared by threads. A Value is cheap to copy.
template <std::totally_ordered Key, std::copyable Value>
class Memo {
 public:
  /// With more entries than that, it starts afresh.
  explicit Memo(std::size_t most = std::numeric_limits<std::size_t>::max()) : most_(most) {}

  /// Two threads may compute the same entry at once, and then both get the first result.
  template <std::invocable Compute>
  Value get(Key key, const Compute& compute) {
    {
      const std::scoped_lock lock(mutex_);
      if (const auto found = values_.find(key); found != values_.end()) {
        return found->second;
      }
    }
    Value computed = compute();  // Unlocked, since it may wait for the lock of MPFR's precision.
    const std::scoped_lock lock(mutex_);
    if (values_.size() == most_) {
      values_.clear();
    }
    return values_.emplace(std::move(key), std::move(computed)).first->second;
  }

 private:
  std::size_t most_;
  std::mutex mutex_;
  std::map<Key, Value> values_;
};

}  // namespace semiex::detail
