// What several threads do for the first time at once. Each test is a process of its own, and
// `make test-threads` runs them under ThreadSanitizer, which sees a race even where it does no
// harm.

#include <atomic>
#include <future>
#include <latch>
#include <thread>

#include "semiex/tasks.hpp"
#include "testing/support.hpp"

namespace semiex::tests {
namespace {

template <class Work>
auto on_three_threads(Work work) {
  std::latch ready(3);
  const auto together = [&] {
    ready.arrive_and_wait();
    return work();
  };
  auto second = std::async(std::launch::async, together);
  auto third = std::async(std::launch::async, together);
  return std::array{together(), second.get(), third.get()};
}

TEST(Threads, AgreeOnTheLimitsOfAScalar) {
  using Scalar = Digits<77>;
  EXPECT_THAT(on_three_threads([] {
                return std::numeric_limits<Scalar>::max() > convert<Scalar>(1e300) &&
                       std::numeric_limits<Scalar>::epsilon() < 1e-70;
              }),
              testing::Each(true));
}

TEST(Threads, GiveAnEnsembleTheBitsOfOne) {
  for (const auto& [term, precision] : {std::pair{"1/(1 + exp(900*a*q))", "double"},
                                        {"besselj(a, q)*expint(1/2, q) + gamma(a)", "double"},
                                        {"erf(a*q) + 1/(1 + exp(900*a*q))", "double-double"},
                                        {"lowergamma(a, q)*sin(t)", "quad"},
                                        {"abs(q - a)", "long-double"}}) {
    const ProblemFile file = ProblemFile::parse(
        problem_text(std::string("(p^2 + q^2)/2 + ") + term, "1", "0", "[parameters]\na = 1"));
    const auto on = [&, in = precision](const char* threads) {
      std::vector<std::string> last;
      ensemble(
          file,
          {{"vary", "a=1.25:2.25:6"}, {"t_end", "0.01"}, {"precision", in}, {"threads", threads}},
          {.member = [&](const Member& member) {
            EXPECT_EQ(member.status, Member::Status::ok) << member.remark;
            last.push_back(member.last.back().text());
          }});
      return last;
    };
    const std::vector<std::string> crowd = on("3");
    EXPECT_EQ(crowd.size(), 6);
    EXPECT_EQ(crowd, on("1")) << term;
  }
}

TEST(Threads, ShareAProblemAndWhatIsMadeOfIt) {
  const ProblemFile file =
      ProblemFile::parse(problem_text("(p^2 + k*q^2)/2", "1", "0", "[parameters]\nk = 1"));
  const ProblemFile stiff = file.with({"k=4"});
  const auto texts = on_three_threads([&] {
    return run(file.with({"q=0.5"}), {{"t_end", "1"}, {"sensitivity", "k"}}).state[0].text() +
           chaos(stiff, {{"t_end", "1"}}).state[0].text() +
           find_invariants(stiff).quadratic.at(0).formula;
  });
  EXPECT_THAT(texts, testing::Each(texts[0]));
}

TEST(Threads, TakeTurnsAtThePrecision) {
  std::atomic<int> seen = 0;
  std::atomic<bool> may_leave = false;
  std::jthread other;
  const PrecisionScope scope(50);
  other = std::jthread([&] {
    const PrecisionScope its_own(200);
    seen = digits<Mpfr>();
    while (!may_leave) {
      detail::precision_lock().give_way();
    }
  });
  while (seen == 0) {
    detail::precision_lock().give_way();
  }
  EXPECT_EQ(seen, 200);
  EXPECT_EQ(digits<Mpfr>(), 50);
  may_leave = true;
}

}  // namespace
}  // namespace semiex::tests
