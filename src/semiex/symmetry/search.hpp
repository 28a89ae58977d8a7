#pragma once

// Finds a readable basis of the invariants of degree one and two.

#include <string>
#include <vector>

#include "semiex/symmetry/exact_search.hpp"
#include "semiex/symmetry/polynomial_text.hpp"
#include "semiex/symmetry/probe.hpp"

namespace semiex::detail {

/// The cost grows like d⁶.
inline constexpr Index largest_search = 50;

/// A row without `digits` is proved.
struct Discovery {
  std::vector<SparseRow> linear;
  /// Independent of the linear ones and their products.
  std::vector<SparseRow> quadratic;
};

class InvariantSearch {
 public:
  /// Both must outlive this. Throws InputError if H is not defined around the start.
  InvariantSearch(WrittenOut& problem, const Start& start);

  InvariantSearch(const InvariantSearch&) = delete;
  InvariantSearch(InvariantSearch&&) = delete;
  InvariantSearch& operator=(const InvariantSearch&) = delete;
  InvariantSearch& operator=(InvariantSearch&&) = delete;
  ~InvariantSearch() = default;

  [[nodiscard]] const Monomials& monomials() const { return monomials_; }

  Discovery run();

  /// A basis of the invariants with terms in these columns, by their leading ones.
  std::vector<SparseRow> solve(const Columns& columns);

  /// Whether the numerical test has so far had all it needed. If not, an invariant may be missing;
  /// but none is false.
  [[nodiscard]] bool is_exhaustive() const { return is_exhaustive_; }

 private:
  std::vector<SparseRow> with_coefficients(const std::vector<Columns>& supports,
                                           const Columns& columns);
  std::vector<SparseRow> by_unknown_identities(const Columns& columns);
  [[nodiscard]] std::vector<SparseRow> proved_where_possible(std::vector<SparseRow> rows) const;

  Monomials monomials_;
  Probe probe_;
  ExactSearch exact_;
  bool is_exhaustive_ = true;
};

struct FoundFormulas {
  std::vector<PolynomialText> linear;
  std::vector<PolynomialText> quadratic;
  bool is_exhaustive;

  [[nodiscard]] std::vector<PolynomialText> all() const;
};

/// A whole search, with so many decimals where a coefficient is rounded.
FoundFormulas invariants_of(WrittenOut problem, const Start& start,
                            const std::vector<std::string>& variables, int decimals);

}  // namespace semiex::detail
