#pragma once

#include <cstdint>
#include <optional>

#include "semiex/numeric/decimal.hpp"
#include "semiex/system/problem.hpp"

namespace semiex {

/// Of the function that crosses zero, as time increases.
enum class Direction : std::uint8_t { up, down, both };

/// What a run looks out for, and then what it has found. Neither changes the orbit. A start on a
/// surface is no crossing of it, and nor is a jump across it.
template <Real T>
struct Events {
  /// The observer sees the points where this passes zero, and no others.
  std::optional<Observable<T>> section{};
  Direction direction = Direction::up;
  /// Where the section passes any multiple of this instead.
  std::optional<Decimal> period{};
  /// The run ends at the first zero of this.
  std::optional<Observable<T>> stop{};

  std::int64_t crossings = 0;
  bool stopped = false;
  /// One of the two varied too quickly within a step to be followed.
  bool may_have_missed_some = false;
};

}  // namespace semiex
