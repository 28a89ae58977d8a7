// The steps that solve the equations of multiple shooting.

#include <Eigen/QR>
#include <algorithm>
#include <cmath>
#include <utility>

#include "semiex/compiled/instances.hpp"
#include "semiex/flow/shooting.hpp"

namespace semiex::detail {
namespace {

/// Under this, a singular value is the round-off of a zero.
constexpr double least_damping = 1e-8;

/// Gives the x for which |Jx + r|² + |damping·x|² is least.
class DampedLeastSquares {
 public:
  DampedLeastSquares(const Matrix<double>& jacobian, double damping)
      : rows_(jacobian.rows() + jacobian.cols()) {
    Matrix<double> stacked = Matrix<double>::Zero(rows_, jacobian.cols());
    stacked.topRows(jacobian.rows()) = jacobian;
    for (Index j = 0; j < jacobian.cols(); ++j) {
      stacked(jacobian.rows() + j, j) = damping;
    }
    factors_.compute(stacked);
  }

  /// For the residuals over their length, which may be beyond the range of double.
  [[nodiscard]] Vector<double> operator()(const std::vector<Mpfr>& residuals,
                                          const Mpfr& length) const {
    Vector<double> right = Vector<double>::Zero(rows_);
    for (Index i = 0; i < std::ssize(residuals) && length > 0; ++i) {
      right[i] = -convert<double>(Mpfr(residuals[i] / length));
    }
    return factors_.solve(right);
  }

 private:
  Index rows_;
  Eigen::HouseholderQR<Matrix<double>> factors_;
};

}  // namespace

Shooting::Evaluation Shooting::correct(Evaluation from, const Plane& plane, int most_steps) {
  constexpr double near_enough = 1e-11;
  constexpr double most_caution = 1e4;
  double caution = 0.03;
  for (int steps = 0; steps < most_steps && from.residual > near_enough && caution < most_caution;
       ++steps) {
    const double damping = std::max(caution * convert<double>(from.residual), least_damping);
    const Vector<double> step =
        DampedLeastSquares(from.jacobian, damping)(from.residuals, from.residual);
    const Unknowns next = moved(from.unknowns, step, from.residual);
    caution *= 6;
    try {
      if (step.allFinite() && 2 * period(next) > period(from.unknowns) &&
          period(next) < 2 * period(from.unknowns) &&
          evaluate(next, plane, in_double, false).residual < from.residual) {
        from = linearise(next, plane);
        caution = std::max(caution / 18, 1e-4);
      } else if (damping == least_damping) {  // What is left is round-off.
        break;
      }
    } catch (const IntegrationError&) {  // NOLINT(bugprone-empty-catch): the step was too long,
    } catch (const InputError&) {        // NOLINT(bugprone-empty-catch): or left the domain.
    }
  }
  return from;
}

Shooting::Polished Shooting::polish(const Evaluation& corrected, const Plane& plane,
                                    const PrecisionChoice& precision) {
  const DampedLeastSquares solver(corrected.jacobian, least_damping);
  const int most = precision.digits();
  Evaluation now = corrected;
  // A step gains under sixteen digits, so the early ones need not have all.
  for (int steps = 0, digits = 0; steps < 20 + most / 2; ++steps) {
    const bool had_all = digits == most;
    const auto wanted = static_cast<int>(20 - std::max<double>(log10_of(now.residual), -most));
    digits = std::min(std::max({wanted, digits + 4, semiex::digits<DoubleDouble>()}), most);
    const Unknowns next =
        steps == 0 ? now.unknowns
                   : moved(now.unknowns, solver(now.residuals, now.residual), now.residual);
    Evaluation there = evaluate(next, plane, PrecisionChoice::detail_at_least(digits), false);
    const bool has_stalled = had_all && !(2 * there.residual < now.residual);
    if (!had_all || there.residual < now.residual) {
      now = std::move(there);
    }
    if (has_stalled) {
      break;
    }
  }
  // The damping hides an error in a direction that is nearly free.
  const Mpfr error = now.residual / least_damping;
  return {std::move(now), error};
}

Vector<double> Shooting::tangent(const Evaluation& linearised) {
  std::vector<Mpfr> residuals(linearised.residuals.size(), Mpfr(0));
  residuals.back() = -1;
  // More damping than elsewhere, since one column is by differences.
  return DampedLeastSquares(linearised.jacobian, 100 * least_damping)(residuals, 1).normalized();
}

}  // namespace semiex::detail
