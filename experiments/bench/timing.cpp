#include "experiments/bench/timing.hpp"

#include <benchmark/benchmark.h>

#include <algorithm>
#include <limits>

namespace semiex::experiments {
namespace {

class BestTimes final : public benchmark::BenchmarkReporter {
 public:
  explicit BestTimes(std::size_t count) : seconds(count, std::numeric_limits<double>::infinity()) {}

  bool ReportContext(const Context& /*context*/) override { return true; }

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      double& best = seconds.at(static_cast<std::size_t>(run.family_index));
      best = std::min(best, run.real_accumulated_time / static_cast<double>(run.iterations));
    }
  }

  std::vector<double> seconds;
};

}  // namespace

std::vector<double> best_seconds(const std::vector<Timed>& contenders, int rounds) {
  benchmark::ClearRegisteredBenchmarks();
  for (const Timed& contender : contenders) {
    const auto repeat = [&contender](benchmark::State& state) {
      while (state.KeepRunning()) {
        contender.work();
      }
    };
    benchmark::RegisterBenchmark(contender.name.c_str(), repeat)->MinTime(0.02)->UseRealTime();
  }
  BestTimes times(contenders.size());
  for (int round = 0; round < rounds; ++round) {
    benchmark::RunSpecifiedBenchmarks(&times);
    if (contenders.size() == 1 && times.seconds.front() > 0.2) {
      break;  // Long enough to average the noise out.
    }
  }
  return times.seconds;
}

}  // namespace semiex::experiments
