// The search and the verdicts, on problems whose invariants are known in closed form.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "semiex/symmetry/search.hpp"
#include "semiex/symmetry/verdict.hpp"
#include "semiex/tasks.hpp"
#include "testing/support.hpp"

namespace semiex::tests {
namespace {

using detail::Standing;
using testing::ElementsAre;
using testing::IsEmpty;

std::string with_potential(const std::string& potential, const std::string& invariants = "") {
  return "coordinates = ['x', 'y']\nmomenta = ['u', 'v']\nhamiltonian = '(u^2 + v^2)/2 + " +
         potential + "'\ninitial = {x = 1, y = 0.5, u = 0.25, v = 0.5}\n[invariants]\n" +
         invariants;
}

/// Those with numerical evidence start with ~.
std::vector<std::string> marked_invariants(const std::string& text) {
  const InvariantsReport report = find_invariants(ProblemFile::parse(text));
  std::vector<std::string> all;
  for (const auto& invariants : {report.linear, report.quadratic}) {
    for (const auto& [formula, evidence] : invariants) {
      all.push_back((evidence == Evidence::exact ? "" : "~") + formula);
    }
  }
  return all;
}

std::vector<detail::Verdict> verdicts_on(const std::string& text) {
  const detail::ProblemSource source = problem_from(text);
  detail::WrittenOut problem = write_out(source);
  return judge_invariants(problem, detail::Start(source, 0));
}

std::vector<Standing> standings_in(const std::string& text) {
  std::vector<Standing> standings;
  for (const detail::Verdict& verdict : verdicts_on(text)) {
    standings.push_back(verdict.standing);
  }
  return standings;
}

/// H = Σ pᵢ²/2 + Σ link(qᵢ₊₁ − qᵢ) + more, where the link is written in {0}.
std::string chain_with_links(int d, const std::string& link, const std::string& more = "0") {
  const std::vector<std::string> names = detail::numbered_names('q', 'p', d);
  std::string energy = more;
  std::string initial;
  for (int i = 1; i <= d; ++i) {
    energy += fmt::format(" + p{}^2/2", i);
    energy +=
        i < d ? " + " + fmt::format(fmt::runtime(link), fmt::format("(q{} - q{})", i + 1, i)) : "";
    initial += fmt::format("q{0} = 'sin({0})'\np{0} = 'cos({0})'\n", i);
  }
  return fmt::format("coordinates = ['{}']\nmomenta = ['{}']\nhamiltonian = '{}'\n[initial]\n{}",
                     fmt::join(std::span(names).first(d), "', '"),
                     fmt::join(std::span(names).last(d), "', '"), energy, initial);
}

constexpr auto unknown_zero = "(log((1 + x^2)*(2 + y^2)) - log(1 + x^2) - log(2 + y^2))*x^3";

TEST(ExactInvariants, AreLostToAnyTermWhateverIdentityTheyNeed) {
  const char* const box =
      "(abs(x - 30) + x - 30)*(abs(31 - x) + 31 - x)*(abs(y - 20) + y - 20)*(abs(21 - y) + 21 - y)";
  for (const std::string& symmetric :
       {std::string("(x^2 + y^2)^2/4"), std::string("-1/sqrt(x^2 + y^2)"),
        "(x^2 + y^2)^2 + " + std::string(unknown_zero)}) {
    ASSERT_THAT(marked_invariants(with_potential(symmetric)),
                ElementsAre(testing::EndsWith("x*v - y*u")));
    for (const char* term :
         {"exp(-((x - 30)^2 + (y - 20)^2))", "1e-80*x^3", "1e-99999*x^3", "exp(-1e6)*x",
          "cos(1e-60*x)", "x*exp(-1e6*(t - 5000)^2)", "tanh(x - 1e5)",
          "(sqrt((x - 1000)^2 + 0^2) + x - 1000)^3", "2^(-(x - 500)^2)", box,
          "(atan(x - 1000) + atan(1/(x - 1000)) + pi/2)*x", "(asin(sin(x/1000)) - x/1000)*x",
          "(sqrt(2) - 1.4142135623730950488016887242096980785696718753769)*x"}) {
      EXPECT_THAT(marked_invariants(with_potential(fmt::format("{} + {}", symmetric, term))),
                  IsEmpty())
          << symmetric << " + " << term;
    }
  }
}

TEST(ExactInvariants, AreLostBeyondACutOrAStairAndToADecimalThatIsNearlyASurd) {
  for (const char* const potential :
       {"(atan2(sin(x), cos(x))^2 + y^2)^2", "(x^2 + y^2)^2 + exp(log((x + 50)^2)/2) - x",
        "(x^2 + y^2)^2 + x*floor(1.5*exp(-(x - 50)^2))",
        "cos(x - sqrt(2)*y) + cos(x - 1.414213562373095048801688724209698*y)"}) {
    EXPECT_THAT(marked_invariants(with_potential(potential)), IsEmpty()) << potential;
  }
}

TEST(ExactInvariants, KnowTheCommonIdentities) {
  for (const char* of_the_gap :
       {"cos(x)*cos(y) + sin(x)*sin(y)", "exp(x + y)/exp(2*y) + exp(x/3)*exp(-y/3)",
        "cosh(x)*cosh(y) - sinh(x)*sinh(y)", "(tan(x) - tan(y))/(1 + tan(x)*tan(y))",
        "sin(x + pi/2)*cos(y) + sin(x)*sin(y)", "2^x*2^-y + exp(1)^x*exp(-y)", "abs(x - y)^2.5",
        "cos(x - y) + x^3*(cos(pi/5) - (1 + sqrt(5))/4) + y^3*(sqrt(6) - sqrt(2)*sqrt(3))",
        "cos(x - y) + x^3*(sin(pi/4) - sqrt(0.5)) + y^3*(tan(pi/3) - sqrt(3))"}) {
    EXPECT_THAT(marked_invariants(with_potential(of_the_gap)), ElementsAre("u + v")) << of_the_gap;
  }
}

TEST(ExactInvariants, TakeNoOtherBranchForTheTrueOne) {
  for (const std::string not_zero :
       {"cos(pi/4) + sqrt(2)/2", "cos(pi/6) + sqrt(3)/2", "cos(pi/5) - (1 - sqrt(5))/4",
        "sqrt(11)*sqrt(13) + sqrt(143)", "cbrt(-1) - 1", "sqrt(121*y^2) + 11*sqrt(y^2)",
        "abs(11*y) + 11*abs(y)", "sqrt(y^2) - y", "sqrt(y^2) + y",
        "sqrt((1 - sqrt(2))^2) - 1 + sqrt(2)"}) {
    EXPECT_THAT(marked_invariants(with_potential("y^4 + x^3*(" + not_zero + ")")), IsEmpty())
        << not_zero;
  }
}

TEST(ExactInvariants, AreNumericalWhereRoundedOrUnproved) {
  const auto of = [](const std::string& potential) {
    return marked_invariants(with_potential(potential));
  };
  EXPECT_THAT(of("(x + 1e-80*y)^4"), ElementsAre("u - 1e80*v"));
  EXPECT_THAT(of("(x + 1.2345678901234567891*y)^4"),
              ElementsAre("u - 10000000000000000000/12345678901234567891*v"));
  EXPECT_THAT(of("(x + 1e-80*pi*y)^4"), ElementsAre("~u - 3.1830988618379067154e+79*v"));
  EXPECT_THAT(of("exp(-(x - 1e6*pi)^2 - (y - 3)^2)"),
              ElementsAre("~x*v - y*u + 3*u - 3141592.6535897932385*v"));
  EXPECT_THAT(of("4^x*2^-y"), ElementsAre("~u + 2*v"));
  EXPECT_THAT(of("(x^2 + y^2)*cos(2*atan2(y, x)) + 2*y^2 + (x^2 + y^2)^2"),
              ElementsAre("~x*v - y*u"));
}

TEST(ExactInvariants, HaveNoCoefficientThatAnUnseenTermDecides) {
  const auto with = [](const std::string& size) {
    return marked_invariants(
        chain_with_links(3, "0", "(q1 + q2)^4 + " + size + "*(q1 - pi*q2 - q3)^4"));
  };
  EXPECT_THAT(with("1e-100"), ElementsAre("~p1 - p2 + 4.1415926535897932385*p3"));
  EXPECT_THAT(with("1e-5000"), IsEmpty());
}

TEST(ExactInvariants, SayWhenOneMayBeMissing) {
  const std::string hidden = std::string(unknown_zero) + " + (x^2 + y^2)^2";
  EXPECT_TRUE(find_invariants(ProblemFile::parse(with_potential(hidden))).is_exhaustive);
  const InvariantsReport report =
      find_invariants(ProblemFile::parse(with_potential(hidden + " + 1e-9999*(x^2 + y^2)")));
  EXPECT_THAT(report.quadratic, IsEmpty());
  EXPECT_FALSE(report.is_exhaustive);
  EXPECT_THAT(report.note, HasSubstr("may be missing"));
}

TEST(ExactInvariants, NeedNoSamplesWhereTheRootsAreIndependent) {
  const auto is_exhaustive = [](const std::string& potential) {
    return find_invariants(ProblemFile::parse(with_potential(potential + " + 1e-9999*x^3")))
        .is_exhaustive;
  };
  const std::string rings = "1/sqrt(1 + x^2 + y^2) + 1/sqrt(2 + x^2 + y^2) + 1/sqrt(3 + x^2 + y^2)";
  EXPECT_TRUE(is_exhaustive(rings));
  EXPECT_TRUE(is_exhaustive(rings + " + sqrt(4 + x^2 + y^2)"));
  // These do need them: one root is a multiple of another, or is squared.
  for (const char* zero : {"sqrt(2 + 2*x^2) - sqrt(2)*sqrt(1 + x^2)",
                           "(sqrt(1 + x^2) - 1)*(sqrt(1 + x^2) + 1) - x^2"}) {
    EXPECT_THAT(marked_invariants(with_potential(rings + " + " + zero)), ElementsAre("~x*v - y*u"))
        << zero;
  }
}

TEST(ExactInvariants, AreFoundInLongChains) {
  EXPECT_THAT(marked_invariants(chain_with_links(24, "sqrt(1 + {0}^2)")),
              ElementsAre(AllOf(testing::StartsWith("p1 + p2 + "), testing::EndsWith(" + p24"))));
  // Each normal mode keeps its energy.
  EXPECT_EQ(marked_invariants(chain_with_links(12, "pi*{0}^2", "q1^2")).size(), 12);
  EXPECT_THAT(marked_invariants(chain_with_links(16, "{0}^4", "(log(4) - 2*log(2))*q1^3")),
              ElementsAre(testing::StartsWith("~p1 + p2 + ")));
  EXPECT_THAT([] { marked_invariants(chain_with_links(51, "{0}^4")); },
              refuses_with("limit of 50"));
}

TEST(ExactInvariants, WriteOutTheBuiltInSystemsAsTheyAreCoded) {
  const PrecisionScope scope(60);
  for (const std::string& name :
       {std::string("test-case"), std::string("nls"), std::string("vortices-4"),
        std::string("vortices-10"), example("vortex-family")}) {
    const detail::ProblemSource source = detail::load_problem(name);
    const Problem<Mpfr> coded = source.instantiate<Mpfr>();
    const detail::WrittenOut written = write_out(source);
    const Vector<Mpfr> z = coded.initial + detail::Random(1).vector<Mpfr>(coded.initial.size());
    const auto expect_same = [&](detail::NodeId node, const Mpfr& value) {
      const Mpfr as_written =
          detail::formula_observable<Mpfr>("", written.graph, node, {}).value(z, 0);
      // A sum of at most a hundred terms, which are under 1000.
      EXPECT_LE(abs(as_written - value), 1e5 * default_ulps * epsilon<Mpfr>()) << name;
    };
    expect_same(written.nodes.energy, coded.system.energy(z, 0));
    ASSERT_EQ(written.invariants.size(), coded.invariants.size());
    for (std::size_t k = 0; k < coded.invariants.size(); ++k) {
      EXPECT_EQ(written.invariants[k].name, coded.invariants[k].name);
      expect_same(written.invariants[k].node, coded.invariants[k].value(z, 0));
    }
  }
}

TEST(DeclaredInvariants, AreJudgedAtAnyDegreeAndByAnyTerm) {
  const auto with = [](const std::string& term) {
    return standings_in(with_potential("-1/sqrt(x^2 + y^2) + " + term,
                                       "Lenz = 'v*(x*v - y*u) - x/sqrt(x^2 + y^2)'"));
  };
  EXPECT_THAT(with("0"), ElementsAre(Standing::proved));
  EXPECT_THAT(with(unknown_zero), ElementsAre(Standing::cancels));
  EXPECT_THAT(with("1e-80*x^3"), ElementsAre(Standing::changes));
  EXPECT_THAT(with("exp(-(x - 1000)^2)"), ElementsAre(Standing::changes));
  EXPECT_THAT(with("exp(-1e5)*x"), ElementsAre(Standing::unseen));
  EXPECT_THAT(standings_in(with_potential("y", "A = 'y - v*t - t^2/2'\nB = 'sqrt(-1 - u^2)'")),
              ElementsAre(Standing::proved, Standing::undefined));
}

TEST(DeclaredInvariants, MayHaveKinksAndJumpsThatNoOrbitCrosses) {
  const std::string well = "if(x^2 + y^2 < 1, x^2 + y^2, 1) + sqrt(abs(x^2 + y^2 - 4))";
  EXPECT_THAT(
      standings_in(with_potential(well,
                                  "A = 'sign(x*v - y*u)'\nB = 'floor(x*v - y*u)'\nE = '(u^2 + "
                                  "v^2)/2 + " +
                                      well + "'\nC = 'sign(x)'\nD = 'floor(t)'")),
      ElementsAre(Standing::proved, Standing::proved, Standing::proved, Standing::jumps,
                  Standing::jumps));
}

TEST(DeclaredInvariants, MayHaveRoundedCoefficientsButNoBrokenSymmetry) {
  const std::string declared =
      "A = 'u + 0.7071067811865476*v'\nB = 'u + 0.7071067811865*v'\nC = 'sin(u + "
      "0.7071067811865476*v)'";
  EXPECT_THAT(
      standings_in(with_potential("cos(x - sqrt(2)*y)", declared)),
      ElementsAre(Standing::rounds_an_invariant, Standing::changes, Standing::within_rounding));
  EXPECT_EQ(standings_in(with_potential("cos(x - sqrt(2)*y) + 1e-80*x^3", declared)).front(),
            Standing::changes);
}

TEST(DeclaredInvariants, MayHaveRoundedCoefficientsThatCancel) {
  // The angular momentum in turned axes, with a term in xu that is zero but for the rounding.
  const std::string turned =
      "M = '(0.8660254037844386*x + y/2)*(sqrt(3)/2*v - u/2) - (sqrt(3)/2*y - x/2)*(sqrt(3)/2*u + "
      "v/2)'";
  EXPECT_THAT(standings_in(with_potential("(x^2 + y^2)^2", turned)),
              ElementsAre(Standing::rounds_an_invariant));
}

TEST(DeclaredInvariants, AreTracedToTheirEnergyLevel) {
  // Rescaling time by 1 + x² changes no orbit of the level H = 3, on which u is so conserved.
  const auto verdict_with = [](const std::string& term, const std::string& v) {
    return verdicts_on(
               "coordinates = ['x', 'y']\nmomenta = ['u', 'v']\ninitial = {x = 1, y = 0, u = 1, v "
               "= " +
               v + "}\nhamiltonian = '3 + (1 + x^2)*(u^2 + v^2 + y^4 - 3)" + term +
               "'\ninvariants = {P = 'u'}")
        .front();
  };
  for (const auto& [v, is_on_it] :
       {std::pair{"'sqrt(2)'", true}, {"1.4142135623730951", true}, {"1.414", false}}) {
    const detail::EnergyLevel level = verdict_with("", v).level.value_or(detail::EnergyLevel{});
    EXPECT_EQ(convert<double>(level.energy), 3) << v;
    EXPECT_EQ(level.holds_the_start, is_on_it) << v;
  }
  EXPECT_EQ(verdict_with(" + 1e-100*x*y", "'sqrt(2)'").standing, Standing::changes);
  EXPECT_EQ(verdict_with(" + exp(-(x - 99)^2)", "'sqrt(2)'").standing, Standing::changes);
}

}  // namespace
}  // namespace semiex::tests
