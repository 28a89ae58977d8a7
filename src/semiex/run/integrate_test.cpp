#include "semiex/run/integrate.hpp"

#include "semiex/run/error_monitor.hpp"
#include "testing/support.hpp"

namespace semiex::tests {
namespace {

template <class T>
using Grids = InEachScalar<T>;
TYPED_TEST_SUITE(Grids, Scalars, );

TYPED_TEST(Grids, EndExactlyAtTheEnd) {
  using T = TypeParam;
  EXPECT_EQ(TimeGrid<T>::until(2.4, 0.1).steps(), 24);
  EXPECT_EQ(TimeGrid<T>::until(2.4, 0.1).time(24), Decimal(2.4).as<T>());
  EXPECT_EQ(TimeGrid<T>::until(0.05, T(Decimal(0.05).as<T>() / 11)).steps(), 11);
  EXPECT_EQ(TimeGrid<T>::until(1, 0.3).dt(), T(1) / 4);
  EXPECT_EQ(TimeGrid<T>::until(-1, 0.5, 1).dt(), T(-1) / 2);
  EXPECT_EQ(TimeGrid<T>::until(1e-9, 1).steps(), 1);
  EXPECT_EQ(TimeGrid<T>::until(3, 1, 3).steps(), 0);
  EXPECT_EQ(TimeGrid<T>::until(1000000002.4, 0.1, 1e9).steps(), 24);
}

TEST(TimeGrid, ALateStartLosesNoPartOfTheSpan) {
  const auto grid = TimeGrid<double>::until("1700000000.000103", 1e-5, 1.7e9);
  EXPECT_EQ(grid.steps(), 11);
  EXPECT_DOUBLE_EQ(grid.dt(), 1.03e-4 / 11);
  EXPECT_DOUBLE_EQ(TimeGrid<double>::until(2451545.1, 0.003, 2451545).dt(), 0.1 / 34);
  EXPECT_EQ(TimeGrid<double>::until(0.1 * 3 + 0.4, 0.1, 0.1 * 3).steps(), 4);
}

TEST(TimeGrid, RefusesWhatCannotBeRun) {
  EXPECT_THAT([] { return TimeGrid<double>::until(1, 0); }, refuses_with("zero"));
  EXPECT_THAT([] { return TimeGrid<double>::until(1, 1e-300); }, refuses_with("1e15 steps"));
  EXPECT_THAT([] { return TimeGrid<double>::steps_of(5, 1e-9, 1e9); },
              refuses_with("cannot resolve"));
  EXPECT_THAT([] { return TimeGrid<double>::steps_of(-1, 1); }, refuses_with("from 0"));
}

TEST(Integrate, ObservingNeverChangesTheOrbitAndSeesTheLastState) {
  const Problem<double> problem = nls<double>();
  const auto grid = TimeGrid<double>::steps_of(1000, 0.01);
  const Vector<double> unobserved = integrate(problem.system, {}, problem.initial, grid).state;
  for (const std::int64_t every : {1, 7, 256, 5000}) {
    std::vector<double> times;
    const auto observe = [&](const Vector<double>&, double t) { times.push_back(t); };
    EXPECT_EQ(
        integrate(problem.system, {}, problem.initial, grid, {.observer = observe, .every = every})
            .state,
        unobserved);
    EXPECT_EQ(times.size(), 1 + (999 + every) / every);
    EXPECT_EQ(times.back(), 10);
  }
}

TEST(Integrate, NeverLeapsOverACollisionInSilence) {
  for (const Method method :
       {Method::semiexplicit, Method::gauss, Method::tao, Method::midpoint_projection}) {
    for (int steps = 100; steps < 3000; steps += 137) {
      const std::string drive = steps % 2 == 0 ? "" : " + q*cos(t)/100";
      const Problem<double> problem =
          problem_from(problem_text("p^2/2 - 1/abs(q)" + drive, "1", "0")).instantiate<double>();
      EXPECT_THROW(integrate(problem.system, {.method = method, .omega = 1}, problem.initial,
                             TimeGrid<double>::steps_of(steps, 2.0 / steps)),
                   IntegrationError)
          << detail::name(method) << ", " << steps << " steps";
    }
  }
}

TEST(Integrate, LeavingAnUnstableEquilibriumIsNoJump) {
  const Problem<double> problem =
      problem_from(problem_text("p^2/2 - q^2/2 + q^4/4", "1e-9", "0")).instantiate<double>();
  EXPECT_EQ(
      integrate(problem.system, {.order = 2}, problem.initial, TimeGrid<double>::until(500, 0.1)).t,
      500);
}

TEST(Integrate, WorkDoneByADriveIsNoJump) {
  for (const char* energy : {"p^2/2 - q*sin(t)", "p^2/2 - q*t^5",
                             "(p^2 + q^2)/2 - q*exp(-(t - 5)^2) + 100*t", "(p - sin(3*t))^2/2"}) {
    const Problem<double> problem =
        problem_from(problem_text(energy, "0", "0")).instantiate<double>();
    EXPECT_EQ(
        integrate(problem.system, {.order = 2}, problem.initial, TimeGrid<double>::until(20, 0.1))
            .t,
        20)
        << energy;
  }
}

TEST(Integrate, AForceThatIsSwitchedOnAtRestIsNoJump) {
  for (const int order : {2, 4, 6}) {
    const System<double> system(
        [](const auto& t, auto z) {
          return (z[0] * z[0] + z[1] * z[1]) / 2 - (t < 1 ? 0 : 1) * z[0];
        },
        1);
    for (const double dt : {0.125, 0.03, 0.01}) {
      // The step across the switch has first order.
      EXPECT_NEAR(
          integrate(system, {.order = order}, state<double>({0, 0}), TimeGrid<double>::until(3, dt))
              .state[0],
          1 - std::cos(2.0), dt);
    }
  }
}

TEST(Integrate, CancellationInTheEnergyIsNoJump) {
  for (const auto& [energy, q] : {std::pair{"p^2/2 + 1 - cos(q)", "2e-8"},
                                  {"p^2/2 + 1 - cos(q) - q*exp(-(t - 10)^2)/10", "0"},
                                  {"p^2/2 + exp(q) - q - 1 - q*exp(-(t - 10)^2)/10", "0"},
                                  {"p^2/2 + 1 - cos(q) - q*sin(t/30)^2*sin(t)/2", "0"},
                                  {"sqrt(1e34 + 1e17*p^2) - 1e17 + q", "1"}}) {
    const Problem<double> problem =
        problem_from(problem_text(energy, q, "0")).instantiate<double>();
    for (const double dt : {0.01, 0.002}) {
      EXPECT_EQ(
          integrate(problem.system, {.order = 2}, problem.initial, TimeGrid<double>::until(20, dt))
              .t,
          20)
          << energy;
    }
  }
}

TEST(ErrorMonitor, IsAbsoluteOnlyWhereTheInitialValueIsRoundOff) {
  const auto sum =
      observable<double>("sum", [](const Vector<double>& z) { return z[0] + z[1] - z[2]; });
  EXPECT_FALSE(ErrorMonitor(sum, state<double>({0.1, 0.2, 0.3})).is_relative());
  ErrorMonitor tiny(sum, state<double>({1e-30, 0, 0}));
  tiny.observe(state<double>({2e-30, 0, 0}), 1);
  EXPECT_EQ(tiny.max_error(), 1);
}

TEST(ErrorMonitor, RemembersAValueThatWasNotANumber) {
  ErrorMonitor root(
      observable<double>("root", [](const Vector<double>& z) { return std::sqrt(z[0]); }),
      state<double>({1}));
  root.observe(state<double>({-1}), 1);
  root.observe(state<double>({4}), 2);
  EXPECT_TRUE(std::isnan(root.max_error()));
}

}  // namespace
}  // namespace semiex::tests
