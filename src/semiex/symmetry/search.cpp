#include "semiex/symmetry/search.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>
#include <set>
#include <utility>

#include "semiex/symmetry/numerical_search.hpp"

namespace semiex::detail {
namespace {

/// Up to so many unknowns, high precision is quick at any digits.
constexpr std::size_t few_columns = 120;

/// Whether high precision takes no more than a few seconds.
bool is_affordable(const Columns& columns, int digits) {
  constexpr double most_columns = 250;
  return columns.size() <= few_columns ||
         static_cast<double>(columns.size()) <=
             most_columns * std::sqrt(double{least_probing_digits} / digits);
}

/// Supports that share columns, which are best solved for together.
struct Cluster {
  std::set<Index> columns;
  std::vector<Columns> supports;
};

std::vector<Cluster> clusters_of(const std::vector<Columns>& supports) {
  std::vector<Cluster> clusters;
  for (const Columns& support : supports) {
    Cluster joined{{support.begin(), support.end()}, {support}};
    for (Cluster& cluster : std::exchange(clusters, {})) {
      if (std::ranges::any_of(support, [&](Index k) { return cluster.columns.contains(k); })) {
        joined.columns.merge(cluster.columns);
        std::ranges::move(cluster.supports, std::back_inserter(joined.supports));
      } else {
        clusters.push_back(std::move(cluster));
      }
    }
    std::ranges::sort(joined.supports);
    clusters.push_back(std::move(joined));
  }
  return clusters;
}

}  // namespace

InvariantSearch::InvariantSearch(WrittenOut& problem, const Start& start)
    : monomials_(problem.size()),
      probe_(problem, start, {problem.nodes.as_written}, problem.nodes.field),
      exact_(in_normal_form(problem), monomials_) {
  if (!probe_.is_defined_anywhere()) {
    throw InputError("H is not defined around the initial state");
  }
}

Discovery InvariantSearch::run() {
  Columns all(monomials_.size());
  std::iota(all.begin(), all.end(), 0);
  const std::vector<SparseRow> linear = solve({all.begin(), all.begin() + monomials_.variables()});
  std::vector<SparseRow> trivial = linear;
  for (std::size_t a = 0; a < linear.size(); ++a) {
    for (std::size_t b = a; b < linear.size(); ++b) {
      trivial.push_back(product_of(linear[a], linear[b], monomials_));
    }
  }
  std::vector<SparseRow> quadratic = solve(columns_outside(trivial, all));
  return {proved_where_possible(sparsest(linear, {})),
          proved_where_possible(sparsest(std::move(quadratic), trivial))};
}

std::vector<SparseRow> InvariantSearch::solve(const Columns& columns) {
  ExactSolutions exact = exact_.solve(columns);
  std::vector<SparseRow> rows = std::move(exact.rational);
  for (const Cluster& cluster : clusters_of(exact.irrational)) {
    const Columns joint(cluster.columns.begin(), cluster.columns.end());
    std::ranges::move(with_coefficients(cluster.supports, joint), std::back_inserter(rows));
  }
  if (!exact_.is_complete()) {
    std::ranges::move(by_unknown_identities(columns_outside(rows, columns)),
                      std::back_inserter(rows));
  }
  std::ranges::sort(rows, {}, &SparseRow::leading);
  return rows;
}

/// The invariants that are proved to exist with just these terms.
std::vector<SparseRow> InvariantSearch::with_coefficients(const std::vector<Columns>& supports,
                                                          const Columns& columns) {
  std::vector<SparseRow> rows = solve_quickly(probe_, monomials_, columns, std::ssize(supports));
  const auto is_as_proved = [&] {
    return std::ranges::equal(rows, supports, {}, &SparseRow::support);
  };
  if (!is_as_proved()) {
    rows = solve_numerically(probe_, monomials_, columns);
  }
  if (is_as_proved()) {
    return rows;
  }
  // The samples missed a term, or an unknown identity gives more.
  rows =
      probe_.explore() ? solve_numerically(probe_, monomials_, columns) : std::vector<SparseRow>{};
  if (rows.size() < supports.size() || (rows.size() > supports.size() && exact_.is_complete())) {
    is_exhaustive_ = false;
    return {};
  }
  return rows;
}

std::vector<SparseRow> InvariantSearch::by_unknown_identities(const Columns& columns) {
  // Mostly a first look around the start leaves nothing, and there is no need for more.
  Columns suspects = columns;
  if (columns.size() > few_columns) {
    suspects = suspect_columns(probe_, monomials_, columns);
  } else if (solve_numerically(probe_, monomials_, columns).empty()) {
    suspects.clear();
  }
  if (suspects.empty()) {
    return {};
  }
  // The digits grow as the probe explores.
  if (!is_affordable(suspects, probe_.digits()) || !probe_.explore() ||
      !is_affordable(suspects, probe_.digits())) {
    is_exhaustive_ = false;
    return {};
  }
  const bool takes_all = is_affordable(columns, probe_.digits());
  is_exhaustive_ = is_exhaustive_ && takes_all;
  return solve_numerically(probe_, monomials_, takes_all ? columns : suspects);
}

std::vector<SparseRow> InvariantSearch::proved_where_possible(std::vector<SparseRow> rows) const {
  for (SparseRow& row : rows) {
    if (std::optional<SparseRow> guess = row.digits ? with_simple_fractions(row) : std::nullopt;
        guess && exact_.proves(*guess)) {
      row = *std::move(guess);
    }
  }
  return rows;
}

std::vector<PolynomialText> FoundFormulas::all() const {
  std::vector<PolynomialText> both = linear;
  both.insert(both.end(), quadratic.begin(), quadratic.end());
  return both;
}

FoundFormulas invariants_of(WrittenOut problem, const Start& start,
                            const std::vector<std::string>& variables, int decimals) {
  InvariantSearch search(problem, start);
  const Discovery found = search.run();
  const auto formulas = [&](const std::vector<SparseRow>& rows) {
    std::vector<PolynomialText> texts(rows.size());
    std::ranges::transform(rows, texts.begin(), [&](const SparseRow& row) {
      return polynomial_text(row, search.monomials(), variables, decimals);
    });
    return texts;
  };
  return {formulas(found.linear), formulas(found.quadratic), search.is_exhaustive()};
}

}  // namespace semiex::detail
