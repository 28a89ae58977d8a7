#pragma once

#include <fmt/format.h>
#include <unistd.h>

#include <chrono>
#include <cstdint>
#include <iostream>

namespace semiex::detail {

/// On standard error, if that is a terminal. It appears after half a second, and is erased at the
/// end.
class ProgressBar {
 public:
  ProgressBar(std::int64_t steps, bool wanted)
      : steps_(steps), enabled_(wanted && ::isatty(STDERR_FILENO) == 1) {}
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar(ProgressBar&&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ProgressBar& operator=(ProgressBar&&) = delete;
  ~ProgressBar() {
    if (shown_) {
      std::cerr << "\r\033[K";
    }
  }

  void update(std::int64_t done) {
    if (!enabled_ || done < next_look_) {
      return;
    }
    next_look_ = done + 1 + done / 1000;  // Reading the clock costs as much as a small step.
    if (Clock::now() - drawn_ >= std::chrono::milliseconds(shown_ ? 100 : 500)) {
      drawn_ = Clock::now();
      shown_ = true;
      constexpr std::int64_t width = 40;
      std::cerr << fmt::format("\r[{:<{}}] {} of {} steps", std::string(done * width / steps_, '#'),
                               width, done, steps_);
    }
  }

 private:
  using Clock = std::chrono::steady_clock;

  std::int64_t steps_;
  bool enabled_;
  bool shown_ = false;
  std::int64_t next_look_ = 0;
  Clock::time_point drawn_ = Clock::now();
};

}  // namespace semiex::detail
