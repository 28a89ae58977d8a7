#include "semiex/random/random_hamiltonian.hpp"

#include "testing/support.hpp"

namespace semiex::tests {
namespace {

TEST(Commutant, HasTheDimensionThatInvariantTheoryGives) {
  detail::NormalForm form{.d = 3, .generators = {}};
  // For Σ|aᵢ|² the invariants of degree 2k are the products of k amplitudes and k conjugates.
  EXPECT_EQ(detail::commutant({form.action(0) + form.action(1) + form.action(2)}, 3, 4).size(),
            3 * 3 + 6 * 6);
  // For so(3) they are the polynomials in |q|², |p|² and q·p.
  EXPECT_EQ(
      detail::commutant({form.angular_momentum(0, 1), form.angular_momentum(1, 2)}, 3, 4).size(),
      3 + 6);
  // The 1:2 resonance adds two cubics to the two actions.
  form.d = 2;
  EXPECT_EQ(detail::commutant({form.action(0) + detail::Rational(2) * form.action(1)}, 2, 3).size(),
            2 + 2);
}

TEST(RandomHamiltonian, ItsProblemFileIsTheSameProblem) {
  for (std::uint32_t seed = 0; seed < 30; ++seed) {
    const RandomHamiltonian drawn(seed);
    const Problem<Quad> direct = drawn.problem<Quad>();
    const Problem<Quad> read = problem_from(drawn.problem_file()).instantiate<Quad>();
    EXPECT_LT(ulps_apart(read.initial, direct.initial), 2);
    EXPECT_LT(
        (read.system.vector_field(read.initial) - direct.system.vector_field(read.initial)).norm(),
        drawn.ulps() * epsilon<Quad>() * (1 + read.system.vector_field(read.initial).norm()))
        << drawn.problem_file();
    EXPECT_EQ(read.invariants.size(), direct.invariants.size());
  }
}

}  // namespace
}  // namespace semiex::tests
