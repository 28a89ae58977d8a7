#pragma once

// The stages of one Gauss–Legendre step: their points Yᵢ and their increments Lᵢ, with
//   Lᵢ = h bᵢ f(t + cᵢh, Yᵢ),   Yᵢ = z + Σⱼ μᵢⱼ Lⱼ.

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "semiex/method/packed_tableau.hpp"
#include "semiex/system/evaluator.hpp"

namespace semiex::detail {

/// Where a step begins. `carry` is what the last step rounded away from z.
template <Real T>
struct StepFrom {
  T t;
  T dt;
  std::span<const T> z;
  std::span<const T> carry;
};

template <Real T, Scalar Pack>
class Stages {
 public:
  static constexpr Index width = pack_width<Pack>;

  /// The tableau must outlive this.
  Stages(const PackedTableau<T, Pack>& tableau, Index size)
      : points(tableau.packs * size),
        increments(points),
        moves(points),
        tableau_(&tableau),
        size_(size) {}

  [[nodiscard]] const PackedTableau<T, Pack>& tableau() const { return *tableau_; }
  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] Index packs() const { return tableau_->packs; }

  /// Variable i of stage j.
  [[nodiscard]] decltype(auto) of_stage(const std::vector<Pack>& values, Index j, Index i) const {
    return lane(values[j / width * size_ + i], j % width);
  }
  void set_stage(std::vector<Pack>& values, Index j, Index i, const T& value) const {
    set_lane(values[j / width * size_ + i], j % width, value);
  }
  [[nodiscard]] std::span<Pack> of_pack(std::vector<Pack>& values, Index pack) const {
    return std::span(values).subspan(pack * size_, size_);
  }

  /// Writes h bᵢ f(t + cᵢh, Yᵢ), or half of it. `field(t, z, f)` takes a pack.
  template <std::invocable<const Pack&, std::span<const Pack>, std::span<Pack>> Field>
  [[gnu::flatten]] void evaluate(const StepFrom<T>& step, Field field, std::vector<Pack>& into,
                                 Half half = Half::both) {
    const auto [first, last] = bounds_of(half, size_);
    for (Index pack = 0; pack < packs(); ++pack) {
      const std::span<Pack> slopes = of_pack(into, pack);
      field(step.t + step.dt * tableau_->nodes[pack], of_pack(points, pack), slopes);
      const Pack length = step.dt * tableau_->weights[pack];
      for (Pack& slope : slopes.subspan(first, last - first)) {
        slope *= length;
      }
    }
  }

  /// Yᵢ = z + Σⱼ matrixᵢⱼ Lⱼ. Returns the squared distance that the stages moved.
  [[gnu::flatten]] T place(const StepFrom<T>& step, const std::vector<Pack>& matrix,
                           Half half = Half::both) {
    if constexpr (std::same_as<Pack, Lanes>) {
      if (packs() == 1) {  // With the matrix in registers, and loops of known length.
        const std::array columns{matrix[0], matrix[1], matrix[2], matrix[3],
                                 matrix[4], matrix[5], matrix[6], matrix[7]};
        return place(step, columns, std::integral_constant<Index, 1>{}, half);
      }
    }
    return place(step, matrix, packs(), half);
  }

  /// Σⱼ Lⱼ of one variable.
  [[nodiscard]] T total_increment(Index i) const {
    Pack total = increments[i];
    for (Index pack = 1; pack < packs(); ++pack) {
      total += increments[pack * size_ + i];
    }
    return lane_sum(total);
  }

  /// Σⱼ |Lⱼ| of one variable.
  [[nodiscard]] T path_length(Index i) const {
    Pack length(0);
    for (Index pack = 0; pack < packs(); ++pack) {
      length += abs(increments[pack * size_ + i]);
    }
    return lane_sum(length);
  }

  /// maxⱼ |valuesⱼ| of one variable.
  [[nodiscard]] T largest(const std::vector<Pack>& values, Index i) const {
    Pack most = abs(values[i]);
    for (Index pack = 1; pack < packs(); ++pack) {
      const Pack other = abs(values[pack * size_ + i]);
      most = where_less(most, other, other, most);
    }
    return lane_max(most);
  }

  // Variable i of a pack of stages is at (pack · size + i).
  std::vector<Pack> points;
  std::vector<Pack> increments;
  std::vector<Pack> moves;  // Of the points, when they were last placed.

 private:
  template <class Entries, std::convertible_to<Index> Count>
  T place(const StepFrom<T>& step, const Entries& matrix, Count count, Half half) {
    // Local, since a vector store may alias anything and would have each member read again.
    const std::span<const T> z = step.z;
    const std::span<const T> carry = step.carry;
    const std::span<const Pack> sources = increments;
    const std::span<Pack> placed = points;
    const std::span<Pack> shifts = moves;
    const Index size = size_;
    const auto [first, last] = bounds_of(half, size);
    Pack moved(0);
    Pack product(0);
    for (Index pack = 0; pack < count; ++pack) {
      Pack moved_in_pack(0);
      for (Index i = first; i < last; ++i) {
        const auto add_term = [&](Pack& sum, Index source, Index k) {
          add_product(sum, matrix[(pack * count + source) * width + k],
                      lane(sources[source * size + i], k), product);
        };
        Pack point(carry[i]);
        if constexpr (width == 1) {
          for (Index source = 0; source < count; ++source) {
            add_term(point, source, 0);
          }
        } else {
          Pack other(0);  // Two sums, since each term waits for the one before it.
          for (Index source = 0; source < count; ++source) {
            for (Index k = 0; k < width; k += 2) {
              add_term(point, source, k);
              add_term(other, source, k + 1);
            }
          }
          point += other;
        }
        point += z[i];
        const Pack move = point - placed[pack * size + i];
        moved_in_pack += square(move);
        shifts[pack * size + i] = move;
        placed[pack * size + i] = point;
      }
      moved += moved_in_pack * tableau_->in_use[pack];
    }
    return lane_sum(moved);
  }

  const PackedTableau<T, Pack>* tableau_;
  Index size_;
};

}  // namespace semiex::detail
