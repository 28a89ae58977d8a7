#include "semiex/analysis/order.hpp"
#include "testing/support.hpp"

namespace semiex::tests {
namespace {

std::vector<Scheme> printed_schemes() {
  std::vector<Scheme> schemes;
  for (const detail::PrintedComposition& printed : detail::printed_compositions()) {
    schemes.push_back({.order = printed.order, .composition = printed.composition});
  }
  return schemes;
}

TEST(Coefficients, EverySchemeShowsItsOrderAt150DigitsAndATinyStep) {
  const PrecisionScope scope(150);
  std::vector<Scheme> schemes = printed_schemes();
  for (int order = 2; order <= 10; order += 2) {
    schemes.push_back({.order = order, .composition = Composition::triple_jump});
    schemes.push_back({.order = order, .composition = Composition::suzuki});
    schemes.push_back({.method = Method::gauss, .order = order + 2});
  }
  const Problem<Mpfr> problem = test_case<Mpfr>();
  const std::vector grids{TimeGrid<Mpfr>::steps_of(1, 2e-8), TimeGrid<Mpfr>::steps_of(2, 1e-8)};
  const Vector<Mpfr> exact = test_case_solution(problem.initial, grids[0].end());
  for (Scheme scheme : schemes) {
    for (const Method method :
         {scheme.method, scheme.method == Method::gauss ? Method::gauss : Method::tao}) {
      scheme.method = method;
      scheme.omega = 10;
      EXPECT_NEAR(fitted_slope(error_curve(*make_integrator(problem.system, scheme),
                                           problem.initial, grids, exact)),
                  scheme.order, 1e-3)
          << detail::describe(scheme);
    }
  }
}

template <class T>
using RoundedCoefficients = InEachScalar<T>;
TYPED_TEST_SUITE(RoundedCoefficients, Scalars, );

TYPED_TEST(RoundedCoefficients, AreTheSameMethodAtEveryPrecisionAndStayNearThePrintedOnes) {
  for (const detail::PrintedComposition& printed : detail::printed_compositions()) {
    const Scheme scheme{.order = printed.order, .composition = printed.composition};
    const std::vector<Mpfr> precise = PrecisionChoice::of_digits(200).visit(
        [&](const auto&) { return detail::composition_weights<Mpfr>(scheme); });
    const std::vector<TypeParam> rounded = detail::composition_weights<TypeParam>(scheme);
    const std::vector<double> in_print =
        detail::unfold(detail::printed_values<double>(printed), printed.of_strang_steps);
    ASSERT_EQ(rounded.size(), in_print.size());
    for (std::size_t i = 0; i < rounded.size(); ++i) {
      EXPECT_EQ(rounded[i], convert<TypeParam>(precise[i]));
      EXPECT_NEAR(convert<double>(rounded[i]), in_print[i], 1e-14);
    }
  }
}

TYPED_TEST(RoundedCoefficients, KeepTheGaussTableauExactlySymplectic) {
  for (const Index stages : {1, 2, 3, 8, 13, 40}) {
    const auto tableau = detail::gauss_tableau<TypeParam>(stages);
    for (Index k = 0; k < stages * stages; ++k) {
      const auto exact = [&](Index i, Index j) { return convert<Digits<200>>(tableau.mu(i, j)); };
      ASSERT_EQ(exact(k / stages, k % stages) + exact(k % stages, k / stages), 1);
    }
    EXPECT_LT(ulps_apart<TypeParam>(tableau.mu.lazyProduct(tableau.b), tableau.c), stages);
  }
}

TEST(Gauss, AnyNumberOfStagesFillsTheLanes) {
  const Problem<double> problem = test_case<double>();
  for (const int stages : {5, 8, 9, 16, 23, 60}) {
    const Vector<double> last =
        integrate(problem.system, {.method = Method::gauss, .order = 2 * stages}, problem.initial,
                  TimeGrid<double>::steps_of(10, 0.5))
            .state;
    EXPECT_LT(ulps_apart(last, test_case_solution(problem.initial, 5)), 10) << stages;
  }
}

}  // namespace
}  // namespace semiex::tests
