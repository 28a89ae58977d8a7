#include <fmt/format.h>

#include "semiex/tasks.hpp"
#include "testing/support.hpp"

namespace semiex::tests {
namespace {

std::string chain_text(const std::string& hamiltonian, const std::string& initial = "q = 1\np = 2",
                       const std::string& more = "") {
  return fmt::format(
      "coordinates = ['q[1..N]']\nmomenta = ['p[1..N]']\nhamiltonian = '{}'\n[initial]\n{}\n"
      "[parameters]\nN = 3\nm = [1, 2, 4]\n{}",
      hamiltonian, initial, more);
}

Problem<double> chain(const std::string& text, const Assignments& assignments = {}) {
  return ProblemFile::parse(text, "test.toml", assignments).problem<double>();
}

double energy_at_start(const std::string& text, const Assignments& assignments = {}) {
  const Problem<double> problem = chain(text, assignments);
  return problem.system.energy(problem.initial);
}

TEST(IndexedProblem, NamesItsVariablesByTheirIndices) {
  EXPECT_THAT(ProblemFile::load(example("n-bodies"), {"N=1"}).variables(),
              testing::ElementsAre("x0", "x1", "y0", "y1", "px0", "px1", "py0", "py1"));
}

TEST(IndexedProblem, TakesTheMostSpecificInitialValue) {
  const auto start = [](const std::string& initial, const Assignments& assignments = {}) {
    return chain(chain_text("0", initial), assignments).initial;
  };
  EXPECT_EQ(start("'q[N]' = 7\n'q[i]' = 'i*m[i]'\np = [4, 5, 6]"),
            state<double>({1, 4, 7, 4, 5, 6}));
  EXPECT_EQ(start("q = 0\n'q[k = 2..N]' = '-k'\np = 1\np2 = 9"),
            state<double>({0, -2, -3, 1, 9, 1}));
  EXPECT_EQ(start("q1 = 5\nq = 0\np = [1, 2]", {"q=3", "q[2]=4", "p[i]=m[i]", "m=[7, 8, 9]"}),
            state<double>({3, 4, 3, 7, 8, 9}));
}

TEST(IndexedProblem, TakesAssignmentsForBuiltInsAndFromItsOwnRun) {
  EXPECT_EQ(ProblemFile::load("nls", {"p=0.5", "q1=2"}).problem<double>().initial,
            state<double>({2, 0.01, 0.01, 0.01, 0.01, 0.5, 0.5, 0.5, 0.5, 0.5}));
  const std::string text =
      chain_text("sum(m[i], i = 1..N)", "q = 0\np = 0", "[run]\nset = ['N=2']");
  EXPECT_EQ(energy_at_start(text), 3);
  EXPECT_EQ(energy_at_start(text, {"N=3", "m=5"}), 15);
  EXPECT_EQ(energy_at_start(text, {"N=10", "m[k]=k"}), 55);
}

TEST(IndexedProblem, TakesOneEntryOfAListByFormula) {
  const std::string text =
      chain_text("sum(k[i], i = 1..N)", "q = 0\np = 0", "'k[i]' = '10*i'\ni = 'N + 1'");
  EXPECT_EQ(energy_at_start(text, {"k[2]=1"}), 41);
  EXPECT_EQ(energy_at_start(text, {"k[2]=1", "k[3]=i", "k[2]=2"}), 16);
  EXPECT_EQ(energy_at_start(text, {"k[2]=1", "k=5"}), 15);
  EXPECT_THAT([&] { chain(text, {"k[4]=1"}); }, refuses_with("k[4] is given a value, but"));
  EXPECT_THAT([&] { chain(text, {"k[1, 2]=1"}); }, refuses_with("is not an entry"));
}

TEST(IndexedProblem, ReadsWhatSymPyPrints) {
  for (const auto& [formula, value] :
       {std::pair{"Sum(m[j]*q[i], (j, 1, i), (i, 1, N))", 11.0},
        {"Piecewise((7, (q1 > 0) & (p1 <= 1)), (Abs(-p1)**3, (q1 >= 1) | (p1 < 0)), (0, True))", 8},
        {"Piecewise((1, Eq(N, 2)), (2, Ne(N, 2) & (q1 > 0)), (3, True))", 2},
        {"Rational(1, 4)*Min(q1, p1, 3) + K[2, 1]", 3.25},
        {"sum(q[i], i = 3..2) + sum(if(i < N, q[i + 1], 0), i = 1..N) + m[floor(0.3/0.1)]", 6}}) {
    EXPECT_EQ(energy_at_start(chain_text(formula, "q = 1\np = 2", "K = [[1, 2], [3, 4]]")), value)
        << formula;
  }
}

TEST(IndexedProblem, LetsAFileKeepTheNamesOfNewFunctions) {
  EXPECT_EQ(energy_at_start(problem_text("gamma*min + sum*q + if + sin(0)*sin + erf(1)", "2", "0",
                                         "[parameters]\ngamma = 3\nmin = 5\nsum = 7\nif = 1\n"
                                         "sin = 'sin(1)'\n[definitions]\n'erf(x)' = '100*x'")),
            130);
}

TEST(IndexedProblem, IsAutonomousIfTIsACoordinate) {
  const RunReport report =
      run(ProblemFile::load(example("schwarzschild")), {{"t_end", "100"}, {"no_check", "true"}});
  EXPECT_FALSE(report.plan.depends_on_time);
  EXPECT_GT(report.state[0].as<double>(), 105);  // Far clocks run ahead of proper time.
  EXPECT_LT(report.max_errors.at(0).value.as<double>(), 16 * epsilon<double>());
}

TEST(IndexedProblem, NamesEachMistakeWithItsIndex) {
  const auto defining = [](const std::string& hamiltonian, const std::string& definitions) {
    return chain_text(hamiltonian, "q = 1\np = 2", "[definitions]\n" + definitions);
  };
  std::string doubling = "'f0(x)' = 'x'\n";
  for (int k = 1; k <= 60; ++k) {
    doubling += fmt::format("'f{0}(x)' = 'f{1}(x) + f{1}(x)'\n", k, k - 1);
  }
  for (const auto& [text, words] : std::vector<std::pair<std::string, std::string>>{
           {chain_text("sum(q[i+1], i = 1..N)"), ":3:20: at i = 3: q[4] is out of range"},
           {chain_text("sum(m[i-j], i = 1..N, j = 1..N)"), "at i = 1, j = 1: m[0] is out of range"},
           {chain_text("sum(q[i/2], i = 1..N)"), "at i = 1: an index must be a whole number"},
           {chain_text("q[p1]"), "cannot depend on the state"},
           {chain_text("q + p1"), "it needs an index"},
           {chain_text("q[i]"), "only within its sum"},
           {chain_text("sum(q[i], 1..N)"), "a range for each index"},
           {chain_text("sum(sum(q[i], i = 1..N), i = 1..N)"), "already in use"},
           {chain_text("q1 < 0"), "not a number"},
           {chain_text("if(q1, 1, 0)"), "expected a condition"},
           {chain_text("if(q1 == 0, 1, 0)"), "use < or >"},
           {chain_text("besselj(q1, 1)"), "must be a constant"},
           {chain_text("0", "q = [1, 2]\np = 0"), "2 entries for 3 variables"},
           {chain_text("0", "q = 0\n'q[i]' = 1\np = 0"), "defined twice"},
           {chain_text("0", "'q[4]' = 0"), "q[4] is out of range"},
           {chain_text("0", "q[i] = 0"), "needs quotes"},
           {chain_text("0", "'q[i]' = '1/(i - 2)'\np = 0"),
            "at i = 2, for q2: this is not a finite"},
           {chain_text("0", "q = 0\np = 0", "K = [[1, 2], [3]]"), "they must have as many"},
           {"coordinates = ['q[1..3]']\nmomenta = ['p[1..4]']\nhamiltonian = '0'", "as many"},
           {"coordinates = ['q[1..1e12]']\nmomenta = ['p']\nhamiltonian = '0'", "limit of 100000"},
           {defining("0", "'f(n)' = 'n*f(n - 1)'"), "recursive definition: f -> f"},
           {defining("0", "'f(x)' = 'lenght*x'\nlength = 1"), "did you mean 'length'"},
           {defining("0", "'sin(x)' = 'x'"), "already a function"},
           {defining("f(1, 2)", "'f(x)' = 'x'"), "f takes one argument"},
           {defining("sum(f(1), i = 1..N)", "'f(x)' = 'x*i'"), "unknown name 'i'"},
           {defining("gamma(q1)", "gamma = 1"), "rename yours"},
           {chain_text("sum(q1, i = 1..1e14)"), "limit of 1000000 terms"},
           {chain_text("Cos[q1]"), "write cos(q1)"},
           {chain_text("EllipticK[q1]"), "write elliptic_k(q1)"},
           {chain_text("1.5*^-3"), "write 1.5e-3"},
           {chain_text(R"(\frac{q1}{2})"), "(a)/(b)"},
           {problem_text(R"(\frac{q}{2})", "0", "0"), "(a)/(b)"},
           {problem_text(R"(\cos(q))", "0", "0"), "write cos(x)"},
           {problem_text(R"(2*\theta)", "0", "0"), "write theta"}}) {
    EXPECT_THAT([&bytes = text] { chain(bytes); }, refuses_with(words)) << text;
  }
  EXPECT_THAT([&] { chain(defining("f60(q1)", doubling)); }, refuses_with("5000000 operations"));
  for (const auto& [assignment, words] : {std::pair{"n=4", "did you mean 'N'"},
                                          {"N", "expected NAME=VALUE"},
                                          {"N=2.5", "whole number"},
                                          {"m[4]=1", "not an entry"},
                                          {"N=N+1", "circular"}}) {
    EXPECT_THAT([text = assignment] { chain(chain_text("0"), {text}); }, refuses_with(words));
  }
}

TEST(IndexedProblem, GrowsLinearlyWithItsTerms) {
  const auto size = [](int sites) {
    const ProblemFile file = ProblemFile::load(example("fput-chain"), {fmt::format("N={}", sites)});
    detail::Graph graph = detail_source(file).graph;
    return graph.variable(2 * sites);  // The next node.
  };
  EXPECT_LE(size(3000), 10 * size(300));
}

TEST(IndexedProblem, HasItsInvariantsFoundThroughBranchesAndSpecialFunctions) {
  const auto count = [](const ProblemFile& file) {
    const InvariantsReport found = find_invariants(file);
    for (const auto& invariant : found.quadratic) {
      EXPECT_EQ(invariant.evidence, Evidence::exact) << invariant.formula;
    }
    return std::pair(found.linear.size(), found.quadratic.size());
  };
  EXPECT_EQ(count(ProblemFile::load(example("galaxy-bulge"))), std::pair(0UL, 1UL));
  EXPECT_EQ(count(ProblemFile::load(example("coil"))), std::pair(1UL, 0UL));
  const std::string plane =
      "coordinates = ['x', 'y']\nmomenta = ['u', 'v']\ninitial = {x = 1, y = 0, u = 0, v = 1}\n"
      "hamiltonian = '(u^2 + v^2)/2 + max(1, erfc(x^2 + y^2))";
  EXPECT_EQ(count(ProblemFile::parse(plane + "*besselj(0, hypot(x, y))'")), std::pair(0UL, 1UL));
  for (const char* const wall :
       {"max(0, x - 30)^2", "if(x > 30 & y < -20, x^3, 0)", "erfc(90 - x)"}) {
    EXPECT_EQ(count(ProblemFile::parse(plane + "*besselj(0, hypot(x, y)) + " + wall + "'")),
              std::pair(0UL, 0UL))
        << wall;
  }
}

}  // namespace
}  // namespace semiex::tests
