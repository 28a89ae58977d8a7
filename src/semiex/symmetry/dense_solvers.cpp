#include "semiex/symmetry/dense_solvers.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "semiex/numeric/interruption.hpp"
#include "semiex/numeric/random.hpp"
#include "semiex/numeric/rational.hpp"

namespace semiex::detail {
namespace {

using Inverse = std::function<Matrix<double>(const Matrix<double>&)>;

/// The entries times 2^bits. Products with whole numbers are then exact, and far quicker than
/// MPFR's.
struct FixedMatrix {
  std::vector<std::vector<Integer>> rows;
  int bits;

  /// Of one row with whole numbers that are held in doubles.
  [[nodiscard]] Mpfr dot(Index row, const Vector<double>& whole) const {
    Integer sum = 0;
    for (Index k = 0; k < whole.size(); ++k) {
      (whole[k] < 0 ? mpz_submul_ui : mpz_addmul_ui)(
          sum.backend().data(), rows[row][k].backend().data(),
          static_cast<unsigned long>(std::abs(whole[k])));
    }
    Mpfr value;
    mpfr_set_z_2exp(value.backend().data(), sum.backend().data(), -bits, MPFR_RNDN);
    return value;
  }
};

/// Approaches the solution of Ax = b.
class Approximation {
 public:
  Approximation(Vector<Mpfr> b, bool wanted)
      : x(Vector<Mpfr>::Zero(b.size())), is_wanted(wanted), residual_(std::move(b)) {}

  /// The binary exponent of the last correction.
  [[nodiscard]] int scale() const { return scale_; }

  /// Finds the next correction. False unless it is far smaller than the last.
  bool begin_round(const Inverse& inverse) {
    constexpr int least_gain = 8;
    const bool is_first = whole_.size() == 0;
    const Vector<double> correction = inverse(convert_all<double>(residual_));
    std::frexp(correction.cwiseAbs().maxCoeff(), &exponent_);
    whole_ = (correction * std::ldexp(1.0, correction_bits - exponent_)).array().round();
    scale_ += exponent_;
    return whole_.allFinite() && (is_first || exponent_ <= -least_gain);
  }

  void correct(Index k, const FixedMatrix& a) {
    x[k] += ldexp(Mpfr(whole_[k]), scale_ - correction_bits);
    residual_[k] = ldexp(residual_[k], -exponent_) - ldexp(a.dot(k, whole_), -correction_bits);
  }

  Vector<Mpfr> x;
  bool is_wanted;

 private:
  static constexpr int correction_bits = 52;

  Vector<Mpfr> residual_;  // Over 2^scale, so that it stays in the range of double.
  Vector<double> whole_;
  int exponent_ = 0;
  int scale_ = 0;
};

}  // namespace

std::optional<std::vector<Vector<Mpfr>>> refined_null_space(std::vector<Vector<Mpfr>> equations,
                                                            Index unknowns) {
  // Random equations make the system square, and each picks out one solution.
  const Index rank = std::ssize(equations);
  Random random(13);
  while (std::ssize(equations) < unknowns) {
    equations.push_back(random.vector<Mpfr>(unknowns));
  }
  FixedMatrix fixed{{}, PrecisionTraits<Mpfr>::bits()};
  Matrix<double> low_precision(unknowns, unknowns);
  for (Index row = 0; row < unknowns; ++row) {
    interruption_point();
    const Vector<Mpfr> equation = std::move(equations[row]);
    std::vector<Integer>& entries = fixed.rows.emplace_back(unknowns);
    for (Index k = 0; k < unknowns; ++k) {
      low_precision(row, k) = convert<double>(equation[k]);
      const Mpfr scaled = ldexp(equation[k], fixed.bits);
      mpfr_get_z(entries[k].backend().data(), scaled.backend().data(), MPFR_RNDN);
    }
  }
  const Inverse inverse = inverse_of(std::move(low_precision));
  // The others may converge even if the equations are not independent. For a random b it cannot.
  std::vector<Approximation> open{{random.vector<Mpfr>(unknowns), false}};
  for (Index unit = rank; unit < unknowns; ++unit) {
    open.emplace_back(Vector<Mpfr>::Unit(unknowns, unit), true);
  }
  std::vector<Vector<Mpfr>> basis;
  while (!open.empty()) {
    interruption_point();
    if (!std::ranges::all_of(open, [&](Approximation& one) { return one.begin_round(inverse); })) {
      return std::nullopt;
    }
    for (Index k = 0; k < unknowns; ++k) {  // Each row serves them all while it is in the cache.
      for (Approximation& one : open) {
        one.correct(k, fixed);
      }
    }
    for (Approximation& one : std::exchange(open, {})) {
      if (one.scale() > -2 * fixed.bits / 3) {
        open.push_back(std::move(one));
      } else if (one.is_wanted) {
        basis.push_back(std::move(one.x));
      }
    }
  }
  return basis;
}

}  // namespace semiex::detail
