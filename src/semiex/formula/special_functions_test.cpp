#include <boost/algorithm/string/replace.hpp>

#include "testing/support.hpp"

namespace semiex::tests {
namespace {

/// At q = 1 and p = 0: the value, and the first two derivatives by q.
template <Real T>
std::array<T, 3> jet_of(const std::string& formula) {
  const detail::ProblemSource source = problem_from(problem_text(formula, "1", "0"));
  const Problem<T> problem = source.instantiate<T>();
  Vector<T> product(2);
  detail::Interpreter<T>(std::get<detail::FormulaDynamics>(source.dynamics)
                             .routines->routine(detail::HamiltonianRoutines::Part::tangent))(
      T(0), detail::view(state<T>({1, 0, 1, 0})), detail::writable(product));
  return {problem.system.energy(problem.initial), -problem.system.vector_field(problem.initial)[1],
          -product[1]};
}

/// Each pair is one function of q, or agrees at q = 1 in so many derivatives.
template <Real T>
void expect_closed_forms() {
  const std::string legendre =
      "elliptic_e(M)*elliptic_k(1 - M) + elliptic_k(M)*(elliptic_e(1 - M) - elliptic_k(1 - M))";
  const auto with_m = [&](const std::string& m) {
    return boost::replace_all_copy(legendre, "M", "(" + m + ")");
  };
  for (const auto& [ours, closed, derivatives] :
       std::vector<std::tuple<std::string, std::string, int>>{
           {"expm1(q/3)", "exp(q/3) - 1", 2},
           {"1e30*expm1(q*1e-30)", "2e30*exp(q*5e-31)*sinh(q*5e-31)", 1},
           {"1e30*log1p(q*1e-30)", "2e30*atanh(q/(2e30 + q))", 1},
           {"log10(1000*q)", "3 + log(q)/log(10)", 2},
           {"hypot(3*q, 4*q, 12*q)", "13*q", 2},
           {"erf(q/2)", "lowergamma(1/2, q^2/4)/sqrt(pi)", 2},
           {"erfc(2*q)", "1 + erf(-2*q)", 2},
           {"lowergamma(2, 3*q)", "1 - (1 + 3*q)*exp(-3*q)", 2},
           {"gamma(q/2)", "sqrt(pi)", 0},
           {"gamma(q/4)*gamma(1 - q/4)", "pi/sin(pi*q/4)", 2},
           {"gamma(-q/2)", "-2*gamma(1 - q/2)/q", 2},
           {"besselj(1/2, 3*q)", "sqrt(2/(3*pi*q))*sin(3*q)", 2},
           {"besselj(1/2, 64*q)", "sqrt(2/(64*pi*q))*sin(64*q)", 2},
           {"besselj(-3/2, q)", "-sqrt(2/(pi*q))*(sin(q) + cos(q)/q)", 2},
           {"besselj(0, 7*q) + besselj(2, 7*q)", "-2*besselj(1, -7*q)/(7*q)", 2},
           {"besselj(0, q - 1)", "1 - (q - 1)^2/4", 2},
           {"elliptic_k(q/2)", "gamma(1/4)^2/(4*sqrt(pi))", 0},
           {"elliptic_k(-q)", "elliptic_k(q/(1 + q))/sqrt(1 + q)", 2},
           {"elliptic_k(q - 1)", "pi/2*(1 + (q - 1)/4 + 9*(q - 1)^2/64)", 2},
           {"elliptic_e(q - 1)", "pi/2*(1 - (q - 1)/4 - 3*(q - 1)^2/64)", 2},
           {"elliptic_e(q)", "1", 0},
           {with_m("q/3"), "pi/2", 2},
           {with_m("q/10"), "pi/2", 2},
           {"min(2*q, 5, q^2) + Max(q, -1)", "q^2 + q", 2},
           {"sign(-q) + heaviside(q - 1) + Heaviside(q - 1, 3) + heaviside(-q)", "5/2", 2},
           {"floor(-q/2) + ceiling(q/2) + floor(49*q/49)", "1", 2},
           {"round(2.5*q) + 10*round(-3.5*q) + round(0.6*q)", "-37", 2},
           {"mod(-7*q, 3) + Mod(49*q, 49)", "2 + 42*(q - 1)", 2},
           {"max(0, -q)^1.5 + sqrt(max(q - 1, 0))", "0", 2}}) {
    const std::array<T, 3> actual = jet_of<T>(ours);
    const std::array<T, 3> expected = jet_of<T>(closed);
    for (int k = 0; k <= derivatives; ++k) {
      // Boost.Math keeps to some ulps, and terms of up to 50 cancel.
      EXPECT_LE(abs(actual.at(k) - expected.at(k)), 256 * epsilon<T>() * (1 + abs(expected.at(k))))
          << ours << ", derivative " << k;
    }
  }
}

template <class T>
using SpecialFunctions = InEachScalar<T>;
TYPED_TEST_SUITE(SpecialFunctions, Scalars, );

TYPED_TEST(SpecialFunctions, AndTheirDerivativesHaveTheirClosedForms) {
  expect_closed_forms<TypeParam>();
}

TYPED_TEST(SpecialFunctions, AreNotFiniteOutsideTheirDomains) {
  for (const char* undefined :
       {"log1p(-2*q)", "gamma(1 - q)", "lowergamma(1/2, -q)", "elliptic_k(2*q)", "elliptic_e(2*q)",
        "besselj(1/2, -q)", "besselj(1e9, q)", "max(0, sqrt(-q))", "if(sqrt(-q) < 1, 1, 2)",
        "Piecewise((1, q < 0))"}) {
    EXPECT_FALSE(isfinite(jet_of<TypeParam>(undefined)[0])) << undefined;
  }
}

// Boost.Math keeps tables, which must follow the precision.
TEST(SpecialFunctionsInMpfr, KeepEveryDigitAsThePrecisionChanges) {
  for (const int count : {20, 120, 50}) {
    const PrecisionScope scope(count);
    expect_closed_forms<Mpfr>();
  }
}

}  // namespace
}  // namespace semiex::tests
