#pragma once

#include <concepts>
#include <map>
#include <mutex>
#include <tuple>
#include <utility>

#include "semiex/numeric/scalar.hpp"
#include "semiex/numeric/wider.hpp"

namespace semiex::detail {

/// Calls `compute` once for each key and each precision of T. Each call site has a cache of its
/// own, whose entries live as long as the program.
template <Real T, std::totally_ordered Key, std::invocable Compute>
const std::invoke_result_t<Compute>& once_for(Key key, Compute compute) {
  static std::mutex mutex;
  static std::map<std::tuple<Key, int>, std::invoke_result_t<Compute>> cache;

  const std::tuple<Key, int> entry{std::move(key), digits<T>()};
  {
    const std::scoped_lock lock(mutex);
    if (const auto found = cache.find(entry); found != cache.end()) {
      return found->second;
    }
  }
  auto computed = compute();  // Unlocked, since it may wait for the lock of MPFR's precision.
  const std::scoped_lock lock(mutex);
  return cache.emplace(entry, std::move(computed)).first->second;
}

/// Calls `compute` with the guard digits of Wider<T> in force.
template <Real T, std::invocable Compute>
std::invoke_result_t<Compute> with_guard_digits(Compute compute) {
  [[maybe_unused]] const Wider<T> guard;
  return compute();
}

}  // namespace semiex::detail
