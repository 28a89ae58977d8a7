#pragma once

#include <fmt/format.h>
#include <unistd.h>

#include <chrono>
#include <ctime>
#include <iostream>
#include <string>

#include "semiex/numeric/precision_choice.hpp"

namespace semiex::detail {

/// To a few milliseconds. The fine clock costs as much as a small step.
inline std::chrono::nanoseconds coarse_time() {
  timespec now{};
  ::clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
  return std::chrono::seconds(now.tv_sec) + std::chrono::nanoseconds(now.tv_nsec);
}

/// On standard error, if that is a terminal. It appears after half a second, and is erased at the
/// end.
class ProgressBar {
 public:
  ProgressBar() = default;
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar(ProgressBar&&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ProgressBar& operator=(ProgressBar&&) = delete;
  ~ProgressBar() {
    if (shown_) {
      std::cerr << "\r\033[K";
    }
  }

  /// Call it after each step.
  void update(const PrecisionChoice& precision, double fraction) {
    if (enabled_ && coarse_time() >= due_) {
      due_ = coarse_time() + std::chrono::milliseconds(100);
      shown_ = true;
      constexpr int width = 40;
      std::cerr << fmt::format("\r[{:<{}}] {:3.0f} % in {}\033[K",
                               std::string(static_cast<std::size_t>(fraction * width), '#'), width,
                               100 * fraction, precision.name());
    }
  }

 private:
  bool enabled_ = ::isatty(STDERR_FILENO) == 1;
  bool shown_ = false;
  std::chrono::nanoseconds due_ = coarse_time() + std::chrono::milliseconds(500);
};

}  // namespace semiex::detail
