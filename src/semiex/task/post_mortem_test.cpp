#include "semiex/tasks.hpp"
#include "testing/support.hpp"

namespace semiex::tests {
namespace {

auto running(const std::string& hamiltonian, const std::string& q, const std::string& p,
             const Options& options) {
  return [=] { run(ProblemFile::parse(problem_text(hamiltonian, q, p)), options); };
}

TEST(PostMortem, PutsACaretUnderTheTermThatIsNotFiniteAtTheStart) {
  for (const auto& [hamiltonian, words] :
       {std::pair{"p^2 + log(q - 3)", ":3:22: this term is not defined at -2; it depends on q\n"},
        {"p^2 + 1/(q - 1)", ":3:23: this term divides by zero"},
        {"p^2 + exp(1000*q)", ":3:22: this term is too large for this precision"},
        {"p^2 + sqrt(q - 1)", ":3:22: this term has a slope that is not finite"},
        {"if(q < 0, log(-q), asin(2*q))", ":3:35: this term is not defined at 2"}}) {
    EXPECT_THAT(running(hamiltonian, "1", "0", {{"t_end", "1"}}), refuses_with(words));
  }
}

TEST(PostMortem, AdvisesASmallerStepOnlyWhereThatHelps) {
  const auto fails_with = [](const auto& words) {
    return testing::ThrowsMessage<IntegrationError>(words);
  };
  const std::string edge = "p^2/2 + q^1.5";
  EXPECT_THAT(running(edge, "1", "-1", {{"t_end", "5"}}),
              fails_with(HasSubstr(":3:25: this term is not defined at -")));
  EXPECT_THAT(running(edge, "1", "-1", {{"t_end", "5"}, {"dt", "0.1"}}),
              fails_with(AllOf(HasSubstr("No smaller step would help"), HasSubstr(":3:25:"))));
  EXPECT_THAT(running("p^2/2 - 1/q", "1", "0", {{"t_end", "5"}, {"dt", "0.01"}}),
              fails_with(HasSubstr("the orbit itself ends at t = 1.11072073")));
  EXPECT_THAT(running("p^2/2 - log(q) + q", "0.01", "-3", {{"t_end", "5"}, {"dt", "1"}}),
              fails_with(HasSubstr("Try a smaller dt")));
}

TEST(PostMortem, WarnsOfAJumpInHItself) {
  const auto warnings = [](const std::string& potential) {
    return run(ProblemFile::parse(problem_text("p^2/2 + " + potential, "0", "1")), {{"t_end", "2"}})
        .warnings;
  };
  EXPECT_THAT(warnings("heaviside(q - 1)/1e5"), testing::ElementsAre(HasSubstr("jump")));
  EXPECT_THAT(warnings("max(0, q - 1)"), testing::IsEmpty());
}

TEST(PostMortem, NamesAnOrbitThatIsCaughtInAKink) {
  EXPECT_THAT(running("p^2/2 + abs(q - 1) + q/2", "1", "0", {{"t_end", "1"}}),
              testing::ThrowsMessage<IntegrationError>(HasSubstr("kink")));
}

}  // namespace
}  // namespace semiex::tests
