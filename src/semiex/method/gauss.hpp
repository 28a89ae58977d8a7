#pragma once

// Gauss–Legendre collocation with s stages, of order 2s, by iteration on all stages at once:
//   Lᵢ = h bᵢ f(t + cᵢh, Yᵢ),   Yᵢ = z + Σⱼ μᵢⱼ Lⱼ,   and then   z += Σᵢ Lᵢ.

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "semiex/method/collocation.hpp"
#include "semiex/method/convergence.hpp"
#include "semiex/method/packed_tableau.hpp"
#include "semiex/method/scheme.hpp"
#include "semiex/method/stage_newton.hpp"
#include "semiex/numeric/compensated.hpp"
#include "semiex/numeric/lanes.hpp"

namespace semiex::detail {

template <Real T, Scalar Pack = T>
class Gauss final : public Collocation<T> {
 public:
  Gauss(System<T> system, const Scheme& scheme)
      : Collocation<T>(std::move(system)),
        conventions_(scheme.conventions),
        convergence_(scheme.tolerance.as<T>()),
        stages_(scheme.order / 2),
        packs_(PackedTableau<T, Pack>::packs_for(stages_)),
        size_(this->system().size()),
        tableau_(gauss_tableau<T>(stages_)),
        points_(packs_ * size_),
        increments_(packs_ * size_),
        moves_(packs_ * size_),
        basis_(stages_) {
    if (scheme.solver == Solver::newton) {
      newton_.emplace(gauss_tableau<T>(stages_), size_);
      residual_.resize(stages_ * size_);
    }
  }

  bool try_step(const T& t, Vector<T>& next) override {
    if (!is_accepted(solve(t))) {
      return false;
    }
    for (Index i = 0; i < size_; ++i) {
      next[i] = this->state()[i] + (carry_[i] + lane_sum(total_increment(i)));
    }
    return true;
  }

  void fit_slopes(std::span<SlopeFit<T>> fits) const override {
    for (Index i = 0; i < size_; ++i) {
      std::array<Pack, 2> ends{Pack(0), Pack(0)};
      T largest(0);
      for (Index pack = 0; pack < packs_; ++pack) {
        const Pack& increment = increments_[pack * size_ + i];
        ends[0] += tableau_.to_ends[0][pack] * increment;
        ends[1] += tableau_.to_ends[1][pack] * increment;
        largest = std::max<T>(largest, lane_max(Pack(abs(tableau_.to_slopes[pack] * increment))));
      }
      const T& dt = this->dt();
      fits[i] = {lane_sum(ends[0]) / dt, lane_sum(ends[1]) / dt, largest / abs(dt)};
    }
  }

  void append_stages(std::vector<double>& shares, std::vector<double>& states) const override {
    for (Index j = 0; j < stages_; ++j) {
      shares.push_back(convert<double>(lane(tableau_.nodes[j / width], j % width)));
      for (Index i = 0; i < size_; ++i) {
        states.push_back(convert<double>(of_stage(points_, j, i)));
      }
    }
  }

 private:
  /// What increments_ holds.
  enum class Held : std::uint8_t { nothing, last_step, guess, solution };

  static constexpr Index width = pack_width<Pack>;

  void restart() override {
    carry_ = Vector<T>::Zero(size_);
    held_ = Held::nothing;
  }

  /// The polynomial of the last step, or of the one that was dropped, gives the new first guess.
  void rescale(const T& ratio) override {
    const bool continues = held_ == Held::last_step;
    if (continues && is_nearly_one(ratio)) {
      return;
    }
    // Beyond its step it amplifies round-off by a digit for each stage, and more if it goes far.
    const bool serves = (continues || held_ == Held::solution) && ratio > 0 &&
                        ratio <= (continues ? 4 : 1) && 5 * stages_ <= 4 * digits<T>();
    held_ = serves ? Held::guess : Held::nothing;
    for (Index pack = 0; serves && pack < packs_; ++pack) {
      tableau_.polynomial.template basis_at<Pack>(
          T(continues ? 1 : 0) + ratio * tableau_.nodes[pack], basis_);
      Pack product(0);
      for (Index i = 0; i < size_; ++i) {
        Pack slope(0);
        for (Index j = 0; j < stages_; ++j) {
          add_product(slope, basis_[j], of_stage(increments_, j, i), product);
        }
        moves_[pack * size_ + i] = ratio * tableau_.weights[pack] * slope;
      }
    }
    increments_.swap(moves_);
  }

  void advance(const T& t, Vector<T>& next) override {
    const Progress progress = held_ == Held::solution ? progress_ : solve(t);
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
    held_ = conventions_.extrapolate ? Held::last_step : Held::nothing;
  }

  /// Starts from an earlier collocation polynomial if there is one; failing that, from Yᵢ = z.
  Progress solve(const T& t) {
    // A stiff polynomial swings too wildly to be continued.
    const Held from = std::exchange(held_, Held::nothing);
    const bool is_warm = !newton_ && from != Held::nothing;
    if (newton_) {
      Evaluator<T>& system = detail_evaluator(this->system());
      this->count(0, newton_->linearise(system, t, this->state(), this->dt()));
    }
    progress_ = iterate(t, is_warm ? from : Held::nothing);
    if (!is_accepted(progress_) && is_warm) {
      progress_ = iterate(t, Held::nothing);
    }
    held_ = is_accepted(progress_) ? Held::solution : Held::nothing;
    return progress_;
  }

  Progress iterate(const T& t, Held from) {
    if (from == Held::nothing) {
      std::ranges::fill(increments_, Pack(0));
    }
    place_stages(from == Held::last_step ? tableau_.continued : tableau_.mu);
    convergence_.begin();
    Progress progress = Progress::going;
    while (progress == Progress::going) {
      if (newton_) {
        evaluate_and_correct(t, *newton_);
      } else {
        evaluate(t);
      }
      progress = convergence_.judge(
          place_stages(tableau_.mu),
          [this](const T& of_state, const T& of_change) { return is_within(of_state, of_change); },
          [this] { return std::pair<T, T>(this->state().norm(), increment_size()); });
    }
    return progress;
  }

  template <class Packs>
  static auto& of_stage(Packs& values, Index j, Index i, Index size) {
    return lane(values[j / width * size + i], j % width);
  }
  [[nodiscard]] const T& of_stage(const std::vector<Pack>& values, Index j, Index i) const {
    return of_stage(values, j, i, size_);
  }

  void evaluate_and_correct(const T& t, StageNewton<T>& newton) {
    moves_ = increments_;
    evaluate(t);
    for (Index k = 0; k < residual_.size(); ++k) {
      residual_[k] =
          of_stage(increments_, k / size_, k % size_) - of_stage(moves_, k / size_, k % size_);
    }
    newton.correct(residual_);
    for (Index k = 0; k < residual_.size(); ++k) {
      of_stage(increments_, k / size_, k % size_, size_) =
          of_stage(moves_, k / size_, k % size_) + residual_[k];
    }
  }

  /// Lᵢ = h bᵢ f(t + cᵢh, Yᵢ).
  [[gnu::flatten]] void evaluate(const T& t) {
    Evaluator<T>& system = detail_evaluator(this->system());
    for (Index pack = 0; pack < packs_; ++pack) {
      const Pack time = t + this->dt() * tableau_.nodes[pack];
      const auto point = std::span<const Pack>(points_).subspan(pack * size_, size_);
      const auto increment = std::span<Pack>(increments_).subspan(pack * size_, size_);
      if constexpr (width == 1) {
        system.vector_field(time, point, increment);
      } else {
        system.lane_field(time, point, increment);
      }
      const Pack length = this->dt() * tableau_.weights[pack];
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
    Pack product(0);
    for (Index pack = 0; pack < packs; ++pack) {
      Pack moved_in_pack(0);
      for (Index i = 0; i < size; ++i) {
        Pack point(carry[i]);
        for (Index source = 0; source < packs; ++source) {
          for (Index k = 0; k < width; ++k) {
            add_product(point, matrix[(pack * packs + source) * width + k],
                        lane(increments[source * size + i], k), product);
          }
        }
        point += z[i];
        const Pack move = point - points[pack * size + i];
        moved_in_pack += square(move);
        moves[pack * size + i] = move;
        points[pack * size + i] = point;
      }
      moved += moved_in_pack * tableau_.in_use[pack];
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
      const T size =
          newton_ ? T(abs(this->state()[i]) + newton_->reach(i)) : T(abs(this->state()[i]));
      const T bound = of_state * size + of_change * path_length(i);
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
  PackedTableau<T, Pack> tableau_;
  // Variable i of a pack of stages is at (pack · size_ + i).
  std::vector<Pack> points_;
  std::vector<Pack> increments_;
  std::vector<Pack> moves_;
  std::vector<Pack> basis_;
  Vector<T> carry_;  // What the last step rounded away.
  Held held_ = Held::nothing;
  Progress progress_ = Progress::going;
  std::optional<StageNewton<T>> newton_;
  Vector<T> residual_;
};

}  // namespace semiex::detail
