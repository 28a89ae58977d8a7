#include "semiex/method/convergence.hpp"

#include "semiex/analysis/invariance.hpp"
#include "semiex/random/random_hamiltonian.hpp"
#include "testing/support.hpp"

namespace semiex::tests {
namespace {

class Solvers : public testing::TestWithParam<Scheme> {
 protected:
  static RunResult<double> run_text(const std::string& text, const TimeGrid<double>& grid) {
    const Problem<double> problem = problem_from(text).instantiate<double>();
    return integrate(problem.system, GetParam(), problem.initial, grid);
  }
};

INSTANTIATE_TEST_SUITE_P(, Solvers,
                         testing::Values(Scheme{}, Scheme{.solver = Solver::broyden},
                                         Scheme{.conventions = Conventions::as_published()},
                                         Scheme{.method = Method::gauss},
                                         Scheme{.method = Method::gauss, .order = 16}));

TEST_P(Solvers, AToleranceBelowAnUlpEndsInAStall) {
  Scheme scheme = GetParam();
  scheme.tolerance = 1e-30;
  const Problem<double> problem = test_case<double>();
  EXPECT_TRUE(check_preserved(*make_integrator(problem.system, scheme), problem,
                              TimeGrid<double>::until(1000, 0.1))
                  .back()
                  .holds);
}

TEST_P(Solvers, ACoordinateOfABillionLoosensNothingForTheOthers) {
  const auto last_state = [](const std::string& x) {
    return run_text(
               "coordinates = ['x', 'q']\nmomenta = ['k', 'p']\nhamiltonian = 'k^2/2 + (1 + "
               "q^2)*(1 + p^2)/2'\n"
               "[initial]\nq = 1\np = 0\nk = 1e7\nx = " +
                   x,
               TimeGrid<double>::until(10, 0.1))
        .state;
  };
  const Vector<double> near = last_state("0");
  const Vector<double> far = last_state("1e9");
  const Vector<double> alone =
      run_text(problem_text("(1 + q^2)*(1 + p^2)/2", "1", "0"), TimeGrid<double>::until(10, 0.1))
          .state;
  EXPECT_LT(ulps_apart<double>(Vector<double>{{near[1], near[3]}}, alone), 100);
  EXPECT_LT(ulps_apart<double>(Vector<double>{{far[1], far[3]}}, alone), 100);
}

TEST_P(Solvers, AnAngleOfABillionStillConverges) {
  const auto grid = TimeGrid<double>::until(1000, 0.05);
  const std::string rotor = "p^2*(2 + cos(q))/2";
  // A whole number of turns, to within the spacing of doubles there, 1e-7.
  const Vector<double> far = run_text(problem_text(rotor, "'2*pi*160000000'", "1"), grid).state;
  EXPECT_NEAR(far[1] * far[1] * (2 + std::cos(far[0])) / 2, 1.5, 1e-4);
}

TEST_P(Solvers, CancellationInTheFieldIsRoundOffToo) {
  const RunResult<double> run = run_text(problem_text("p^2/2 + (exp(q) - 1)^2/2", "1e-6", "0"),
                                         TimeGrid<double>::until(1000, 0.1));
  EXPECT_NEAR(run.state.norm(), 1e-6, 1e-10);
  EXPECT_EQ(run.work.unresolved_steps, 0);
}

TEST_P(Solvers, CompensationKeepsStepsThatAreUnderAnUlp) {
  const double last =
      run_text(problem_text("p^2/2", "1", "1e-17"), TimeGrid<double>::steps_of(1000, 1)).state[0];
  EXPECT_NEAR(last, GetParam().conventions.compensate ? 1 + 1e-14 : 1, epsilon<double>());
}

TEST_P(Solvers, UnitsDoNotMatter) {
  const auto grid = TimeGrid<double>::until(10, 0.1);
  const Vector<double> plain =
      run_text(problem_text("(1 + q^2)*(1 + p^2)/2", "1", "0"), grid).state;
  const Vector<double> scaled =
      run_text(problem_text("(1 + (q/1e11)^2)*(1 + (p/1e-30)^2)/2 * 1e-19", "1e11", "0"), grid)
          .state;
  EXPECT_LT(ulps_apart<double>(Vector<double>{{scaled[0] / 1e11, scaled[1] / 1e-30}}, plain), 100);
}

TEST_P(Solvers, TooLargeAStepIsAnErrorWithItsResidual) {
  Scheme scheme = GetParam();
  scheme.solver = Solver::simplified_newton;  // Broyden's method solves any linear problem.
  const Problem<double> problem =
      problem_from(problem_text("(p^2 + q^2)/2", "1", "0")).instantiate<double>();
  EXPECT_THAT(
      [&] {
        integrate(problem.system, scheme, problem.initial, TimeGrid<double>::steps_of(1, 20));
      },
      testing::ThrowsMessage<IntegrationError>(
          AllOf(HasSubstr("does not converge"), HasSubstr("residual"))));
}

TEST(Convergence, SlowGrowthIsNeverTakenForNoise) {
  detail::Convergence<double> convergence(0);
  convergence.begin();
  detail::Progress progress = detail::Progress::going;
  for (double residual = 1e-12; progress == detail::Progress::going; residual *= 1.01) {
    progress = convergence.judge(
        residual * residual, [](double, double) { return false; },
        [] { return std::pair(1.0, 1.0); });
  }
  EXPECT_EQ(progress, detail::Progress::diverging);
}

TEST(Convergence, AStallThatSwampsASmallVariableIsCounted) {
  for (const auto& [variable, expected] :
       {std::pair{1.0, detail::Progress::stalled}, {1e-9, detail::Progress::unresolved}}) {
    constexpr double residual = 1e-9;
    const auto within = [size = variable](double of_state, double) {
      return residual <= of_state * size;
    };
    detail::Convergence<double> convergence(0);
    convergence.begin();
    detail::Progress progress = detail::Progress::going;
    while (progress == detail::Progress::going) {
      progress = convergence.judge(residual * residual, within, [] { return std::pair(1.0, 1.0); });
    }
    EXPECT_EQ(progress, expected);
  }
}

TEST(Convergence, RunsOutOfIterations) {
  detail::Convergence<double> convergence(0);
  convergence.begin();
  detail::Progress progress = detail::Progress::going;
  for (double residual = 1; progress == detail::Progress::going; residual *= 0.99) {
    progress = convergence.judge(
        residual * residual, [](double, double) { return false; },
        [] { return std::pair(1.0, 1.0); });
  }
  EXPECT_EQ(progress, detail::Progress::too_slow);
}

TEST(Semiexplicit, BroydenHangingShortOfARootIsNoStall) {
  // At these steps, far past the safe one, it hangs at a residual of about 1e-10.
  for (const auto& [seed, stretch] :
       {std::pair{238U, 162}, {487U, 102}, {1762U, 204}, {5088U, 144}}) {
    const RandomHamiltonian drawn(seed);
    const Problem<double> problem = drawn.problem<double>();
    const auto integrator =
        make_integrator(problem.system, {.order = 2, .solver = Solver::broyden});
    const auto step = TimeGrid<double>::steps_of(1, stretch * drawn.grid<double>().dt());
    try {
      EXPECT_TRUE(check_preserved(*integrator, problem, step, drawn.ulps()).front().holds) << seed;
    } catch (const IntegrationError& error) {
      EXPECT_THAT(error.what(), HasSubstr("too large"));
    }
  }
}

TEST(Semiexplicit, TunedItTakesAboutOneIterationAStep) {
  const Problem<double> problem = nls<double>();
  for (const auto& [order, most] : {std::pair{2, 4}, {4, 8}}) {
    const Scheme scheme{
        .order = order, .composition = Composition::triple_jump, .tolerance = 1e-13};
    EXPECT_LE(integrate(problem.system, scheme, problem.initial, TimeGrid<double>::until(10, 0.001))
                  .work.evaluations_per_step(),
              most);
  }
}

TEST(Extrapolation, PredictsAPolynomialAndGivesUpOnNoise) {
  detail::Extrapolation<double> history(2);
  using Packed = detail::PackedVector<double>;
  const Packed none(2);
  const auto cubic = [](double n) { return Vector<double>{{n * n * n, 1 - n}}; };
  for (int n = 10; n < 30; ++n) {
    history.append(Packed(cubic(n)), none);
  }
  EXPECT_EQ(history.prediction().vector(), cubic(30));
  for (int n = 0; n < 30; ++n) {
    history.append(Packed(Vector<double>::Constant(2, n % 2 == 0 ? 1 : -1)), none);
  }
  EXPECT_TRUE(history.predicts_zero());
}

}  // namespace
}  // namespace semiex::tests
