#include "semiex/symmetry/numerical_search.hpp"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "semiex/numeric/row_space.hpp"
#include "semiex/symmetry/dense_solvers.hpp"

namespace semiex::detail {
namespace {

/// The equations for the coefficients of some monomials, with the variables scaled to size 1.
class ScaledEquations {
 public:
  ScaledEquations(const Probe& probe, const Monomials& monomials, const Columns& columns)
      : probe_(&probe), monomials_(&monomials), columns_(&columns) {}

  [[nodiscard]] Index unknowns() const { return std::ssize(*columns_); }

  /// 10^−depth at the least digits, and smaller in proportion to the probe's.
  [[nodiscard]] Mpfr threshold(int depth) const { return pow(Mpfr(10), -digits_for(depth)); }

  /// d/dt of each monomial, over the largest of their terms.
  [[nodiscard]] Vector<Mpfr> at(const Probe::Sample& sample) const {
    const Location& scales = probe_->start().scales;
    Location u;
    Location rate;
    for (std::size_t i = 0; i < sample.results.size(); ++i) {
      u.emplace_back(convert<Mpfr>(sample.place[i]) / scales[i]);
      rate.push_back(convert<Mpfr>(sample.results[i] / scales[i]));
    }
    Vector<Mpfr> row(unknowns());
    Mpfr largest = 0;
    for (Index k = 0; k < row.size(); ++k) {
      const auto& [i, j] = (*monomials_)[(*columns_)[k]];
      const Mpfr first = j ? Mpfr(rate[i] * u[*j]) : rate[i];
      const Mpfr second = j ? Mpfr(u[i] * rate[*j]) : Mpfr(0);
      row[k] = first + second;
      largest = std::max<Mpfr>(largest, abs(first) + abs(second));
    }
    return largest > 0 ? Vector<Mpfr>(row / largest) : row;
  }

  /// The span of the solutions, in the user's units.
  [[nodiscard]] std::vector<SparseRow> as_rows(const std::vector<Vector<Mpfr>>& solutions) const {
    constexpr int negligible_depth = 45;
    const Location& scales = probe_->start().scales;
    std::vector<SparseRow> rows;
    for (const Vector<Mpfr>& solution : solutions) {
      const Mpfr negligible = threshold(negligible_depth) * solution.cwiseAbs().maxCoeff();
      SparseRow& row = rows.emplace_back(SparseRow{{}, digits_for(negligible_depth)});
      for (Index k = 0; k < solution.size(); ++k) {
        if (const auto& [i, j] = (*monomials_)[(*columns_)[k]]; abs(solution[k]) > negligible) {
          const Mpfr coefficient = solution[k] / scales[i] / (j ? scales[*j] : Mpfr(1));
          mpfr_get_q(row.terms[(*columns_)[k]].backend().data(), coefficient.backend().data());
        }
      }
    }
    return reduced_echelon(rows);
  }

 private:
  [[nodiscard]] int digits_for(int depth) const {
    return depth * probe_->digits() / least_probing_digits;
  }

  const Probe* probe_;
  const Monomials* monomials_;
  const Columns* columns_;
};

/// Takes equations from every site, until none adds to them.
class Elimination {
 public:
  Elimination(Probe& probe, const ScaledEquations& equations)
      : probe_(&probe),
        equations_(&equations),
        next_samples_(probe.sites()),
        rows_(equations.unknowns(), Mpfr(0)) {
    // A small pivot would magnify round-off, so such an equation waits until no better one comes.
    for (const int depth : {10, 35, 60}) {
      for (bool gained = true; std::exchange(gained, false);) {
        for (std::size_t site = 0; site < probe.sites(); ++site) {
          gained |= exhaust(site, equations.threshold(depth));
        }
      }
    }
  }

  [[nodiscard]] std::vector<Vector<Mpfr>> solutions() const { return rows_.null_space(); }

 private:
  bool learn(const Probe::Sample& sample, const Mpfr& smallest_pivot) {
    const Vector<Mpfr> rest = rows_.reduced(equations_->at(sample));
    Index column = 0;
    if (!(rest.cwiseAbs().maxCoeff(&column) > smallest_pivot)) {
      return false;
    }
    rows_.add_reduced(rest, column);
    return true;
  }

  /// Takes equations from a site while it gives any. One that has given some gets a few more tries,
  /// as it may straddle a kink.
  bool exhaust(std::size_t site, const Mpfr& smallest_pivot) {
    constexpr std::uint32_t patience = 4;
    std::uint32_t& next = next_samples_[site];
    const std::uint32_t first = next;
    for (std::uint32_t n = next; n < next + (next == 0 ? 1 : patience); ++n) {
      if (std::ssize(rows_.rows()) == equations_->unknowns()) {
        break;
      }
      const std::optional<Probe::Sample>& sample = probe_->sample(site, n);
      next = sample && learn(*sample, smallest_pivot) ? n + 1 : next;
    }
    return next > first;
  }

  Probe* probe_;
  const ScaledEquations* equations_;
  std::vector<std::uint32_t> next_samples_;
  RowSpace<Mpfr> rows_;
};

}  // namespace

std::vector<SparseRow> solve_numerically(Probe& probe, const Monomials& monomials,
                                         const Columns& columns) {
  const PrecisionScope scope(probe.digits());
  const ScaledEquations equations(probe, monomials, columns);
  return equations.as_rows(Elimination(probe, equations).solutions());
}

std::vector<SparseRow> solve_quickly(Probe& probe, const Monomials& monomials,
                                     const Columns& columns, Index count) {
  const PrecisionScope scope(probe.digits());
  const ScaledEquations equations(probe, monomials, columns);
  std::vector<Vector<Mpfr>> rows;
  for (std::uint32_t n = 0; n < equations.unknowns() - count; ++n) {
    const std::optional<Probe::Sample>& sample = probe.sample(0, n);
    if (!sample) {
      return {};
    }
    rows.push_back(equations.at(*sample));
  }
  const auto solutions = refined_null_space(std::move(rows), equations.unknowns());
  return solutions ? equations.as_rows(*solutions) : std::vector<SparseRow>{};
}

}  // namespace semiex::detail
