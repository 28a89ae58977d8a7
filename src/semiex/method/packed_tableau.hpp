#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "semiex/method/gauss_tableau.hpp"
#include "semiex/method/stage_polynomial.hpp"
#include "semiex/numeric/lanes.hpp"

namespace semiex::detail {

/// A Gauss tableau with its stages in packs: eight to a pack in vector lanes, or one to a plain
/// number.
template <Real T, Scalar Pack>
struct PackedTableau {
  static constexpr Index width = pack_width<Pack>;

  explicit PackedTableau(const GaussTableau<T>& tableau) : polynomial(tableau) {
    nodes = pack_column(tableau.c, true);
    weights = pack_column(tableau.b, false);
    in_use = pack_column(Vector<T>::Ones(tableau.c.size()), false);
    mu = pack_matrix(tableau.mu);
    continued = pack_matrix(tableau.continued);
    to_ends = {pack_column(polynomial.basis_at(T(0)), false),
               pack_column(polynomial.basis_at(T(1)), false)};
    to_slopes = pack_column(tableau.b.cwiseInverse(), false);
  }

  static Index packs_for(Index stages) { return (stages + width - 1) / width; }

  StagePolynomial<T> polynomial;
  std::vector<Pack> nodes;
  std::vector<Pack> weights;
  std::vector<Pack> in_use;
  // Entry (pack · packs · width + j) is that pack's part of column j.
  std::vector<Pack> mu;
  std::vector<Pack> continued;
  // From the increments to h·slope: at either end of the step, and at their own stages.
  std::array<std::vector<Pack>, 2> to_ends;
  std::vector<Pack> to_slopes;

 private:
  /// Spare lanes get zero, or repeat the last stage so that f is defined in them.
  static std::vector<Pack> pack_column(const Vector<T>& values, bool repeat_last) {
    const Index stages = values.size();
    std::vector<Pack> packs(packs_for(stages), Pack(0));
    for (Index i = 0; i < (repeat_last ? std::ssize(packs) * width : stages); ++i) {
      lane(packs[i / width], i % width) = values[std::min(i, stages - 1)];
    }
    return packs;
  }

  static std::vector<Pack> pack_matrix(const Matrix<T>& matrix) {
    const Index packs = packs_for(matrix.rows());
    std::vector<Pack> entries(packs * packs * width, Pack(0));
    for (Index j = 0; j < matrix.cols(); ++j) {
      const std::vector<Pack> column = pack_column(matrix.col(j), true);
      for (Index pack = 0; pack < packs; ++pack) {
        entries[pack * packs * width + j] = column[pack];
      }
    }
    return entries;
  }
};

}  // namespace semiex::detail
