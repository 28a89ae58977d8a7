// Spins, brackets, Lagrangians, forces, vectors and solved starts, against closed forms.

#include <boost/math/special_functions/jacobi_elliptic.hpp>
#include <cmath>
#include <numbers>

#include "semiex/tasks.hpp"
#include "testing/support.hpp"

namespace semiex::tests {
namespace {

double value_in(const RunReport& report, const std::string& name) {
  const auto output = std::ranges::find(report.outputs, name, &OutputValue::name);
  return output != report.outputs.end() ? output->value.as<double>()
                                        : report.state
                                              .at(std::ranges::find(report.plan.variables, name) -
                                                  report.plan.variables.begin())
                                              .as<double>();
}

RunReport run_of_text(const std::string& text, const Options& options,
                      const Assignments& assignments = {}) {
  return run(ProblemFile::parse(text, "text", assignments), options);
}

/// Every way to take steps that a system of any structure has.
std::vector<Options> every_manner() {
  return {{},
          {{"method", "taylor"}},
          {{"solver", "newton"}},
          {{"dt", "0.01"}, {"order", "6"}},
          {{"dt", "0.01"}, {"order", "6"}, {"solver", "broyden"}},
          {{"dt", "0.05"}, {"method", "gauss"}, {"order", "12"}, {"precision", "double-double"}},
          {{"dt", "0.01"}, {"order", "6"}, {"time_scale", "1 + t/20"}},
          {{"precision", "quad"}},
          {{"digits", "20"}},
          {{"certify", "true"}}};
}

TEST(Spins, OfAChainTurnAsASpinWaveDoes) {
  for (Options options : every_manner()) {
    options["t_end"] = "3";
    const RunReport report = run(ProblemFile::load(example("spin-chain"), {"N=5"}), options);
    const double k = 2 * std::numbers::pi / 5;
    const double angle = 2 * k - 3 * 2 * std::cos(0.3) * (1 - std::cos(k));
    EXPECT_NEAR(value_in(report, "S2x"), std::sin(0.3) * std::cos(angle), 1e-12)
        << testing::PrintToString(options);
    EXPECT_NEAR(value_in(report, "S2y"), std::sin(0.3) * std::sin(angle), 1e-12);
    EXPECT_TRUE(!report.certificate || report.certificate->holds);
  }
}

// On a circular orbit, one spin turns about J at the rate σ|J|/r³.
TEST(Spins, OfABinaryPrecessAboutTheTotalAngularMomentum) {
  const RunReport report = run_of_text(R"toml(
      coordinates = ["x", "y", "z"]
      momenta = ["px", "py", "pz"]
      spins = ["S"]
      hamiltonian = "dot(p, p)/2 - 1/norm(r) + 2*dot(cross(r, p), S)/norm(r)^3"
      vectors = { r = ["x", "y", "z"], p = ["px", "py", "pz"] }
      outputs = { J = "cross(r, p) + S", size = "norm(J)", turned = "dot(S, (0, 0.6, 0.8))", along = "dot(S, J)/size" }
      [initial]
      r = [10, 0, 0]
      px = 0
      py = { solve = "py^2/x - 1/x^2 + 6*dot(cross(r, p), S)/x^4", guess = 0.3 }
      pz = 0
      S = [0, 0.6, 0.8]
  )toml",
                                       {{"t_end", "500"}});
  const double along = value_in(report, "along");
  EXPECT_NEAR(value_in(report, "turned"),
              along * along + (1 - along * along) * std::cos(value_in(report, "size")), 1e-13);
  EXPECT_EQ(report.plan.variables.back(), "Sz");
}

TEST(Spins, AreKeptByVerifyWhichClaimsNoPoissonMap) {
  const VerifyReport report = verify(ProblemFile::load(example("spinning-binary")),
                                     {{"dt", "10"}, {"steps", "3"}, {"order", "2"}});
  EXPECT_TRUE(report.holds());
  EXPECT_EQ(
      std::ranges::count_if(report.checks,
                            [](const auto& check) { return check.name.ends_with("is preserved"); }),
      5);
  EXPECT_EQ(std::ranges::count(report.checks, "symplecticity", &VerifyReport::Finding::name), 0);
  EXPECT_THAT(report.remarks, testing::Contains(HasSubstr("no Poisson map")));
}

TEST(Brackets, OfARigidBodyGiveJacobisFunctions) {
  const RunReport report = run(ProblemFile::load(example("rigid-body")));
  // With I = 1, 2, 3 and L = (a, 0, 1): L₁ = a cn(t/3) and L₃ = dn(t/3), of modulus √3 a.
  const double k = 0.2 * std::numbers::sqrt3;
  EXPECT_NEAR(value_in(report, "L3"), boost::math::jacobi_dn(k, 20.0 / 3), 1e-13);
  EXPECT_NEAR(value_in(report, "L1"), 0.2 * boost::math::jacobi_cn(k, 20.0 / 3), 1e-13);
  const InvariantsReport found = find_invariants(ProblemFile::load(example("rigid-body")));
  EXPECT_EQ(found.quadratic.size(), 2);
  ASSERT_EQ(found.casimirs.size(), 1);
  EXPECT_EQ(found.casimirs[0].formula, "L1^2 + L2^2 + L3^2");
}

TEST(Brackets, OfAGuidingCentreGiveItsDrift) {
  const RunReport report = run(ProblemFile::load(example("guiding-centre"), {"E=0"}));
  EXPECT_NEAR(value_in(report, "x"), std::cos(10), 1e-13);
  EXPECT_NEAR(value_in(report, "y"), std::sin(10), 1e-13);
}

TEST(Brackets, TakeIndicesAndEndWithTheirChain) {
  const Problem<double> volterra = ProblemFile::parse(R"toml(
      variables = ["x[1..3]"]
      hamiltonian = "sum(x[i], i = 1..3)"
      brackets = { "x[i], x[i + 1]" = "x[i]*x[i + 1]" }
      initial = { x = [2, 3, 7] }
  )toml")
                                       .problem<double>();
  EXPECT_EQ(volterra.system.vector_field(volterra.initial), state<double>({6, 15, -21}));
}

TEST(Brackets, AreRefusedWithTheCause) {
  const auto with = [](const std::string& brackets) {
    return [brackets] {
      ProblemFile::parse(
          "variables = ['a', 'b', 'c']\nhamiltonian = 'a'\ninitial = { a = 1, b = 1, c = 1 "
          "}\n[brackets]\n" +
          brackets);
    };
  };
  EXPECT_THAT(with("'a, b' = 'c'\n'b, c' = 'b'"), refuses_with("fails for the triple a, b, c"));
  EXPECT_THAT(with("'a, b' = 'erf(c)'\n'b, c' = '1e-80*log(2 + b^2)'"),
              refuses_with("fails for the triple a, b, c"));
  EXPECT_THAT(with("'a, b' = 'c'\n'b, a' = '-c'"), refuses_with("defined twice"));
  EXPECT_THAT(with("'a, a' = 'c'"), refuses_with("with itself"));
  EXPECT_THAT(with("'a' = 'c'"), refuses_with("two variables"));
  EXPECT_THAT(with("'a, 2*b' = 'c'"), refuses_with("not in the list"));
  for (const Options& options : {Options{{"method", "pihajoki"}},
                                 {{"method", "tao"}, {"omega", "5"}},
                                 {{"method", std::string(SEMIEX_SOURCE_DIR) +
                                                 "/docs/examples/methods/stormer-verlet.toml"}}}) {
    Options all = options;
    all["dt"] = "0.1";
    EXPECT_THAT([&] { run(ProblemFile::load(example("rigid-body")), all); },
                refuses_with("no meaning for spins or brackets"));
  }
  EXPECT_THAT(
      [] { run(ProblemFile::load(example("rigid-body")), {{"dt", "0.1"}, {"modified", "4"}}); },
      refuses_with("no Poisson map"));
}

TEST(Lagrangian, OfABeadOnACycloidIsHarmonic) {
  for (Options options : every_manner()) {
    options["t_end"] = "0.2";
    const RunReport report = run(ProblemFile::load(example("cycloid"), {"w=2"}), options);
    const double rate = std::sqrt(9.81);
    EXPECT_NEAR(value_in(report, "s"), std::sin(0.2 * rate) / rate, 1e-12)
        << testing::PrintToString(options);
    EXPECT_NEAR(value_in(report, "w") * std::cos(value_in(report, "phi") / 2) / 2,
                std::cos(0.2 * rate), 1e-12);
    EXPECT_TRUE(!report.certificate || report.certificate->holds);
  }
}

// x = Aq for free particles x, with a drift: the mass matrix is full, and the motion is uniform.
TEST(Lagrangian, TakesAMassMatrixOfAnySizeAndVelocitiesBesideMomenta) {
  for (const std::string size : {"2", "4", "7"}) {
    const std::string text = R"toml(
        coordinates = ["q[1..N]"]
        velocities = ["v[1..N]"]
        lagrangian = "sum(sum(v[j]*j, j = 1..i)^2, i = 1..N)/2 + 3*v1 + t*v2 + q2"
        parameters = { N = 2 }
        initial = { q = 0, "v[i]" = "1/i" }
    )toml";
    const RunReport report = run_of_text(text, {{"t_start", "5"}, {"t_end", "7"}}, {"N=" + size});
    EXPECT_NEAR(value_in(report, "q2"), 1, 1e-12) << size;
    EXPECT_NEAR(value_in(report, "v" + size), 1 / std::stod(size), 1e-12);
    const RunReport mixed = run_of_text(text, {{"t_end", "0"}}, {"N=" + size, "p_q1=1"});
    EXPECT_EQ(value_in(mixed, "p_q1"), 1);
    EXPECT_NEAR(value_in(mixed, "v2"), 0.5, 1e-14);
  }
}

TEST(Lagrangian, NeedsNoPivotOnTheDiagonal) {
  const RunReport report = run_of_text(
      "coordinates = ['a', 'b']\nvelocities = ['u', 'v']\nlagrangian = 'u*v - a*b'\ninitial = { a "
      "= 0, b = 1, u = 1, v = 0 }",
      {{"t_end", "2"}});
  EXPECT_NEAR(value_in(report, "a"), std::sin(2), 1e-14);
  EXPECT_NEAR(value_in(report, "v"), -std::sin(2), 1e-14);
}

TEST(Lagrangian, IsRefusedWithTheReason) {
  const auto with = [](const std::string& formula, const std::string& more = "") {
    return [=] {
      run_of_text("coordinates = ['a', 'b']\nvelocities = ['u', 'v']\nlagrangian = '" + formula +
                      "'\n[initial]\na = 0\nb = 1\nu = 1\nv = 0\n" + more,
                  {{"t_end", "1"}});
    };
  };
  EXPECT_THAT(with("(u + v)^2"), refuses_with("is singular, so"));
  EXPECT_THAT(with("(u*sin(a) + v*cos(a))^2"), refuses_with("is singular, so"));
  EXPECT_THAT(with("u^2 + a*v"), refuses_with("is singular, so"));
  EXPECT_THAT(with("u^2 + a^2*v^2"), refuses_with("singular at the initial state"));
  EXPECT_THAT(with("-sqrt(4 - u^2 - v^2)"), refuses_with("degree two in the velocities"));
  EXPECT_THAT(with("u^2 + v^2 - abs(u)"), refuses_with("degree two in the velocities"));
  EXPECT_THAT(with("u^2 + v^2 + p_a"), refuses_with("has a momentum"));
  EXPECT_THAT(with("u^2 + v^2", "p_a = 1"), refuses_with("a velocity and its momentum"));
}

TEST(Forces, DampAnOscillatorAndBalanceItsEnergy) {
  const std::string text = problem_text("(p^2 + q^2)/2", "1", "-0.3", "[forces]\np = '-0.6*p'");
  for (Options options : every_manner()) {
    options["t_end"] = "6";
    const RunReport report = run_of_text(text, options);
    EXPECT_NEAR(value_in(report, "q"), std::exp(-1.8) * std::cos(6 * std::sqrt(0.91)), 1e-12)
        << testing::PrintToString(options);
    EXPECT_THAT(report.plan.monitored, testing::ElementsAre("energy_balance"));
    EXPECT_LT(report.max_errors.at(0).value.as<double>(), 1e-11);
    const RunReport::EnergyBalance balance = report.energy_balance.value_or(
        RunReport::EnergyBalance{Reading(0.0), Reading(1.0), Reading(0.0)});
    EXPECT_NEAR(
        balance.work_of_forces.as<double>(),
        (detail::square(value_in(report, "q")) + detail::square(value_in(report, "p")) - 1.09) / 2,
        1e-11);
    EXPECT_NEAR(balance.work_of_drive.as<double>(), 0, 1e-15);
    EXPECT_THAT(report.warnings, testing::IsEmpty());
  }
}

TEST(Forces, TripNoGuardAndShowAPoorStepInTheBalance) {
  const std::string text = problem_text("(p^2 + q^2)/2", "1", "0", "[forces]\np = '-2*p'");
  EXPECT_THAT(run_of_text(text, {{"dt", "0.1"}, {"t_end", "100"}}).warnings, testing::IsEmpty());
  // With a quadratic H the balance would be a quadratic invariant, and be kept.
  const RunReport poor = run(ProblemFile::load(example("duffing"), {"q=2"}),
                             {{"dt", "0.1"}, {"order", "2"}, {"at", "1.234"}});
  EXPECT_GT(poor.max_errors.at(0).value.as<double>(), 1e-5);
  const VerifyReport verdict = verify(ProblemFile::parse(text), {{"dt", "0.1"}, {"t_end", "1"}});
  EXPECT_TRUE(verdict.holds());
  EXPECT_EQ(std::ranges::count(verdict.checks, "symplecticity", &VerifyReport::Finding::name), 0);
  EXPECT_THAT(find_invariants(ProblemFile::parse(text)).quadratic, testing::IsEmpty());
}

TEST(Forces, OnAVelocityAreAccelerationsAndOnASpinMayBeVectors) {
  const RunReport bead = run_of_text(
      "coordinates = ['x']\nvelocities = ['v']\nlagrangian = '5*v^2/2'\nforces = { v = '-v' "
      "}\ninitial = { x = 0, v = 1 }",
      {{"t_end", "2"}});
  EXPECT_NEAR(value_in(bead, "v"), std::exp(-2), 1e-14);
  // Landau and Lifshitz's damping.
  const RunReport spin = run_of_text(
      "spins = ['S']\nhamiltonian = '-dot(S, B)'\nparameters = { B = [0, 0, 1] }\nforces = { S = "
      "'-cross(S, cross(S, B))/4' }\ninitial = { S = [1, 0, 0] }",
      {{"t_end", "2"}});
  EXPECT_NEAR(value_in(spin, "Sz"), std::tanh(0.5), 1e-14);
}

TEST(Forces, MakeTheExponentsSumToTheDivergence) {
  const auto exponents = [](const ProblemFile& file, const std::string& end) {
    std::vector<double> all;
    const RunReport report = chaos(file, {{"t_end", end}});
    for (const Reading& exponent : report.chaos ? report.chaos->lyapunov : std::vector<Reading>{}) {
      all.push_back(exponent.as<double>());
    }
    return all;
  };
  const std::vector<double> lorenz = exponents(ProblemFile::parse(R"toml(
      variables = ["x", "y", "z"]
      hamiltonian = "(x^2 + y^2 + z^2)/2"
      forces = { x = "10*(y - x)", y = "x*(28 - z) - y", z = "x*y - 8/3*z" }
      initial = { x = 1, y = 1, z = 20 }
  )toml"),
                                               "300");
  ASSERT_EQ(lorenz.size(), 3);
  EXPECT_NEAR(lorenz[0] + lorenz[1] + lorenz[2], -41.0 / 3, 1e-10);
  EXPECT_NEAR(lorenz[0], 0.906, 0.05);
  const std::vector<double> duffing = exponents(ProblemFile::load(example("duffing")), "100");
  EXPECT_NEAR(duffing.at(0) + duffing.at(1), -0.1, 1e-13);
  EXPECT_THAT(exponents(ProblemFile::parse("variables = ['x']\nhamiltonian = 'x^2'\nforces = { x = "
                                           "'-3*x' }\ninitial = { x = 1 }"),
                        "5"),
              testing::ElementsAre(testing::DoubleNear(-3, 1e-13)));
}

TEST(Formulas, HaveVectorsAndDerivatives) {
  const auto value_of = [](const std::string& formula) {
    return value_in(run_of_text(problem_text("p^2/2 + V", "3", "4", R"toml(
        [parameters]
        k = 2
        w = "sqrt(8*k)"
        B = [1, 2, 2]
        M = [[1, 0], [0, 5]]
        [vectors]
        r = ["q", "p"]
        [definitions]
        V = "k*q^2"
        s = "norm(r)"
        n = "r/s"
        "U(a)" = "1/norm(a)"
        "slope(x)" = "diff(x^3, x)"
        [outputs]
        it = ")toml" + formula + '"'),
                                {{"t_start", "2"}, {"t_end", "2"}}),
                    "it");
  };
  for (const auto& [formula, expected] :
       std::vector<std::pair<std::string, double>>{{"norm(2*B - (0, 4, 4))", 2},
                                                   {"dot(cross(B, (0, 0, 1)), (1, 0, 0))", 2},
                                                   {"cross(r, (0, 1))", 3},
                                                   {"n[2]", 0.8},
                                                   {"U(r + r)", 0.1},
                                                   {"dot(sum(M[i], i = 1..2), r)", 23},
                                                   {"diff(H, q)", 12},
                                                   {"diff(diff(V*t^2, q), t)", 48},
                                                   {"diff(V + w + 2, k)", 10},
                                                   {"diff(s^2 + q, s)", 10},
                                                   {"slope(2*q)", 108},
                                                   {"dot(diff(U(r), r), n)", -0.04},
                                                   {"norm(diff(r*q, q))", std::sqrt(52.0)},
                                                   {"diff(if(q > 0, q^2, sqrt(-q)), q)", 6}}) {
    EXPECT_NEAR(value_of(formula), expected, 1e-15 * std::abs(expected)) << formula;
  }
  for (const auto& [formula, words] :
       std::vector<std::pair<std::string, std::string>>{{"norm(r + B)", "as many components"},
                                                        {"norm(r*r)", "dot(a, b) or cross"},
                                                        {"norm(q)", "expected a vector"},
                                                        {"sin(cross(B, B))", "a number is needed"},
                                                        {"diff(V, 2*q)", "a derivative is by"},
                                                        {"norm(M[3])", "the rows 1 to 2"}}) {
    const auto attempt = [&, &text = formula] { value_of(text); };
    EXPECT_THAT(attempt, refuses_with(words)) << formula;
  }
}

TEST(SolvedStart, HasEveryDigitAndCanBeCertified) {
  const RunReport report = run(ProblemFile::load(example("kepler")),
                               {{"t_end", "2*pi"}, {"digits", "30"}, {"certify", "true"}});
  EXPECT_TRUE(report.certificate && report.certificate->holds);
  EXPECT_EQ(report.state.at(3).text(), "2.00000000000000000000000000000");
  // Two at once, at a later start, and the root that the guess is near.
  const RunReport pair = run_of_text(
      "coordinates = ['q']\nmomenta = ['p']\nhamiltonian = '(p^2 + q^2)/2'\n"
      "[initial]\nq = { solve = 'H - t', guess = -1 }\np = { solve = 'sinh(q - p)', guess = 0 }",
      {{"t_start", "4"}, {"t_end", "4"}});
  EXPECT_EQ(pair.state.at(0).text(), "-2");
  EXPECT_EQ(pair.state.at(1).text(), "-2");
  EXPECT_THAT([] { run(ProblemFile::load(example("kepler"), {"x=3"})); },
              refuses_with("no value of py was found"));
}

TEST(Outputs, HaveTheirExtremesBetweenTheStepsOfAnEnsemble) {
  for (Options options : {Options{},
                          {{"method", "taylor"}},
                          {{"dt", "0.01"}, {"order", "8"}},
                          {{"precision", "25"}}}) {
    options.insert({{"vary", "e=0.1,0.5, E=-0.5:-2:3:log"},
                    {"no_check", "true"},
                    {"threads", "1"},
                    {"t_end", "7/sqrt(-2*E)^3"}});
    int members = 0;
    const auto check = [&](const Member& member) {
      const double e = members < 3 ? 0.1 : 0.5;
      const double axis = 1.0 / (1 << members++ % 3);
      EXPECT_NEAR(member.extremes.at(1).as<double>(), axis * (1 + e),
                  1e-8 * (options.contains("dt") ? 1 : 1e-6));
      EXPECT_NEAR(member.extremes.at(2).as<double>(), -e / std::sqrt(axis * (1 - e * e)),
                  1e-7 * (options.contains("dt") ? 1 : 1e-7));
    };
    ensemble(ProblemFile::load(example("kepler")), options, {.member = check});
    EXPECT_EQ(members, 6);
  }
}

TEST(Lagrangians, TakeAWholePowerThatIsWrittenWithAPoint) {
  const ProblemFile spring = ProblemFile::parse(
      "coordinates = ['x']\nvelocities = ['v']\nlagrangian = 'v^2.0/2 - x^2./2'\n[initial]\nx = "
      "1\nv = 0");
  EXPECT_NEAR(run(spring, {{"t_end", "1"}}).state[0].as<double>(), std::cos(1.0), 1e-15);
}

}  // namespace
}  // namespace semiex::tests
