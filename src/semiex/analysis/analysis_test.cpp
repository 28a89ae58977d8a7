// Each measurement, on a case whose answer is known without it.

#include "semiex/analysis/across_precisions.hpp"
#include "semiex/analysis/error_budget.hpp"
#include "semiex/analysis/growth.hpp"
#include "semiex/analysis/order.hpp"
#include "semiex/analysis/structure.hpp"
#include "testing/support.hpp"

namespace semiex::tests {
namespace {

class ExplicitEuler final : public Integrator<Quad> {
 public:
  using Integrator::Integrator;

 private:
  void advance(const Quad& t, Vector<Quad>& next) override {
    next = state() + dt() * system().vector_field(state(), t);
  }
};

/// On it, a step of Euler's method is a rotation times √(1 + dt²).
Problem<Quad> oscillator() {
  return problem_from(problem_text("(q^2 + p^2)/2", "1", "0")).instantiate<Quad>();
}

TEST(Analysis, MeasuresTheDefectsOfEulersMethod) {
  const Problem<Quad> problem = oscillator();
  ExplicitEuler euler(problem.system);
  const Quad dt = Quad(1) / 8;
  const auto step = TimeGrid<Quad>::steps_of(1, dt);
  EXPECT_LT(abs(symplecticity_error(euler, problem.initial, step) - sqrt(Quad(2)) * dt * dt),
            1e-20);
  EXPECT_FALSE(check_symplectic(euler, problem.initial, step).holds);
  EXPECT_EQ(check_symmetric(euler, problem.initial, step).measured, dt * dt);
  EXPECT_TRUE(check_order(euler, 1, problem.initial, step).holds);
  EXPECT_FALSE(check_order(euler, 2, problem.initial, step).holds);
}

TEST(Analysis, AMethodForAnotherEquationHasNoOrder) {
  class StandsStill final : public Integrator<Quad> {
   public:
    using Integrator::Integrator;

   private:
    void advance(const Quad& /*t*/, Vector<Quad>& next) override { next = state(); }
  };
  StandsStill method(oscillator().system);
  EXPECT_FALSE(
      check_order(method, 1, oscillator().initial, TimeGrid<Quad>::steps_of(1, 0.1)).holds);
}

TEST(Analysis, AnErrorBelowRoundOffDoesNotPassForAnyOrder) {
  const Problem<double> problem = test_case<double>();
  EXPECT_FALSE(check_order(*make_integrator(problem.system, {.order = 2}), 8, problem.initial,
                           TimeGrid<double>::steps_of(1, 1e-3))
                   .holds);
}

TEST(Analysis, ALargeVariableHidesNoDefectInAnother) {
  const System<Quad> system([](auto z) { return (z[1] * z[1] + z[3] * z[3] + z[2] * z[2]) / 2; },
                            2);
  ExplicitEuler euler(system);
  EXPECT_FALSE(
      check_symplectic(euler, state<Quad>({1e25, 1, 1, 1}), TimeGrid<Quad>::steps_of(1, 0.1))
          .holds);
}

TEST(Analysis, AQuantityThatStopsBeingANumberIsNotPreserved) {
  Problem<Quad> problem = oscillator();
  problem.invariants = {
      observable<Quad>("one", [](const Vector<Quad>& z) { return 1 + 0 * sqrt(z[0]); })};
  EXPECT_FALSE(
      check_preserved(*make_integrator(problem.system), problem, TimeGrid<Quad>::steps_of(20, 0.1))
          .front()
          .holds);
}

TEST(Analysis, ADriftGrowsLikeN) {
  const Problem<Quad> problem = oscillator();
  ExplicitEuler euler(problem.system);
  const auto curve = error_growth(euler, problem, TimeGrid<Quad>::steps_of(1000, 1e-4), 3).front();
  EXPECT_NEAR(fitted_slope(curve), 1, 1e-4);
  EXPECT_NEAR(curve.back().second, -5, 1e-4);
}

TEST(Analysis, ChecksALargeSystemAlongRandomTangents) {
  const Problem<Quad> problem = nls<Quad>(detail::Random(3).vector<Quad>(60));
  const auto step = TimeGrid<Quad>::steps_of(1, 0.03125);
  EXPECT_TRUE(
      check_symplectic(*make_integrator(problem.system, {.order = 2}), problem.initial, step)
          .holds);
  EXPECT_FALSE(
      check_symplectic(*make_integrator(problem.system, {.method = Method::pihajoki, .order = 2}),
                       problem.initial, step)
          .holds);
}

TEST(Analysis, TheBudgetAgreesWithTheClosedForm) {
  const auto make = []<Real T>(const T&) { return test_case<T>(); };
  const Scheme scheme{.order = 2, .tolerance = 1e-7, .conventions = Conventions::as_published()};
  const ErrorBudget budget = error_budget<double>(make, scheme, {10, 0.1});
  const Problem<double> problem = test_case<double>();
  const Vector<double> last =
      integrate(problem.system, scheme, problem.initial, TimeGrid<double>::steps_of(10, 0.1)).state;
  EXPECT_NEAR(budget.total.as<double>(), (last - test_case_solution(problem.initial, 1)).norm(),
              1e-15);
  EXPECT_NEAR(budget.truncation.as<double>(), budget.total.as<double>(),
              budget.solver.as<double>());
  EXPECT_THAT(budget.solver.as<double>(), AllOf(testing::Gt(1e-12), testing::Lt(10 * 4e-7)));
  EXPECT_THAT(budget.round_off.as<double>(),
              AllOf(testing::Gt(0), testing::Lt(10 * epsilon<double>() * last.norm())));
}

// The oscillator turns by 2·atan(dt/2) in each step of the midpoint rule, and by dt in truth.
TEST(Analysis, EachPartOfTheBudgetIsRightWhereItIsTheSmallest) {
  const detail::ProblemSource spring = problem_from(problem_text("(q^2 + p^2)/2", "0.1", "0"));
  const auto make = [&]<Real T>(const T&) { return spring.instantiate<T>(); };
  const Scheme midpoint{.method = Method::gauss, .order = 2};
  const ErrorBudgets fine = error_budgets<double>(make, midpoint, Steps{10, 1e-7});
  EXPECT_NEAR(fine.of_variable[1].truncation.as<double>(), 0.1 * 10 * 1e-21 / 12, 1e-27);
  EXPECT_GT(fine.of_state.round_off.as<double>(), 1000 * fine.of_state.truncation.as<double>());

  Scheme loose = midpoint;
  loose.tolerance = 1e-9;
  const ErrorBudget coarse = error_budgets<double>(make, loose, Steps{10, 0.5}).of_state;
  EXPECT_THAT(coarse.round_off.as<double>(), AllOf(testing::Gt(0), testing::Lt(epsilon<double>())));
  EXPECT_GT(coarse.solver.as<double>(), 1e-12);

  loose.tolerance = 1e-25;
  const ErrorBudget tight = error_budgets<double>(make, loose, Steps{10, 0.5}).of_state;
  EXPECT_THAT(tight.solver.as<double>(), AllOf(testing::Gt(0), testing::Lt(10 * 1e-25)));
}

}  // namespace
}  // namespace semiex::tests
