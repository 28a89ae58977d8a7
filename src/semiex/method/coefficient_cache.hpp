#pragma once

#include <concepts>
#include <memory>
#include <tuple>
#include <utility>

#include "semiex/numeric/memo.hpp"
#include "semiex/numeric/scalar.hpp"
#include "semiex/numeric/wider.hpp"

namespace semiex::detail {

/// Calls `compute` once for each key and each precision of T. Each call site has a cache of its
/// own, whose entries live as long as the program.
template <Real T, std::totally_ordered Key, std::invocable Compute>
const std::invoke_result_t<Compute>& once_for(Key key, Compute compute) {
  using Result = std::invoke_result_t<Compute>;
  static Memo<std::tuple<Key, int>, std::shared_ptr<const Result>> cache;
  return *cache.get({std::move(key), digits<T>()},
                    [&compute] { return std::make_shared<const Result>(compute()); });
}

/// Calls `compute` with the guard digits of Wider<T> in force.
template <Real T, std::invocable Compute>
std::invoke_result_t<Compute> with_guard_digits(Compute compute) {
  [[maybe_unused]] const Wider<T> guard;
  return compute();
}

}  // namespace semiex::detail
