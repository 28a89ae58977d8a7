// Derivatives of the flow, against closed forms.

#include <cmath>
#include <numbers>

#include "semiex/tasks.hpp"
#include "testing/support.hpp"

namespace semiex::tests {
namespace {

constexpr double ulp_of_one = std::numeric_limits<double>::epsilon();

void expect_column(const RunReport::Derivative& column, const std::vector<double>& expected,
                   double tolerance) {
  ASSERT_EQ(column.values.size(), expected.size());
  for (std::size_t i = 0; i < expected.size(); ++i) {
    const double error = std::abs(column.values[i].as<double>() - expected[i]);
    EXPECT_LE(error, tolerance) << column.by << ' ' << i;
    EXPECT_LE(error, column.errors.at(i).as<double>() +
                         8 * ulp_of_one * std::max(1.0, std::abs(expected[i])))
        << column.by << ' ' << i;
  }
}

TEST(FlowDerivatives, OfAnOscillatorAreExactInEveryManner) {
  const ProblemFile file = ProblemFile::parse(
      problem_text("p^2/2 + w^2*q^2/2", "'a'", "0", "[parameters]\nw = 2\na = '3/w'"));
  for (Options options : {Options{},
                          {{"method", "taylor"}},
                          {{"precision", "30"}},
                          {{"digits", "20"}},
                          {{"dt", "0.01"}, {"order", "8"}},
                          {{"dt", "0.001"}, {"method", "tao"}, {"omega", "3"}, {"order", "6"}},
                          {{"dt", "0.01"}, {"time_scale", "1 + q^2"}}}) {
    options.insert({{"t_end", "1.5"}, {"jacobian", "true"}, {"sensitivity", "w, a, p"}});
    const RunReport report = run(file, options);
    const double c = std::cos(3);
    const double s = std::sin(3);
    SCOPED_TRACE(testing::PrintToString(options));
    expect_column(report.jacobian.at(0), {c, -2 * s}, 1e-13);
    expect_column(report.jacobian.at(1), {s / 2, c}, 1e-13);
    expect_column(report.sensitivities.at(1), {c, -2 * s}, 1e-13);
    expect_column(report.sensitivities.at(2), {s / 2, c}, 1e-13);
    expect_column(report.sensitivities.at(0), {-0.75 * c - 2.25 * s, -4.5 * c}, 1e-13);
  }
}

TEST(FlowDerivatives, PassThroughAJumpOfTheForce) {
  // It reaches 0 at τ = √(2q/g), and at t = 2 has p = g (t − 2τ).
  const RunReport report = run(ProblemFile::parse(problem_text("p^2/2 + g*abs(q - c)", "1", "0",
                                                               "[parameters]\ng = 1\nc = 0")),
                               {{"t_end", "2"}, {"jacobian", "true"}, {"sensitivity", "c"}});
  const double root = std::numbers::sqrt2;
  expect_column(report.jacobian.at(0), {3 - 2 * root, -root}, 4 * ulp_of_one);
  expect_column(report.sensitivities.at(0), {2 * root - 2, root}, 4 * ulp_of_one);
}

TEST(FlowDerivatives, AtAStopAreThoseOfTheStateOnIt) {
  // It lands at q = c with p = −√(p₀² + 2g(q₀ − c)) = −3.
  const ProblemFile file =
      ProblemFile::parse(problem_text("p^2/2 + g*q", "2.5", "1", "[parameters]\ng = 2\nc = 0.5"));
  for (Options options : {Options{{"stop", "q - c"}},
                          {{"stop", "q < c & t > 0.1"}},
                          {{"stop", "q - c"}, {"dt", "0.3"}},
                          {{"section", "q - c"}, {"direction", "down"}, {"crossings", "1"}}}) {
    options.insert({{"t_end", "9"}, {"jacobian", "true"}, {"sensitivity", "g, c"}});
    const RunReport report = run(file, options);
    expect_column(report.jacobian.at(0), {0, -2.0 / 3}, 16 * ulp_of_one);
    expect_column(report.jacobian.at(1), {0, -1.0 / 3}, 16 * ulp_of_one);
    expect_column(report.sensitivities.at(0), {0, -2.0 / 3}, 16 * ulp_of_one);
    expect_column(report.sensitivities.at(1), {1, 2.0 / 3}, 16 * ulp_of_one);
  }
}

TEST(FlowDerivatives, AtAStopOnAKinkAreThoseOfTheSideBefore) {
  // It lands with p = −√(p₀² + 2q₀) = −2.
  for (const std::string precision : {"double", "30"}) {
    const RunReport report =
        run(ProblemFile::parse(problem_text("p^2/2 + abs(q)", "1.5", "1")),
            {{"t_end", "9"}, {"stop", "q"}, {"jacobian", "true"}, {"precision", precision}});
    expect_column(report.jacobian.at(0), {0, -0.5}, 4 * ulp_of_one);
    expect_column(report.jacobian.at(1), {0, -0.5}, 4 * ulp_of_one);
  }
}

TEST(FlowDerivatives, ByAVelocityHoldTheOthers) {
  const RunReport report = run(ProblemFile::parse(R"toml(
      coordinates = ["a", "b"]
      velocities = ["u", "v"]
      lagrangian = "u^2/3 + u*v/7 + pi*v^2"
      initial = { a = 0, b = 0, u = 0, v = 0.1 }
  )toml"),
                               {{"t_end", "2"}, {"sensitivity", "u"}});
  expect_column(report.sensitivities.at(0), {2, 0, 2.0 / 3, 1.0 / 7}, 4 * ulp_of_one);
}

TEST(FlowDerivatives, ServeSpinsForcesAndSolvedStarts) {
  const RunReport spin =
      run(ProblemFile::parse("spins = ['S']\nhamiltonian = 'B*Sz'\nparameters = { B = 2, d = 0.5 "
                             "}\nforces = { Sz = '-d*Sz' }\ninitial = { S = [1, 0, 3] }"),
          {{"t_end", "1"}, {"jacobian", "true"}, {"sensitivity", "B, d"}});
  expect_column(spin.jacobian.at(0), {std::cos(2), std::sin(2), 0}, 1e-14);
  expect_column(spin.sensitivities.at(0), {-std::sin(2), std::cos(2), 0}, 1e-14);
  expect_column(spin.sensitivities.at(1), {0, 0, -3 * std::exp(-0.5)}, 1e-14);
  // The period does not depend on e, so after it the state has x = 1 − e and p_y = √((1 + e)/(1 −
  // e)).
  const RunReport planet =
      run(ProblemFile::load(example("kepler")), {{"t_end", "2*pi"}, {"sensitivity", "e"}});
  expect_column(planet.sensitivities.at(0), {-1, 0, 0, 3.125}, 1e-11);
  EXPECT_THAT(
      [] {
        run(ProblemFile::parse(
                problem_text("p^2 + besselj(n, q)", "1", "0", "[parameters]\nn = 1")),
            {{"t_end", "1"}, {"sensitivity", "n"}});
      },
      refuses_with("has no derivative"));
}

TEST(FastLyapunovIndicator, IsTheLargestLogarithmOfALength) {
  const auto fli = [](const std::string& energy, const std::string& more) {
    const RunReport report =
        chaos(ProblemFile::parse(problem_text(energy, "0", "0", more)), {{"t_end", "20"}});
    return report.chaos && report.chaos->fli ? report.chaos->fli->as<double>() : HUGE_VAL;
  };
  EXPECT_NEAR(fli("(p^2 - q^2)/2", ""), 20, 0.1);  // The vector begins near the unstable line.
  EXPECT_NEAR(fli("(p^2 + q^2)/2", ""), 0, 1e-12);
  EXPECT_NEAR(fli("(p^2 + q^2)/2", "[forces]\np = '-p'"), 0, 1e-12);
}

}  // namespace
}  // namespace semiex::tests
