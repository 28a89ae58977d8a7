#pragma once

// A team of threads that meets after every few microseconds of work is fast only while each has a
// core to itself. On a busy machine it waits for whichever is not running, at many times the cost
// of the work. So the team is timed against one thread, and rests for as long as it does not pay.

#include <algorithm>
#include <chrono>
#include <concepts>

namespace semiex::detail {

/// For work that takes the same time on every call.
template <class Clock = std::chrono::steady_clock>
class TeamChoice {
 public:
  /// Calls one of the two, which must have the same effect.
  template <std::invocable Alone, std::invocable Together>
  void run(Alone alone, Together together) {
    const auto began = Clock::now();
    if (rest_ > Duration::zero()) {
      alone();
      const Duration taken = Clock::now() - began;
      alone_ = std::min(alone_, taken);  // The least, since a call may have been interrupted.
      rest_ -= taken;
      return;
    }
    together();
    credit_ = std::min(credit_ + alone_ - (Clock::now() - began), most_credit);
    if (credit_ < Duration::zero()) {
      rest_ = std::min(rest_for_loss * (trial - credit_), longest_rest);
      credit_ = trial;
    }
  }

 private:
  using Duration = typename Clock::duration;

  /// What a team may lose on being woken.
  static constexpr Duration trial = std::chrono::milliseconds(2);
  /// Of its earlier gains, enough to ride out an interruption.
  static constexpr Duration most_credit = std::chrono::milliseconds(20);
  /// So failed trials take about 1 % of the time.
  static constexpr int rest_for_loss = 100;
  /// A process that was stopped for an hour has learnt nothing about its team.
  static constexpr Duration longest_rest = std::chrono::seconds(10);

  Duration alone_ = Duration::max();
  Duration rest_ = trial;
  Duration credit_ = trial;
};

}  // namespace semiex::detail
