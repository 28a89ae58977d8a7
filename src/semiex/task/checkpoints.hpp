#pragma once

#include <functional>
#include <optional>
#include <string>

#include "semiex/numeric/archive.hpp"

namespace semiex {

/// Lets a run or an ensemble be continued after a kill, to the same bits. The watcher is then shown
/// again whatever came after the checkpoint.
struct Checkpoints {
  /// Given the bytes to store: at the start, every so many seconds, and when it ends or is ended.
  std::function<void(const std::string& bytes)> save{};
  double seconds = 60;
  /// The bytes to continue from. If they are damaged, or of another problem or other settings, the
  /// task throws InputError before it tells the watcher anything.
  std::optional<std::string> from{};
  /// For those messages.
  std::string name = "the checkpoint";

  /// The command's own settings and state, which is read just after the watcher's `begin`.
  std::string detail_settings{};
  detail::Persist detail_own = [](detail::Archive& /*archive*/) {};
};

}  // namespace semiex
