#include "semiex/analysis/error_estimate.hpp"

#include "testing/support.hpp"

namespace semiex::tests {
namespace {

constexpr double unhurried = 1e6;

template <class T>
using EstimateIn = InEachScalar<T>;
TYPED_TEST_SUITE(EstimateIn, Scalars, );

TYPED_TEST(EstimateIn, IsTheTruncationErrorOrNearRoundOff) {
  using T = TypeParam;
  const Problem<T> problem = test_case<T>();
  const auto make = []<Real S>(const S&) { return test_case<S>(); };
  const Vector<T> exact = test_case_solution(problem.initial, T(2));
  RunRecord record;
  const auto grid = TimeGrid<T>::until(2, 0.25);
  const Vector<T> z =
      integrate(problem.system, {}, problem.initial, grid, {.record = &record}).state;
  EXPECT_EQ(z, integrate(problem.system, {}, problem.initial, grid).state);
  for (const ErrorEstimate& estimate :
       {estimate_error(problem, record, unhurried), estimate_error(make, record, unhurried)}) {
    const auto ratio =
        convert<double>(T(estimate.state_error[1].template as<T>() / abs(z[1] - exact[1])));
    EXPECT_NEAR(ratio, 1.05, 0.06);  // It is rounded up to two digits.
    EXPECT_FALSE(estimate.reliable_until || estimate.inaccuracy);
  }
  integrate(problem.system, problem.initial, {2}, {.record = &record});
  EXPECT_LT(estimate_error(make, record, unhurried).state_error[1].template as<T>(),
            default_ulps * epsilon<T>() * exact.norm());
}

TEST(Estimate, SaysThatItStoppedShort) {
  const Problem<double> problem = test_case<double>();
  RunRecord record;
  integrate(problem.system, problem.initial, {100}, {.record = &record});
  const ErrorEstimate estimate = estimate_error(problem, record, 1e-12);
  EXPECT_EQ(estimate.reach, Reach::out_of_time);
  EXPECT_EQ(estimate.state_error[0].text(), "inf");
  EXPECT_EQ(estimate.reliable_until, 0);
}

TEST(Estimate, TakesRoundOffAtRestForNoLossOfDigits) {
  const Problem<double> problem =
      problem_from(problem_text("p^2/2 + cos(q)", "'pi'", "0")).instantiate<double>();
  RunRecord record;
  integrate(problem.system, problem.initial, {10}, {.record = &record});
  const ErrorEstimate estimate = estimate_error(problem, record, unhurried);
  EXPECT_FALSE(estimate.reliable_until || estimate.inaccuracy);
  EXPECT_LT(estimate.state_error[1].as<double>(), default_ulps * epsilon<double>());
}

}  // namespace
}  // namespace semiex::tests
