#include "experiments/common.hpp"

#include <algorithm>
#include <atomic>
#include <future>
#include <thread>
#include <utility>

namespace semiex::experiments {
namespace {

std::size_t place_of(Method method) {
  return static_cast<std::size_t>(std::ranges::find(all_methods, method) - all_methods.begin());
}

}  // namespace

std::string label(Method method) {
  constexpr std::array labels{"semiexplicit", "Pihajoki", "Tao", "Gauss", "midpoint projection"};
  return labels.at(place_of(method));
}

Series series_of(Method method, std::vector<Point> points, Style style) {
  return {label(method), std::move(points), style, static_cast<int>(place_of(method))};
}

Scheme second_order(Method method, Builtin problem) {
  return {.method = method, .order = 2, .omega = std::string(entry_of(problem).omega)};
}

Series guide(const std::string& label, double slope, Point through, Point range) {
  const auto at = [&](double x) { return Point{x, through.second + slope * (x - through.first)}; };
  return {label, {at(range.first), at(range.second)}, Style::dashed, detail::grey};
}

void in_parallel(std::size_t count, const std::function<void(std::size_t)>& work) {
  std::atomic<std::size_t> next = 0;
  std::vector<std::future<void>> workers(std::clamp(std::thread::hardware_concurrency(), 1U, 16U));
  for (std::future<void>& worker : workers) {
    worker = std::async(std::launch::async, [&] {
      for (std::size_t i = next++; i < count; i = next++) {
        work(i);
      }
    });
  }
  for (std::future<void>& worker : workers) {
    worker.get();
  }
}

}  // namespace semiex::experiments
