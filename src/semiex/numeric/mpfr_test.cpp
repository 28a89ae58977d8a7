#include "semiex/numeric/mpfr.hpp"

#include <future>

#include "semiex/run/integrate.hpp"
#include "testing/support.hpp"

namespace semiex::tests {
namespace {

TEST(PrecisionScope, NestsAndRestores) {
  const PrecisionScope outer(30);
  {
    const PrecisionScope inner(300);
    EXPECT_EQ(digits<Mpfr>(), 300);
    EXPECT_LT(abs(sin(pi<Mpfr>())), Mpfr("1e-299"));
  }
  EXPECT_EQ(digits<Mpfr>(), 30);
}

TEST(PrecisionScope, KeepsThreadsFromChangingEachOthersDigits) {
  const auto keeps_its_digits = [](int count) {
    bool kept = true;
    for (int k = 0; k < 2000; ++k) {
      const PrecisionScope scope(count);
      kept = kept && std::cmp_equal(sqrt(Mpfr(k)).precision(), count);
    }
    return kept;
  };
  auto other = std::async(std::launch::async, keeps_its_digits, 200);
  EXPECT_TRUE(keeps_its_digits(20));
  EXPECT_TRUE(other.get());
}

TEST(PrecisionScope, RefusesWhatWasMadeWithFewerDigits) {
  const PrecisionScope outer(20);
  const Problem<Mpfr> early = test_case<Mpfr>();
  const auto early_grid = TimeGrid<Mpfr>::steps_of(3, 0.1);
  const PrecisionScope inner(80);
  const Problem<Mpfr> problem = test_case<Mpfr>();
  const auto grid = TimeGrid<Mpfr>::steps_of(3, 0.1);
  EXPECT_THAT([&] { integrate(early.system, {}, problem.initial, grid); },
              refuses_with("the system has fewer"));
  EXPECT_THAT([&] { integrate(problem.system, {}, early.initial, grid); },
              refuses_with("the state has fewer"));
  EXPECT_THAT([&] { integrate(problem.system, {}, problem.initial, early_grid); },
              refuses_with("dt has fewer"));
}

// With an older Boost this sets the digits of the process, and with a newer one not.
TEST(PrecisionScope, IsNotNeededWhereBoostIsToldTheDigitsOfTheThread) {
  const PrecisionScope outer(20);
  detail::set_thread_digits(100);
  const Problem<Mpfr> problem = test_case<Mpfr>();
  const Vector<Mpfr> last = integrate(problem.system, {.method = Method::gauss, .order = 60},
                                      problem.initial, TimeGrid<Mpfr>::until(0.1, 0.1))
                                .state;
  EXPECT_EQ(digits<Mpfr>(), 100);
  EXPECT_LT((last - test_case_solution(problem.initial, Mpfr("0.1"))).norm(), Mpfr("1e-98"));
  {
    const PrecisionScope inner(30);
  }
  EXPECT_EQ(Mpfr().precision(), 100);
}

TEST(PrecisionScope, ANumberKeepsItsDigitsAfterIt) {
  const Mpfr third = PrecisionChoice::of_digits(100).visit([](const auto&) { return Mpfr(1) / 3; });
  EXPECT_THAT(to_text(third), testing::StartsWith("0." + std::string(100, '3')));
}

}  // namespace
}  // namespace semiex::tests
