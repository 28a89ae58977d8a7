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
      kept = kept && static_cast<int>(sqrt(Mpfr(k)).precision()) == count;
    }
    return kept;
  };
  auto other = std::async(std::launch::async, keeps_its_digits, 200);
  EXPECT_TRUE(keeps_its_digits(20));
  EXPECT_TRUE(other.get());
}

TEST(PrecisionScope, AStateMadeWithFewerDigitsDoesNotLimitTheRun) {
  const auto start =
      PrecisionChoice::of_digits(12).visit([](const auto&) { return state<Mpfr>({-1, 2, 1, -1}); });
  const PrecisionScope scope(80);
  const Problem<Mpfr> problem = test_case<Mpfr>();
  const auto grid = TimeGrid<Mpfr>::steps_of(3, 0.1);
  EXPECT_EQ(integrate(problem.system, {}, start, grid).state,
            integrate(problem.system, {}, problem.initial, grid).state);
}

}  // namespace
}  // namespace semiex::tests
