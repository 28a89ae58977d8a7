// Periodic orbits, against closed forms and published values.

#include <boost/math/special_functions/ellint_1.hpp>
#include <cmath>
#include <numbers>

#include "semiex/tasks.hpp"
#include "testing/support.hpp"

namespace semiex::tests {
namespace {

PeriodicOrbit orbit_of(const ProblemFile& file, const Options& options = {}) {
  const PeriodicReport report = periodic(file, options);
  EXPECT_TRUE(report.converged) << report.reason;
  return report.orbits.at(0);
}

ProblemFile a_pendulum(const std::string& q, const std::string& p) {
  return ProblemFile::parse(problem_text("p^2/2 - cos(q)", q, p, "[run]\nt_end = 7"));
}

TEST(Periodic, GivesThePendulumItsPeriodWhicheverIsHeld) {
  const auto period_at = [](double energy) {
    return 4 * boost::math::ellint_1(std::sqrt((1 + energy) / 2));
  };
  const PeriodicOrbit swing = orbit_of(a_pendulum("1.5", "0"));
  EXPECT_NEAR(swing.period.as<double>(), period_at(-std::cos(1.5)), 16 * epsilon<double>());
  EXPECT_TRUE(swing.stable);
  for (const PeriodicOrbit::Multiplier& multiplier : swing.multipliers) {
    EXPECT_NEAR(multiplier.re.as<double>(), 1, multiplier.error.as<double>());
    EXPECT_LT(multiplier.error.as<double>(), 1e-12);
  }
  const PeriodicOrbit timed =
      orbit_of(a_pendulum("1.5", "0"), {{"hold", "period"}, {"section", "q"}});
  EXPECT_EQ(timed.period.text(), "7");
  EXPECT_EQ(timed.state[0].text(), "0");
  EXPECT_GT(timed.state[1].as<double>(), 0);
  EXPECT_NEAR(period_at(timed.energy.as<double>()), 7, 32 * epsilon<double>());
  // Over the top.
  const PeriodicReport round = periodic(a_pendulum("0", "3"), {{"t_end", "2.5"}, {"hold", "p"}});
  EXPECT_NEAR(round.orbits.at(0).period.as<double>(), 4.0 / 3 * boost::math::ellint_1(2.0 / 3),
              8 * epsilon<double>());
  EXPECT_THAT(round.turns, testing::ElementsAre(1, 0));
  EXPECT_THAT(periodic(a_pendulum("1.5", "0"), {{"t_end", "14.5"}}).warnings,
              testing::Contains(HasSubstr("goes round 2 times")));
}

TEST(Periodic, KeepsThePairAtOneWithinItsErrorInAnyDigits) {
  for (const int count : {18, 20, 23, 27, 45}) {
    const PeriodicOrbit swing =
        orbit_of(a_pendulum("0.5", "0"), {{"digits", std::to_string(count)}});
    EXPECT_TRUE(swing.stable) << count;
    for (const auto& [re, im, error] : swing.multipliers) {
      EXPECT_LE(abs(re.as<Digits<100>>() - 1), error.as<Digits<100>>()) << count;
      EXPECT_TRUE(im.is_zero()) << count;
    }
  }
}

// Each orbit of Kepler's problem is periodic, so none but the start's own is the right answer.
TEST(Periodic, KeepsAStartThatIsOnAnOrbit) {
  const PeriodicOrbit ellipse = orbit_of(ProblemFile::load(example("kepler")));
  EXPECT_NEAR(ellipse.period.as<double>(), 2 * std::numbers::pi, 8 * epsilon<double>());
  EXPECT_NEAR(ellipse.state[0].as<double>(), 0.4, 1e-12);
}

// The force jumps at the start, or after a quarter of the period.
TEST(Periodic, CountsEachJumpOfTheForceOnce) {
  for (const auto& [q, p] : {std::pair{"1", "0"}, {"1.1", "0"}, {"1.3", "0"}, {"0", "1.5"}}) {
    const double period = 4 * std::sqrt(2 * std::stod(q) + std::pow(std::stod(p), 2));
    for (const Options& options : {Options{{"t_end", "5.5"}}, {{"t_end", "6"}, {"section", "q"}}}) {
      const PeriodicOrbit orbit =
          orbit_of(ProblemFile::parse(problem_text("p^2/2 + abs(q)", q, p)), options);
      EXPECT_NEAR(orbit.period.as<double>(), period, 8 * epsilon<double>());
      EXPECT_NEAR(orbit.multipliers.front().re.as<double>(), 1, 1e-8);
      EXPECT_TRUE(orbit.stable);
    }
  }
}

TEST(Periodic, HoldsTheEnergyOnceAForceIsSetToZero) {
  const PeriodicOrbit orbit =
      orbit_of(ProblemFile::load(example("van-der-pol"), {"mu=0"}), {{"hold", "energy"}});
  EXPECT_EQ(orbit.energy.text(), "2");
}

TEST(Periodic, CopesWithTheSymmetriesOfTheFigureEight) {
  const PeriodicOrbit eight = orbit_of(ProblemFile::load(example("figure-eight")));
  EXPECT_NEAR(eight.period.as<double>(), 6.32591398, 1e-7);
  EXPECT_TRUE(eight.stable);
  // The frequencies in C. Simó, Dynamical properties of the figure eight solution (2002).
  std::vector<double> frequencies;
  for (const auto& [re, im, error] : eight.multipliers) {
    if (im.as<double>() > error.as<double>()) {
      frequencies.push_back(std::atan2(im.as<double>(), re.as<double>()) / (2 * std::numbers::pi));
    }
  }
  EXPECT_THAT(frequencies, testing::ElementsAre(testing::DoubleNear(0.00842272, 1e-8),
                                                testing::DoubleNear(0.29809253, 1e-8)));
}

// On y = 0 the other oscillator is a saddle of rate 10, so a period multiplies by e^(20π).
TEST(Periodic, FindsAnOrbitThatIsUnstableBeyondTheDigitsOfDouble) {
  const PeriodicOrbit orbit = orbit_of(ProblemFile::parse(R"toml(
      coordinates = ["x", "y"]
      momenta = ["u", "v"]
      hamiltonian = "(u^2 + x^2)/2 + v^2/2 - 100*hypot(1, y)"
      initial = { x = 1, y = 1e-12, u = 0, v = 0 }
  )toml"),
                                       {{"t_end", "6.2"}});
  EXPECT_NEAR(orbit.period.as<double>(), 2 * std::numbers::pi, 8 * epsilon<double>());
  EXPECT_FALSE(orbit.stable);
  EXPECT_NEAR(std::log(orbit.multipliers.front().re.as<double>()), 20 * std::numbers::pi, 1e-13);
  EXPECT_NEAR(std::log(orbit.multipliers.back().re.as<double>()), -20 * std::numbers::pi, 1e-13);
}

TEST(Periodic, CorrectsAHaloThatARunThenCloses) {
  const PeriodicOrbit halo =
      orbit_of(ProblemFile::load(example("lunar-halo")), {{"hold", "z"}, {"digits", "25"}});
  EXPECT_EQ(halo.state[2].as<double>(), -0.181619);
  Assignments start;
  for (std::size_t i = 0; const std::string name : {"x", "y", "z", "px", "py", "pz"}) {
    start.push_back(name + "=" + halo.state[i++].text());
  }
  const RunReport report =
      run(ProblemFile::load(example("lunar-halo"), start),
          {{"t_end", halo.period.text()}, {"precision", "quad"}, {"no_check", "true"}});
  for (std::size_t i = 0; i < halo.state.size(); ++i) {
    EXPECT_LT(abs(report.state[i].as<Quad>() - halo.state[i].as<Quad>()), 1e-22);
  }
}

TEST(Periodic, FindsALimitCycleToManyDigits) {
  const PeriodicOrbit cycle = orbit_of(ProblemFile::load(example("van-der-pol")),
                                       {{"digits", "29"}, {"section", "p"}, {"direction", "down"}});
  // The period is from E. Hairer, S. Nørsett and G. Wanner, Solving Ordinary Differential Equations
  // I, §I.16.
  EXPECT_EQ(cycle.period.text(), "6.6632868593231301896996820305");
  // By mpmath's odefun, half a period takes this amplitude to its negative.
  EXPECT_EQ(cycle.state[0].text(), "2.0086198608748431365096401884");
  EXPECT_TRUE(cycle.stable);
}

TEST(Periodic, KeepsTheCasimirsOfItsGuess) {
  const PeriodicOrbit orbit = orbit_of(ProblemFile::load(example("rigid-body")), {{"t_end", "18"}});
  EXPECT_NEAR(orbit.period.as<double>(), 12 * boost::math::ellint_1(0.2 * std::numbers::sqrt3),
              64 * epsilon<double>());
}

TEST(Periodic, GivesADrivenSystemThePeriodOfItsDrive) {
  const PeriodicOrbit response =
      orbit_of(ProblemFile::load(example("duffing"), {"beta=0"}), {{"t_end", "8"}});
  EXPECT_NEAR(response.period.as<double>(), 2.5 * std::numbers::pi, 8 * epsilon<double>());
  EXPECT_NEAR(response.state[0].as<double>(), 0.3 * 0.36 / (0.36 * 0.36 + 0.08 * 0.08),
              4 * epsilon<double>());
  const auto& [re, im, error] = response.multipliers.front();
  EXPECT_NEAR(std::hypot(re.as<double>(), im.as<double>()), std::exp(-0.125 * std::numbers::pi),
              4 * epsilon<double>());
  EXPECT_THAT(
      [] {
        periodic(ProblemFile::parse(problem_text("p^2 + q^2 - q*sin(t^2)", "1", "0")),
                 {{"t_end", "3"}});
      },
      refuses_with("needs a periodic drive"));
}

TEST(Periodic, NeverTakesAnEquilibriumOrNoTimeForAnOrbit) {
  for (const auto& [file, end] : std::vector<std::pair<ProblemFile, std::string>>{
           {a_pendulum("0", "0"), "7"},
           {a_pendulum("'pi'", "0"), "7"},
           {a_pendulum("1", "0"), "0.01"},
           {ProblemFile::parse(problem_text("p^2/2 + q", "1", "0")), "3"},
           {ProblemFile::parse(problem_text("(p^2 + q^2)/2", "1", "0", "[forces]\np = '-p/10'")),
            "6.3"},
           {ProblemFile::parse(problem_text("p^2/2 + (2 + cos(t))*q^2/7", "0.1", "0")), "6.3"}}) {
    const PeriodicReport report = periodic(file, {{"t_end", end}});
    EXPECT_FALSE(report.converged) << end;
    EXPECT_THAT(report.orbits, testing::IsEmpty());
    EXPECT_TRUE(report.residual && !report.reason.empty());
  }
}

// In polar form r' = r (μ + r² − r⁴): cycles of r² = ½ ± √(¼ + μ), which meet at μ = −¼.
TEST(Periodic, FollowsAFamilyPastItsFold) {
  const PeriodicReport report =
      periodic(ProblemFile::parse(problem_text("(p^2 + q^2)/2", "1", "0", R"toml(
      [parameters]
      mu = 0
      [forces]
      q = "q*(mu + 2*H - 4*H^2)"
      p = "p*(mu + 2*H - 4*H^2)"
  )toml")),
               {{"t_end", "6"}, {"vary", "mu=-0.09,-0.16,-0.21,-0.3"}});
  ASSERT_EQ(report.orbits.size(), 7) << report.reason;
  for (std::size_t k = 0; const double squared_radius : {0.9, 0.8, 0.7, 0.5, 0.3, 0.2, 0.1}) {
    const PeriodicOrbit& orbit = report.orbits[k];
    EXPECT_NEAR(2 * orbit.energy.as<double>(), squared_radius,
                k == 3 ? 1e-6 : 4 * epsilon<double>());
    EXPECT_EQ(orbit.is_a_fold && orbit.changes_stability, k == 3);
    EXPECT_TRUE(k == 3 || orbit.stable == (k < 3));
    ++k;
  }
  EXPECT_NEAR(report.orbits[3].value.value_or(0).as<double>(), -0.25, 1e-12);
  EXPECT_TRUE(report.converged);
}

TEST(Periodic, SaysWhyAFamilyEndsEarly) {
  EXPECT_THAT(periodic(a_pendulum("0.5", "0"), {{"vary", "energy=-0.9,-1.1"}}).reason,
              HasSubstr("shrinks to an equilibrium"));
  const PeriodicReport stuck =
      periodic(a_pendulum("3", "0"), {{"t_end", "16"}, {"vary", "energy=0.99,9"}});
  EXPECT_THAT(stuck.reason, HasSubstr("separatrix"));
  EXPECT_FALSE(stuck.converged);
}

// Across x = A cos t, y obeys Mathieu's equation with a = 1/2 + A²/2 and q = A²/4.
TEST(Periodic, MarksWhereAFamilyLosesItsStability) {
  const PeriodicReport report = periodic(ProblemFile::parse(R"toml(
      coordinates = ["x", "y"]
      momenta = ["u", "v"]
      hamiltonian = "(u^2 + x^2 + v^2 + (1/2 + x^2)*y^2)/2"
      initial = { x = 0.5, y = 0, u = 0, v = 0 }
  )toml"),
                                         {{"t_end", "6.2"}, {"vary", "x=0.5:1:3"}});
  ASSERT_EQ(report.orbits.size(), 4) << report.reason;
  const PeriodicOrbit& mark = report.orbits[2];
  EXPECT_TRUE(mark.changes_stability && !mark.is_a_fold && report.orbits[1].stable &&
              !report.orbits[3].stable);
  // On the edge b₁(q), whose series is DLMF 28.6.3.
  const double q = detail::square(mark.state[0].as<double>()) / 4;
  EXPECT_NEAR(0.5 + 2 * q, 1 - q - q * q / 8 + std::pow(q, 3) / 64 - std::pow(q, 4) / 1536, 1e-6);
}

}  // namespace
}  // namespace semiex::tests
