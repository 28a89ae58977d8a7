#include "semiex/numeric/team_choice.hpp"

#include "testing/support.hpp"

namespace semiex::tests {
namespace {

using std::chrono::microseconds;

/// It moves only when it is told to.
struct StagedClock {
  using duration = microseconds;  // NOLINT(readability-identifier-naming): as in any clock.

  static duration& now() {
    static duration time{0};
    return time;
  }
};

/// The time of many calls, over what they would take alone.
double relative_time(detail::TeamChoice<StagedClock>& team,
                     const std::function<int(int)>& in_team) {
  constexpr int calls = 1'000'000;
  static constexpr int alone = 40;
  const microseconds began = StagedClock::now();
  for (int call = 0; call < calls; ++call) {
    team.run([] { StagedClock::now() += microseconds(alone); },
             [&] { StagedClock::now() += microseconds(in_team(call)); });
  }
  return static_cast<double>((StagedClock::now() - began).count()) / (double{calls} * alone);
}

TEST(TeamChoice, UsesAnIdleMachineAndLosesLittleOnABusyOne) {
  const auto idle = [](int call) { return call % 5000 == 0 ? 1000 : 20; };
  const auto busy = [](int call) { return call % 3 == 0 ? 4000 : 20; };
  detail::TeamChoice<StagedClock> team;
  EXPECT_LT(relative_time(team, idle), 0.52);
  EXPECT_LT(relative_time(team, busy), 1.02);
  EXPECT_LT(relative_time(team, idle), 0.52);
}

}  // namespace
}  // namespace semiex::tests
