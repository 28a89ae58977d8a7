#pragma once

#include <concepts>
#include <map>
#include <mutex>
#include <tuple>
#include <utility>

#include "semiex/numeric/scalar.hpp"
#include "semiex/numeric/wider.hpp"

namespace semiex::detail {

/// Calls `compute` with the guard digits of Wider<T> in force, once for each key and precision.
/// Each call site has a cache of its own, whose entries live as long as the program.
template <Real T, std::totally_ordered Key, std::invocable Compute>
const std::invoke_result_t<Compute>& with_guard_digits(Key key, Compute compute) {
  static std::mutex mutex;
  static std::map<std::tuple<Key, int>, std::invoke_result_t<Compute>> cache;

  const std::tuple<Key, int> entry{std::move(key), digits<T>()};
  [[maybe_unused]] const Wider<T> guard;
  const std::scoped_lock lock(mutex);
  const auto found = cache.find(entry);
  return found != cache.end() ? found->second : cache.emplace(entry, compute()).first->second;
}

}  // namespace semiex::detail
