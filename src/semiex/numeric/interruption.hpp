#pragma once

// Work that has no partial result takes no watcher. A host that must outlive it, as Python does,
// ends it by throwing from one of the points that its loops pass.

#include <concepts>
#include <functional>
#include <utility>

namespace semiex::detail {

/// It is no std::exception, so that nothing takes it for a failure of what was being tried.
struct Interrupted {};

/// While it lives, each interruption_point() of this thread calls the function, which may throw.
class InterruptionScope {
 public:
  explicit InterruptionScope(std::function<void()> attend)
      : attend_(std::move(attend)), outer_(std::exchange(innermost(), this)) {}
  ~InterruptionScope() { innermost() = outer_; }

  InterruptionScope(const InterruptionScope&) = delete;
  InterruptionScope(InterruptionScope&&) = delete;
  InterruptionScope& operator=(const InterruptionScope&) = delete;
  InterruptionScope& operator=(InterruptionScope&&) = delete;

 private:
  friend void interruption_point();

  static const InterruptionScope*& innermost() {
    thread_local const InterruptionScope* scope = nullptr;
    return scope;
  }

  std::function<void()> attend_;
  const InterruptionScope* outer_;
};

/// The caller holds no lock but that of the precision, which it may have to give up for a while.
inline void interruption_point() {
  if (const InterruptionScope* const scope = InterruptionScope::innermost()) {
    scope->attend_();
  }
}

/// For an inner loop, which in hardware floats is over before a pause could matter.
template <class T>
void interruption_point_if_slow() {
  if constexpr (!std::floating_point<T>) {
    interruption_point();
  }
}

}  // namespace semiex::detail
