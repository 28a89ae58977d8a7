#include "semiex/output/table.hpp"

#include "semiex/output/peaks.hpp"
#include "testing/support.hpp"

namespace semiex::tests {
namespace {

TEST(Table, CellsStayText) {
  const detail::Table table{{"a,\"b\"", "x|y"}, {{"\\input{z}", "2.5e-07"}}};
  EXPECT_EQ(table.csv(), "\"a,\"\"b\"\"\",x|y\n\\input{z},2.5e-07\n");
  EXPECT_THAT(table.markdown(), HasSubstr("| x\\|y |"));
  EXPECT_THAT(table.latex(),
              AllOf(testing::Not(HasSubstr("\\input")), HasSubstr("2.5{\\times}10^{-7}")));
}

TEST(Peaks, KeepASpikeAndLeaveOutZeros) {
  detail::Peaks peaks(1000, 0, 4);
  for (int k = 1000; k > 500; --k) {
    peaks.add(k, k == 613 ? 9 : -k);
  }
  peaks.add(10, std::log10(0.0));
  EXPECT_EQ(peaks.points(), (std::vector<detail::Point>{{751, -751}, {613, 9}}));
}

}  // namespace
}  // namespace semiex::tests
