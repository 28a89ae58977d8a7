#pragma once

// Gauss–Legendre collocation with s stages, of order 2s, by fixed-point iteration on all stages:
//   Lᵢ = h bᵢ f(t + cᵢh, Yᵢ),   Yᵢ = z + Σⱼ μᵢⱼ Lⱼ,   and then   z += Σᵢ Lᵢ.
//
// Stages are stored in packs: eight to a pack in vector lanes, or one to a plain number.

#include <algorithm>
#include <array>
#include <span>
#include <utility>
#include <vector>

#include "semiex/method/convergence.hpp"
#include "semiex/method/gauss_tableau.hpp"
#include "semiex/method/integrator.hpp"
#include "semiex/method/scheme.hpp"
#include "semiex/numeric/compensated.hpp"
#include "semiex/numeric/lanes.hpp"

namespace semiex::detail {

template <Real T, Scalar Pack = T>
class Gauss final : public Integrator<T> {
 public:
  Gauss(System<T> system, const Scheme& scheme)
      : Integrator<T>(std::move(system)),
        conventions_(scheme.conventions),
        convergence_(scheme.tolerance.as<T>()),
        stages_(scheme.order / 2),
        packs_((stages_ + width - 1) / width),
        size_(this->system().size()),
        points_(packs_ * size_),
        increments_(packs_ * size_),
        moves_(packs_ * size_) {
    const GaussTableau<T> tableau = gauss_tableau<T>(stages_);
    nodes_ = pack_column(tableau.c, true);
    weights_ = pack_column(tableau.b, false);
    in_use_ = pack_column(Vector<T>::Ones(stages_), false);
    mu_ = pack_matrix(tableau.mu);
    continued_ = pack_matrix(tableau.continued);
  }

 private:
  static constexpr Index width = pack_width<Pack>;

  /// Spare lanes get zero, or repeat the last stage so that f is defined in them.
  [[nodiscard]] std::vector<Pack> pack_column(const Vector<T>& values, bool repeat_last) const {
    std::vector<Pack> packs(packs_, Pack(0));
    for (Index i = 0; i < (repeat_last ? packs_ * width : stages_); ++i) {
      lane(packs[i / width], i % width) = values[std::min(i, stages_ - 1)];
    }
    return packs;
  }

  /// Entry (pack · packs_ · width + j) is that pack's part of column j.
  [[nodiscard]] std::vector<Pack> pack_matrix(const Matrix<T>& matrix) const {
    std::vector<Pack> entries(packs_ * packs_ * width, Pack(0));
    for (Index j = 0; j < stages_; ++j) {
      const std::vector<Pack> column = pack_column(matrix.col(j), true);
      for (Index pack = 0; pack < packs_; ++pack) {
        entries[pack * packs_ * width + j] = column[pack];
      }
    }
    return entries;
  }

  void restart() override {
    carry_ = Vector<T>::Zero(size_);
    can_continue_ = false;
  }

  void rescale(const T& ratio) override { can_continue_ = can_continue_ && is_nearly_one(ratio); }

  void advance(const T& t, Vector<T>& next) override {
    const bool continuing = std::exchange(can_continue_, false);
    Progress progress = solve(t, continuing);
    if (!is_accepted(progress) && continuing) {
      progress = solve(t, false);
    }
    if (!is_accepted(progress)) {
      this->fail(cause_of(progress), t, convergence_.residual());
    }
    if (progress == Progress::unresolved) {
      this->count_unresolved();
    }
    for (Index i = 0; i < size_; ++i) {
      next[i] = this->state()[i];
      const T lost = add_compensated<T>(next[i], carry_[i] + lane_sum(total_increment(i)));
      carry_[i] = conventions_.compensate ? lost : T(0);
    }
    can_continue_ = conventions_.extrapolate;
  }

  /// Starts from the last step's collocation polynomial, or from Yᵢ = z.
  Progress solve(const T& t, bool continuing) {
    if (!continuing) {
      std::ranges::fill(increments_, Pack(0));
    }
    place_stages(continued_);
    convergence_.begin();
    Progress progress = Progress::going;
    while (progress == Progress::going) {
      evaluate(t);
      progress = convergence_.judge(
          place_stages(mu_),
          [this](const T& of_state, const T& of_change) { return is_within(of_state, of_change); },
          [this] { return std::pair<T, T>(this->state().norm(), increment_size()); });
    }
    return progress;
  }

  /// Lᵢ = h bᵢ f(t + cᵢh, Yᵢ).
  [[gnu::flatten]] void evaluate(const T& t) {
    Evaluator<T>& system = detail_evaluator(this->system());
    for (Index pack = 0; pack < packs_; ++pack) {
      const Pack time = t + this->dt() * nodes_[pack];
      const auto point = std::span<const Pack>(points_).subspan(pack * size_, size_);
      const auto increment = std::span<Pack>(increments_).subspan(pack * size_, size_);
      if constexpr (width == 1) {
        system.vector_field(time, point, increment);
      } else {
        system.lane_field(time, point, increment);
      }
      const Pack length = this->dt() * weights_[pack];
      for (Pack& slope : increment) {
        slope *= length;
      }
    }
    this->count(1, stages_);
  }

  /// Yᵢ = z + Σⱼ matrixᵢⱼ Lⱼ. Returns the squared distance that the stages moved.
  [[gnu::flatten]] T place_stages(const std::vector<Pack>& matrix) {
    if constexpr (width > 1) {
      if (packs_ == 1) {  // With the matrix in registers, and loops of known length.
        std::array<Pack, width> columns;
        std::ranges::copy_n(matrix.begin(), width, columns.begin());
        return place_stages(columns, std::integral_constant<Index, 1>{});
      }
    }
    return place_stages(matrix, packs_);
  }

  template <class Entries, std::convertible_to<Index> Count>
  T place_stages(const Entries& matrix, Count packs) {
    // Local, since a vector store may alias anything and would have each member read again.
    const std::span<const T> z = view(this->state());
    const std::span<const T> carry = view(carry_);
    const std::span<const Pack> increments = increments_;
    const std::span<Pack> points = points_;
    const std::span<Pack> moves = moves_;
    const Index size = size_;
    Pack moved(0);
    for (Index pack = 0; pack < packs; ++pack) {
      Pack moved_in_pack(0);
      for (Index i = 0; i < size; ++i) {
        Pack point(carry[i]);
        for (Index source = 0; source < packs; ++source) {
          for (Index k = 0; k < width; ++k) {
            point += matrix[(pack * packs + source) * width + k] *
                     lane(increments[source * size + i], k);
          }
        }
        point += z[i];
        const Pack move = point - points[pack * size + i];
        moved_in_pack += square(move);
        moves[pack * size + i] = move;
        points[pack * size + i] = point;
      }
      moved += moved_in_pack * in_use_[pack];
    }
    return lane_sum(moved);
  }

  [[nodiscard]] Pack total_increment(Index i) const {
    Pack total = increments_[i];
    for (Index pack = 1; pack < packs_; ++pack) {
      total += increments_[pack * size_ + i];
    }
    return total;
  }

  /// Σⱼ |Lⱼ| of one variable.
  [[nodiscard]] T path_length(Index i) const {
    Pack length(0);
    for (Index pack = 0; pack < packs_; ++pack) {
      length += abs(increments_[pack * size_ + i]);
    }
    return lane_sum(length);
  }

  [[nodiscard]] T increment_size() const {
    T sum(0);
    for (Index i = 0; i < size_; ++i) {
      sum += square(path_length(i));
    }
    return sqrt(sum);
  }

  [[gnu::flatten]] [[nodiscard]] bool is_within(const T& of_state, const T& of_change) const {
    for (Index i = 0; i < size_; ++i) {
      const T bound = of_state * abs(this->state()[i]) + of_change * path_length(i);
      for (Index pack = 0; pack < packs_; ++pack) {
        if (lane_max(Pack(abs(moves_[pack * size_ + i]))) > bound) {
          return false;
        }
      }
    }
    return true;
  }

  Conventions conventions_;
  Convergence<T> convergence_;
  Index stages_;
  Index packs_;
  Index size_;
  std::vector<Pack> nodes_;
  std::vector<Pack> weights_;
  std::vector<Pack> in_use_;
  std::vector<Pack> mu_;
  std::vector<Pack> continued_;
  // Variable i of a pack of stages is at (pack · size_ + i).
  std::vector<Pack> points_;
  std::vector<Pack> increments_;
  std::vector<Pack> moves_;
  Vector<T> carry_;  // What the last step rounded away.
  bool can_continue_ = false;
};

}  // namespace semiex::detail
