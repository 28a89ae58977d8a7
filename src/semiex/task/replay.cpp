#include "semiex/task/replay.hpp"

namespace semiex::detail {
namespace {

class KeptSample final : public Sample {
 public:
  explicit KeptSample(const Replay::Kept& kept) : kept_(&kept) {}

  [[nodiscard]] std::vector<Reading> values() const override { return kept_->values; }
  [[nodiscard]] double t() const override { return kept_->t; }
  [[nodiscard]] std::vector<double> state() const override { return kept_->state; }
  [[nodiscard]] std::vector<double> log_errors() const override { return kept_->log_errors; }

 private:
  const Replay::Kept* kept_;
};

}  // namespace

RunWatcher Replay::recorder_for(const RunWatcher& watcher, int digits, bool times_too) {
  RunWatcher recorder;
  if (watcher.sample) {
    recorder.sample = [this, digits, times_too](const Sample& sample) {
      std::vector<Reading> values = sample.values();
      const PrecisionScope scope(digits + guard_digits);
      for (Reading& value : std::span(values).subspan(times_too ? 0 : 1)) {
        value = Reading::detail_rounded(value.as<Mpfr>(), digits);
      }
      samples_.push_back({values, sample.t(), sample.state(), sample.log_errors()});
    };
  }
  if (watcher.path) {
    recorder.path = [this](const std::vector<double>& states, double t) {
      constexpr std::size_t most_steps = 10'000;
      path_.emplace_back(states, t);
      return path_.size() < most_steps;
    };
  }
  return recorder;
}

void Replay::show_to(const RunWatcher& watcher) const {
  for (const auto& [states, t] : path_) {
    if (!watcher.path || !watcher.path(states, t)) {
      break;
    }
  }
  for (const Kept& kept : samples_) {
    if (watcher.sample) {  // One that continues a checkpoint may want less.
      watcher.sample(KeptSample(kept));
    }
  }
}

}  // namespace semiex::detail
