#include "semiex/problem/variants.hpp"

#include "semiex/tasks.hpp"
#include "testing/support.hpp"

namespace semiex::tests {
namespace {

ProblemFile spring_with(const std::string& potential) {
  return ProblemFile::parse(problem_text("p^2/2 + " + potential, "1", "0", "[parameters]\nk = 1"));
}

const detail::HamiltonianRoutines* routines_in(const ProblemFile& file) {
  return std::get<detail::FormulaDynamics>(detail_shared_source(file).dynamics).routines.get();
}

template <class T>
class NewValues : public InEachScalar<T> {};
TYPED_TEST_SUITE(NewValues, Scalars);

TYPED_TEST(NewValues, AreReadToEveryDigit) {
  using T = TypeParam;
  const Problem<T> made =
      spring_with("k*q^2/2").with({"k=0.3", "p=-0.1"}).with({"q=2"}).problem<T>();
  EXPECT_EQ(made.initial, state<T>({2, -0.1}));
  EXPECT_LE(abs(made.system.energy(made.initial) - Decimal(0.605).as<T>()), 2 * epsilon<T>());
}

TEST(ProblemWithNewValues, SharesItsCodeAndNotItsNumbers) {
  const ProblemFile spring = spring_with("k*q^2/2");
  const ProblemFile stiff = spring.with({"k=9", "q=0.5"});
  const ProblemFile soft = spring.with({"k=0.25", "q=-2"});
  EXPECT_EQ(routines_in(stiff), routines_in(soft));
  for (const auto& [file, w, q] :
       {std::tuple{stiff, 3.0, 0.5}, {soft, 0.5, -2.0}, {spring, 1.0, 1.0}}) {
    const RunReport report = run(file, {{"t_end", "1"}, {"sensitivity", "k, q"}});
    EXPECT_NEAR(report.state[0].as<double>(), q * std::cos(w), 1e-14);
    EXPECT_NEAR(report.sensitivities.at(0).values[0].as<double>(), -q * std::sin(w) / (2 * w),
                1e-14);
    EXPECT_NEAR(report.sensitivities.at(1).values[0].as<double>(), std::cos(w), 1e-14);
  }
}

TEST(ProblemWithNewValues, RunsAsIfItHadBeenReadWithThem) {
  for (const auto& [name, assignments] : std::vector<std::pair<std::string, Assignments>>{
           {example("fput-chain"), {"N=3", "alpha=0.5", "q=[0.1, -0.2, 1/3]", "q2=0.7"}},
           {example("fput-chain"), {"N=3", "q2=0.7", "q=0.1"}},
           {example("kepler"), {"E=-0.4"}},
           {example("cycloid"), {"g=3.5", "w=0.25"}},
           {example("duffing"), {"d=0"}},
           {example("rigid-body"), {"I=[1, 2.5, 3]", "L1=0.3"}},
           {"vortices-4", {"q1=1.5"}}}) {
    const RunReport quick = run(ProblemFile::load(name).with(assignments), {{"t_end", "0.5"}});
    const RunReport read = run(ProblemFile::load(name, assignments), {{"t_end", "0.5"}});
    ASSERT_EQ(quick.state.size(), read.state.size());
    for (std::size_t i = 0; i < read.state.size(); ++i) {
      EXPECT_NEAR(quick.state[i].as<double>(), read.state[i].as<double>(), 1e-13) << name;
    }
  }
}

TEST(ProblemWithNewValues, HoldsThemInAJacobian) {
  // In free flight, every orbit meets the stop at q = k with its own momentum.
  const RunReport report = run(spring_with("0").with({"k=2.5", "p=1"}),
                               {{"t_end", "9"}, {"stop", "q - k"}, {"jacobian", "true"}});
  for (const RunReport::Derivative& column : report.jacobian) {
    EXPECT_NEAR(column.values[0].as<double>(), 0, 1e-14);
  }
  EXPECT_NEAR(report.jacobian.at(1).values[1].as<double>(), 1, 1e-14);
}

TEST(ProblemWithNewValues, GivesThemToAlgebraAndProofs) {
  const ProblemFile free = spring_with("k*q^2/2").with({"k=0"});
  EXPECT_EQ(find_invariants(free).linear.at(0).formula, "p");
  const RunReport proved =
      run(spring_with("k*q^2/2").with({"k=4"}), {{"t_end", "1"}, {"digits", "20"}});
  EXPECT_TRUE(proved.certificate.value().holds);  // NOLINT(bugprone-unchecked-optional-access)
  EXPECT_EQ(proved.state[0].text(), "-0.41614683654714238700");
}

TEST(ProblemWithNewValues, IsReadAnewForAnExponent) {
  // A general power has no series at zero, where the steps would be Euler's.
  const ProblemFile spring = spring_with("q^k/2").with({"k=2", "q=0", "p=1"});
  const ProblemFile written = ProblemFile::parse(problem_text("p^2/2 + q^2/2", "0", "1"));
  const Options options{{"t_end", "1"}, {"method", "taylor"}};
  EXPECT_EQ(run(spring, options).work.steps, run(written, options).work.steps);
  EXPECT_EQ(detail_shared_source(spring).later_values, 0);
}

TEST(ProblemWithNewValues, ShowsAMistakeAsItWasWritten) {
  const ProblemFile spring = spring_with("k*q^2/2");
  EXPECT_THAT([&] { return spring.with({"kk=0.5"}); }, refuses_with("  kk=0.5\n  ^"));
  EXPECT_THAT([&] { return run(spring.with({"q=1e999"}), {{"t_end", "1"}}); },
              refuses_with("  q=1e999\n"));
}

}  // namespace
}  // namespace semiex::tests
