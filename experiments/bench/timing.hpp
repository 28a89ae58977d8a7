#pragma once

#include <functional>
#include <string>
#include <vector>

namespace semiex::experiments {

struct Timed {
  std::string name;
  std::function<void()> work;
};

/// The seconds that one call of each takes, by Google Benchmark. Noise only ever adds time, so this
/// is the best of several rounds, in each of which the contenders take turns.
std::vector<double> best_seconds(const std::vector<Timed>& contenders, int rounds = 5);

}  // namespace semiex::experiments
