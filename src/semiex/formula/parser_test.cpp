#include <numbers>

#include "semiex/formula/derivative.hpp"
#include "semiex/formula/expansion.hpp"
#include "testing/support.hpp"

namespace semiex::tests {
namespace {

template <Real T = double>
T value_of(const std::string& formula) {
  detail::Graph graph;
  detail::Scope names({{"θ", graph.number("3")}, {"E", graph.number("5")}});
  return detail::evaluate_constants<T>(
      graph, {parse(detail::Snippet::of("formula", formula), names, graph)})[0];
}

TEST(Parser, FollowsTheUsualPrecedence) {
  for (const auto& [formula, value] : {std::pair{"2^3^2", 512.0},
                                       {"2**3**2", 512},
                                       {"-2^2", -4},
                                       {"2^-1", 0.5},
                                       {"-2^-2", -0.25},
                                       {"(-2)^3", -8},
                                       {"8/4/2", 1},
                                       {"8 - 4 - 2", 2},
                                       {"2*-3", -6},
                                       {"1/3", 1.0 / 3},
                                       {"2^0", 1},
                                       {"1e1*E", 50},
                                       {"θ² − 2·θ×1e−1", 9 - 6 * 0.1},
                                       {"2⁻²", 0.25},
                                       {"π", std::numbers::pi},
                                       {"pow(4, 0.5) + ln(1)", 2},
                                       {"atan2(0, -1)", std::numbers::pi},
                                       {"cbrt(-8)", -2},
                                       {"sec(0) + sech(0) + arccos(1)", 2}}) {
    EXPECT_EQ(value_of(formula), value) << formula;
  }
}

template <class T>
using Functions = InEachScalar<T>;
TYPED_TEST_SUITE(Functions, Scalars, );

TYPED_TEST(Functions, HaveTheFullPrecisionAndGiveNanOutsideTheirDomains) {
  for (const char* zero :
       {"sin(asin(0.3))", "cos(acos(0.3))", "tan(atan(0.3))", "sinh(asinh(0.3))",
        "cosh(acosh(1.3)) - 1", "tanh(atanh(0.3))", "exp(log(0.3))", "sqrt(0.09)", "-cbrt(-0.027)",
        "0.09^(1/2)", "(-0.1)^θ * -300", "tan(atan2(-3, -10))", "cot(acot(0.3))", "abs(-3/10)"}) {
    EXPECT_LE(abs(value_of<TypeParam>(zero + std::string(" - 0.3"))), 4 * epsilon<TypeParam>())
        << zero;
  }
  for (const char* undefined :
       {"sqrt(-1)", "log(-1)", "asin(2)", "acosh(0)", "atanh(2)", "(-1)^0.5", "0/0"}) {
    EXPECT_TRUE(isnan(value_of<TypeParam>(undefined))) << undefined;
  }
}

TEST(Parser, PointsAtTheMistakeAndNamesTheFix) {
  EXPECT_THAT([] { value_of("1 + 2θ"); },
              refuses_with("formula:1:6: an operator is missing before 'θ'; write products with "
                           "'*', as in 2*q\n  1 + 2θ\n       ^"));
  for (const auto& [formula, words] : {std::pair{"0,5*θ", "with a point"},
                                       {"sin(0,5)", "with a point"},
                                       {"sqr(2)", "did you mean 'sqrt'"},
                                       {"θ(1)", "θ*(...)"},
                                       {"(1", "never closed"},
                                       {"1)", "closes nothing"},
                                       {"1 +", "ends where"},
                                       {"", "ends where"},
                                       {"Pi", "did you mean 'pi'"},
                                       {"e^2", "exp(x)"},
                                       {"sin^2(1)", "sin(x)^2"},
                                       {"[1]", "round brackets"},
                                       {"atan2(1)", "two arguments"},
                                       {"2²^3", "ambiguous"},
                                       {"Eθ", "'E*θ'"},
                                       {"1.2.3", "operator is missing"}}) {
    EXPECT_THAT([text = formula] { value_of(text); }, refuses_with(words)) << formula;
  }
}

TEST(Parser, RefusesDeepNestingOfEveryKind) {
  for (const std::string opening : {"(", "-", "2^", "sin("}) {
    std::string formula;
    for (int k = 0; k < 200'000; ++k) {
      formula += opening;
    }
    EXPECT_THAT([&] { value_of(formula); }, refuses_with("limit of 500 levels"));
  }
  EXPECT_EQ(value_of(std::string(500, '(') + "7" + std::string(500, ')')), 7);
}

TEST(Derivative, AFlatSumOfAHundredThousandTermsCostsAFewTimesItsLength) {
  constexpr int terms = 100'000;
  std::string sum = "p";
  for (int k = 1; k <= terms; ++k) {
    sum += " + (q + " + std::to_string(k) + ")^2";
  }
  detail::ProblemSource source = problem_from(problem_text(sum, "0", "0"));
  const auto& dynamics = std::get<detail::FormulaDynamics>(source.dynamics);
  EXPECT_LT(detail::Program(source.graph, dynamics.nodes.field).body.size(),
            2 * detail::Program(source.graph, {dynamics.nodes.energy}).body.size());
  const Problem<double> problem = source.instantiate<double>(detail::Execution::native);
  EXPECT_EQ(problem.system.vector_field(problem.initial)[1], -1.0 * terms * (terms + 1));
}

}  // namespace
}  // namespace semiex::tests
