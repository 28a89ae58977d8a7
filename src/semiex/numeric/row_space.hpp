#pragma once

// Gauss–Jordan elimination, for exact rationals and for floats. Eigen's decompositions would not
// do: a readable basis needs the caller to choose which columns become pivots.

#include <algorithm>
#include <utility>
#include <vector>

#include "semiex/numeric/interruption.hpp"
#include "semiex/numeric/scalar.hpp"

namespace semiex::detail {

/// The span of some rows, in reduced echelon form: each has 1 in its pivot column, where the others
/// have 0.
template <Scalar T>
class RowSpace {
 public:
  /// Entries no larger than `negligible` count as zero.
  RowSpace(Index columns, T negligible) : columns_(columns), negligible_(std::move(negligible)) {}

  /// The row less its part in the span.
  [[nodiscard]] Vector<T> reduced(Vector<T> row) const {
    interruption_point_if_slow<T>();
    for (std::size_t k = 0; k < rows_.size(); ++k) {
      eliminate(row, rows_[k], pivots_[k]);
    }
    return row;
  }

  /// Extends the span by the row, with its first entry outside the span as the pivot. False if it
  /// has none.
  bool add(const Vector<T>& row) {
    const Vector<T> rest = reduced(row);
    for (Index column = 0; column < columns_; ++column) {
      if (abs(rest[column]) > negligible_) {
        add_reduced(rest, column);
        return true;
      }
    }
    return false;
  }

  /// Extends the span by a reduced row, with a pivot of the caller's choice.
  void add_reduced(const Vector<T>& row, Index pivot) {
    Vector<T> normalised = row / row[pivot];
    for (Vector<T>& earlier : rows_) {
      eliminate(earlier, normalised, pivot);
    }
    rows_.push_back(std::move(normalised));
    pivots_.push_back(pivot);
  }

  [[nodiscard]] const std::vector<Vector<T>>& rows() const { return rows_; }
  [[nodiscard]] bool is_pivot(Index column) const {
    return std::ranges::find(pivots_, column) != pivots_.end();
  }

  /// A basis of the vectors that every row annihilates.
  [[nodiscard]] std::vector<Vector<T>> null_space() const {
    std::vector<Vector<T>> basis;
    for (Index column = 0; column < columns_; ++column) {
      if (!is_pivot(column)) {
        basis.push_back(Vector<T>::Unit(columns_, column));
        for (std::size_t k = 0; k < rows_.size(); ++k) {
          basis.back()[pivots_[k]] = -rows_[k][column];
        }
      }
    }
    return basis;
  }

 private:
  static void eliminate(Vector<T>& row, const Vector<T>& by, Index pivot) {
    if (row[pivot] == 0) {
      return;
    }
    const T factor = row[pivot];
    for (Index column = 0; column < row.size(); ++column) {
      if (by[column] != 0) {
        row[column] -= factor * by[column];
      }
    }
  }

  Index columns_;
  T negligible_;
  std::vector<Vector<T>> rows_;
  std::vector<Index> pivots_;
};

}  // namespace semiex::detail
