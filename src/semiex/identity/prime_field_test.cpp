#include "semiex/identity/prime_field.hpp"

#include "semiex/numeric/random.hpp"
#include "testing/support.hpp"

namespace semiex::tests {
namespace {

// Each equation is random but for its entries 5 and 290, which make it vanish on the two solutions.
TEST(PrimeField, FindsAPlantedNullSpaceThroughSeveralBlocks) {
  const detail::PrimeField field(1'000'000'007);
  const std::vector<detail::ResidueRow> planted{{{5, 1}, {7, 3}, {200, 4}}, {{290, 1}, {299, 2}}};
  detail::Random random(1);
  const auto draw = [&](std::span<detail::Residue> row) {
    std::ranges::generate(row, [&] { return random.integer(0, 1'000'000); });
    row[5] = field.negate(3 * row[7] + 4 * row[200]);
    row[290] = field.negate(2 * row[299]);
  };
  EXPECT_EQ(field.null_space(400, 300, draw), planted);
  EXPECT_EQ(field.null_space(130, 300, draw).size(), 170);
}

}  // namespace
}  // namespace semiex::tests
