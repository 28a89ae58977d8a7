#pragma once

// Multiple shooting. The unknowns are the states x₀ … x_{m−1} along the orbit, the period, and the
// value that a family varies. Each state must flow to the next, and the last to the first.
//
// Every invariant makes one equation redundant, and every symmetry one direction free. So the steps
// are those of Levenberg and Marquardt, damped by the residual, which converge quadratically all
// the same (N. Yamashita and M. Fukushima, Computing Supplementa 15, 2001). The linear algebra is
// in double; more digits come from residuals that have them.

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "semiex/flow/closing_conditions.hpp"
#include "semiex/flow/eigenvalues.hpp"
#include "semiex/flow/flow_map.hpp"
#include "semiex/numeric/interruption.hpp"

namespace semiex::detail {

class Shooting {
 public:
  using Unknowns = std::vector<Mpfr>;

  /// On which the unknowns must lie. The normal is in units of their scales.
  struct Plane {
    Vector<double> normal;
    Unknowns point;
    bool fixes_the_value = false;
  };

  /// The equations at some unknowns, in units of the scales.
  struct Evaluation {
    Unknowns unknowns;
    std::vector<Mpfr> residuals{};
    Mpfr residual = 0;                    ///< Their length.
    std::vector<SquareMatrix> factors{};  ///< The Jacobians of the flows, if they were asked for.
    Matrix<double> jacobian{};
    std::vector<double> lowest{};  ///< Of each variable, on the whole orbit.
    std::vector<double> highest{};
  };

  struct Polished {
    Evaluation evaluation;
    Mpfr error;  ///< Of the unknowns, in units of their scales.
  };

  /// All must outlive this.
  Shooting(ClosingConditions& conditions, const FlowMap& flow,
           const std::function<bool()>& keep_going);

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] const std::vector<double>& scales() const { return scales_; }
  /// Of 2π, by which each variable advances in a period.
  [[nodiscard]] const std::vector<std::int64_t>& turns() const { return turns_; }

  static const Mpfr& period(const Unknowns& unknowns) { return unknowns[unknowns.size() - 2]; }

  /// Unknowns on the orbit of a guess, and scales that suit it. For an unstable orbit, half of them
  /// are better found backward. Throws IntegrationError.
  Unknowns begin(const Unknowns& guess, const Mpfr& value, Index segments, bool from_both_ends);
  /// The guess, with the period at which its own orbit comes nearest to closing. So a start that is
  /// on an orbit already stays there. Throws IntegrationError.
  Unknowns with_its_time_of_return(Unknowns guess, const Mpfr& value, bool from_both_ends);
  /// Takes the scales from this orbit, and keeps later starts across its flow from this one's.
  void settle_on(const Evaluation& orbit);
  void set_scale_of_value(double scale) { scale_of_value_ = scale; }
  [[nodiscard]] double scale_of(const Unknowns& unknowns, std::size_t k) const;
  /// How far the orbit reaches, in units of the scales.
  [[nodiscard]] double extent_of(const Evaluation& orbit) const;

  [[nodiscard]] static Plane at_a_fixed_value(const Unknowns& unknowns);
  [[nodiscard]] Unknowns moved(Unknowns unknowns, const Vector<double>& direction,
                               const Mpfr& length) const;

  /// Throws IntegrationError.
  Evaluation evaluate(const Unknowns& unknowns, const Plane& plane,
                      const PrecisionChoice& precision, bool with_factors);
  /// The same with the Jacobian of all the equations, in double.
  Evaluation linearise(const Unknowns& unknowns, const Plane& plane);
  /// As far as double goes, or so many steps.
  Evaluation correct(Evaluation from, const Plane& plane, int most_steps);
  /// With the Jacobian that it has, to the round-off of this precision.
  Polished polish(const Evaluation& corrected, const Plane& plane,
                  const PrecisionChoice& precision);
  /// Of the family, with length 1, on the side of the plane's normal.
  [[nodiscard]] static Vector<double> tangent(const Evaluation& linearised);

  /// Jacobians whose product has the Floquet multipliers. Throws IntegrationError.
  std::vector<SquareMatrix> factors_of_the_monodromy(const Unknowns& unknowns,
                                                     const PrecisionChoice& precision);

  /// Of the start of segment k.
  [[nodiscard]] Mpfr time_of(const Unknowns& unknowns, Index k) const;
  /// Of segment k. Throws IntegrationError.
  FlowEnd follow(const Unknowns& unknowns, Index k, FlowOrders orders);
  /// Throws IntegrationError.
  FlowEnd follow(const FlowOrders& orders);
  [[nodiscard]] Index segments_of(const Unknowns& unknowns) const {
    return (std::ssize(unknowns) - 2) / size_;
  }

 private:
  [[nodiscard]] Unknowns state(const Unknowns& unknowns, Index k) const;
  [[nodiscard]] Unknowns start_and_period(const Unknowns& unknowns) const;
  [[nodiscard]] SquareMatrix jacobian_of(const FlowEnd& end) const;
  [[nodiscard]] Mpfr height_above(const Plane& plane, const Unknowns& unknowns) const;
  void count_turns(const Unknowns& gap);
  void fill_rows_of_segment(Evaluation& evaluation, Index k);

  ClosingConditions* conditions_;
  const FlowMap* flow_;

  const std::function<bool()>* keep_going_;
  Index size_;
  std::vector<double> scales_;  // Of each variable, and then of the period.
  double scale_of_value_ = 1;
  std::vector<double> scales_of_conditions_;
  std::vector<std::int64_t> turns_;
  std::optional<Plane> phase_;
};

}  // namespace semiex::detail
