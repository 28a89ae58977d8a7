#include "semiex/task/invariants.hpp"

#include "semiex/problem/settings.hpp"
#include "semiex/task/survey.hpp"

namespace semiex {

InvariantsReport find_invariants(const ProblemFile& file, const Options& options) {
  constexpr int printed_decimals = 20;
  detail::require_searchable(detail_source(file));
  const detail::Settings settings(detail_source(file), options);
  return detail::Survey(settings).find_invariants(printed_decimals);
}

}  // namespace semiex
