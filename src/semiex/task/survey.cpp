#include "semiex/task/survey.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <vector>

#include "semiex/symmetry/search.hpp"

namespace semiex::detail {
namespace {

std::vector<InvariantsReport::Invariant> with_evidence(const std::vector<PolynomialText>& texts) {
  std::vector<InvariantsReport::Invariant> invariants;
  invariants.reserve(texts.size());
  for (const auto& [formula, is_exact] : texts) {
    invariants.push_back({formula, is_exact ? Evidence::exact : Evidence::numerical});
  }
  return invariants;
}

std::string note_on(const InvariantsReport& report) {
  const auto has = [&report](Evidence evidence) {
    const auto key = &InvariantsReport::Invariant::evidence;
    return std::ranges::count(report.linear, evidence, key) +
               std::ranges::count(report.quadratic, evidence, key) +
               std::ranges::count(report.casimirs, evidence, key) >
           0;
  };
  std::string note = "Every term of H counts, however small or far away.";
  if (has(Evidence::exact)) {
    note += " Exact: {I, H} is zero as a formula.";
  }
  if (has(Evidence::numerical)) {
    note +=
        " Numerical: the coefficients are rounded, or {I, H} was seen to cancel at sample points.";
  }
  if (!report.is_exhaustive) {
    note += " An invariant that needs the numerical test may be missing, as that had to give up.";
  }
  return note;
}

}  // namespace

bool is_searchable(const ProblemSource& source) {
  return std::ssize(source.variables) <= 2 * largest_search;
}

InvariantsReport survey(const ProblemSource& source, const Decimal& start, int decimals) {
  if (!is_searchable(source)) {
    throw InputError(fmt::format(
        "the search for invariants has a limit of {} degrees of freedom, and this problem has {}",
        largest_search, (source.variables.size() + 1) / 2));
  }
  const Start at(source, start);
  const FoundFormulas found = invariants_of(write_out(source), at, source.variables, decimals);
  InvariantsReport report{with_evidence(found.linear), with_evidence(found.quadratic), "",
                          found.is_exhaustive};
  if (source.mechanics().others > 0) {
    const FoundFormulas of_every_field =
        invariants_of(with_a_generic_field(write_out(source)), at, source.variables, decimals);
    report.casimirs = with_evidence(of_every_field.all());
    report.is_exhaustive = report.is_exhaustive && of_every_field.is_exhaustive;
  }
  report.note = note_on(report);
  if (source.mechanics().structure().is_forced) {
    report.note += " The forces count as a part of {I, H}.";
  }
  for (const std::string& note : source.notes) {
    report.note += " Note that " + note + ".";
  }
  return report;
}

}  // namespace semiex::detail
