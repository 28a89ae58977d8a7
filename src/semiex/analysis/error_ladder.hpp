#pragma once

// The estimate of a run's error, in the cheapest precision that can tell it: a lower one for a run
// whose steps are coarse, and a higher one for a run that is all round-off.

#include <algorithm>
#include <functional>
#include <optional>
#include <vector>

#include "semiex/analysis/across_precisions.hpp"
#include "semiex/analysis/error_estimate.hpp"

namespace semiex {
namespace detail {

using CompareIn = std::function<Comparison(const PrecisionChoice&, const ShadowOrders&)>;

/// From the first that could resolve the run's error, through its own, to one a little higher.
inline std::vector<PrecisionChoice> rungs_for(const Trail& trail) {
  std::vector<PrecisionChoice> rungs;
  const double least = -trail.log_accuracy - 1;
  for (int count = 15; count < trail.digits; count = count == 15 ? 31 : 2 * count) {
    if (count >= least + 3) {
      rungs.push_back(PrecisionChoice::detail_at_least(count));
    }
  }
  rungs.push_back(PrecisionChoice::detail_at_least(trail.digits));
  rungs.push_back(PrecisionChoice::detail_at_least(rungs.back().digits() + 3));
  return rungs;
}

/// Whether each error stands clear of the shadows' own, or is within ten ulps anyway.
inline bool is_resolved(const Comparison& seen, const Trail& trail) {
  for (std::size_t i = 0; seen.reach == Reach::whole_run && i < seen.ranges.size(); ++i) {
    const double doubt = seen.doubts.back()[i];
    if (doubt > seen.errors.back()[i] - 1 && doubt > seen.sizes[i] + trail.log_epsilon + 1 &&
        !is_constant(seen, trail, i)) {
      return false;
    }
  }
  return seen.reach == Reach::whole_run;
}

/// A lone shadow has the round-off of the pair before it, in its own precision.
inline void inherit_doubts(Comparison& lone, const Comparison& pair) {
  lone.may_be_noise = pair.may_be_noise;
  lone.anchors = pair.anchors;
  for (std::size_t k = 0; k < lone.doubts.size(); ++k) {
    for (std::size_t i = 0; i < lone.doubts[k].size(); ++i) {
      lone.doubts[k][i] = pair.doubts[k][i] + lone.log_epsilon - pair.log_epsilon;
    }
  }
}

inline ErrorEstimate climb(const CompareIn& compare_in, const Trail& trail, double seconds) {
  std::optional<Comparison> best;
  const std::vector<PrecisionChoice> rungs = rungs_for(trail);
  for (const PrecisionChoice& rung : rungs) {
    // A step in twice the digits costs over ten times as much, and cannot be broken off.
    if (best && best->seconds * std::max(2.0, std::pow(rung.digits() / -best->log_epsilon, 3.5)) >
                    seconds) {
      break;
    }
    const bool is_whole = best && best->reach == Reach::whole_run;
    const bool alone = is_whole && &rung == &rungs.back();
    Comparison seen;
    try {
      seen = compare_in(rung, {alone ? 1 : 2, seconds, is_whole});
    } catch (const InputError&) {  // The problem is beyond the range of this precision.
      continue;
    }
    seconds -= seen.seconds;
    if (alone) {
      inherit_doubts(seen, *best);
    }
    const bool is_out_of_time = seen.reach == Reach::out_of_time;
    if (!best || seen.reach == Reach::whole_run || seen.errors.size() > best->errors.size()) {
      best = std::move(seen);
    }
    // Shadows in the run's own precision share its rounded constants, and what cancels in its f.
    const bool is_independent = std::abs(best->log_epsilon - trail.log_epsilon) > 1;
    if (is_out_of_time || (is_independent && is_resolved(*best, trail))) {
      break;
    }
  }
  if (!best) {
    return conclude({.reach = Reach::out_of_time}, trail);
  }
  ErrorEstimate estimate = conclude(*best, trail);
  estimate.is_only_a_bound = best->reach == Reach::whole_run &&
                             best->log_epsilon > trail.log_epsilon + 1 &&
                             !is_resolved(*best, trail);
  return estimate;
}

}  // namespace detail

/// The same for a problem that can be made in any precision, which is sharper, and quicker where
/// the run's error is far above its round-off.
template <ProblemFactory Factory>
ErrorEstimate estimate_error(const Factory& make, const RunRecord& record,
                             std::optional<double> seconds = {}) {
  const detail::Trail& trail = record.detail_trail;
  const auto compare_in = [&](const PrecisionChoice& rung, const detail::ShadowOrders& orders) {
    return rung.visit([&]<Real S>(const S& zero) {
      return detail::compare_with_shadows<S>(make(zero), trail, orders);
    });
  };
  return detail::climb(compare_in, trail, detail::seconds_for_check(trail, seconds));
}

}  // namespace semiex
