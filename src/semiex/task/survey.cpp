#include "semiex/task/survey.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <vector>

#include "semiex/symmetry/polynomial_text.hpp"
#include "semiex/symmetry/search.hpp"

namespace semiex::detail {
namespace {

std::string note_on(const InvariantsReport& report) {
  const auto has = [&report](Evidence evidence) {
    const auto key = &InvariantsReport::Invariant::evidence;
    return std::ranges::count(report.linear, evidence, key) +
               std::ranges::count(report.quadratic, evidence, key) >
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
        largest_search, source.variables.size() / 2));
  }
  const Start at(source, start);
  WrittenOut problem = write_out(source);
  InvariantSearch search(problem, at);
  const Discovery found = search.run();
  const auto formulas = [&](const std::vector<SparseRow>& rows) {
    std::vector<InvariantsReport::Invariant> texts;
    for (const SparseRow& row : rows) {
      const auto [formula, is_exact] =
          polynomial_text(row, search.monomials(), source.variables, decimals);
      texts.push_back({formula, is_exact ? Evidence::exact : Evidence::numerical});
    }
    return texts;
  };
  InvariantsReport report{formulas(found.linear), formulas(found.quadratic), "",
                          search.is_exhaustive()};
  report.note = note_on(report);
  return report;
}

}  // namespace semiex::detail
