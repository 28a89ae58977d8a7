#include <filesystem>

#include "semiex/tasks.hpp"
#include "testing/support.hpp"

namespace semiex::tests {
namespace {

ProblemFile spring() {
  return ProblemFile::parse(
      problem_text("(p^2 + q^2)/2", "0.1", "0", "[run]\ndt = 0.25\nt_end = 1\nout = 'never.csv'"));
}

template <class T>
class FromAFile : public InEachScalar<T> {};
using ScalarsAndFixedDigits = testing::Types<double, long double, Quad, Mpfr, Digits<45>>;
TYPED_TEST_SUITE(FromAFile, ScalarsAndFixedDigits, );

TYPED_TEST(FromAFile, AProblemHasEveryDigit) {
  using T = TypeParam;
  const Problem<T> problem = spring().problem<T>();
  EXPECT_LE(abs(200 * problem.system.energy(problem.initial) - 1), 4 * epsilon<T>());
}

TEST(Tasks, RunGivesTheClosedFormAndShowsEachSample) {
  std::vector<std::string> times;
  const RunReport report =
      run(spring(), {{"method", "gauss"}, {"order", "40"}, {"precision", "quad"}, {"every", "3"}},
          {.sample = [&](const Sample& sample) { times.push_back(sample.values()[0].text()); }});
  EXPECT_THAT(times, testing::ElementsAre("0", "0.75", "1"));
  EXPECT_TRUE(report.finished);
  EXPECT_LT(abs(10 * report.state[0].as<Quad>() - cos(Quad(1))), 16 * epsilon<Quad>());
  EXPECT_LT(report.max_errors.at(0).value.as<Quad>(), 16 * epsilon<Quad>());
}

TEST(Tasks, ReportWhatTheCommandWouldPrintAndPrintNothing) {
  testing::internal::CaptureStdout();
  testing::internal::CaptureStderr();
  const RunReport report =
      run(spring(), {{"dt", "0.3"}, {"tol", "0.01"}, {"omega", "1"}},
          {.keep_going = [](const PrecisionChoice&, double fraction) { return fraction < 0.5; }});
  EXPECT_EQ(testing::internal::GetCapturedStdout() + testing::internal::GetCapturedStderr(), "");
  EXPECT_FALSE(report.finished);
  EXPECT_EQ(report.t.text(), "0.5");
  EXPECT_THAT(report.plan.notes,
              testing::ElementsAre(HasSubstr("no effect"), HasSubstr("dt shrinks")));
  EXPECT_THAT(report.warnings, testing::Contains(HasSubstr("the tolerance is absolute")));
  EXPECT_FALSE(std::filesystem::exists("never.csv"));
}

TEST(Tasks, VerifyAndFindInvariants) {
  EXPECT_TRUE(verify(spring()).holds());
  EXPECT_FALSE(verify(spring(), {{"method", "pihajoki"}}).holds());
  EXPECT_EQ(find_invariants(spring()).quadratic.at(0).formula, "q^2 + p^2");
}

TEST(Tasks, RefuseOptionsThatTheyWouldIgnore) {
  EXPECT_THAT([] { run(spring(), {{"t-end", "1"}}); }, refuses_with("did you mean 't_end'"));
  EXPECT_THAT([] { run(spring(), {{"out", "a.csv"}}); }, refuses_with("writes nothing"));
}

TEST(Tasks, AReadingNeedNotBeFinite) {
  EXPECT_TRUE(isnan(Reading(detail::not_a_number<Quad>()).as<double>()));
  EXPECT_EQ(Reading(-std::numeric_limits<double>::infinity()).as<Quad>(),
            -std::numeric_limits<Quad>::infinity());
}

TEST(Tasks, WithNoWatcherCanBeInterruptedAndRunAgain) {
  const ProblemFile file = ProblemFile::load("test-case");
  for (const std::function<void()>& task : std::vector<std::function<void()>>{
           [&] { verify(file, {{"steps", "2"}}); }, [&] { find_invariants(file); },
           [&] { run(file, {{"steps", "1000"}, {"no_check", "true"}}); },
           [] { judge_method({.method = Method::gauss, .order = 4}); }}) {
    {
      const detail::InterruptionScope scope([points = 0]() mutable {
        if (++points == 3) {
          throw detail::Interrupted();
        }
      });
      EXPECT_THROW(task(), detail::Interrupted);
    }
    EXPECT_FALSE(detail::PrecisionLock::is_held_by_this_thread());
    task();
  }
}

}  // namespace
}  // namespace semiex::tests
