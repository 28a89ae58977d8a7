#include "semiex/output/output_file.hpp"

#include <filesystem>

#include "testing/support.hpp"

namespace semiex::tests {
namespace {

class ReplacingAFile : public CommandTest {};

TEST_F(ReplacingAFile, KeepsItsPermissions) {
  using std::filesystem::perms;
  for (const perms mode : {perms{0600}, perms{0640}, perms{0775}}) {
    const std::string file = write("plot.png", "old");
    std::filesystem::permissions(file, mode);
    detail::replace_file(file, "new");
    EXPECT_EQ(read_file(file), "new");
    EXPECT_EQ(std::filesystem::status(file).permissions(), mode);
  }
}

TEST_F(ReplacingAFile, FollowsALinkEvenToNothing) {
  std::filesystem::create_symlink("target", path("link"));
  for (const char* const contents : {"first", "second"}) {
    detail::replace_file(path("link"), contents);
    EXPECT_EQ(read_file(path("target")), contents);
  }
}

TEST_F(ReplacingAFile, LeavesNoTraceUntilItIsCommitted) {
  const std::string file = write("kept", "old");
  {
    const detail::Replacement draft(file, "new");
  }
  EXPECT_EQ(read_file(file), "old");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(path("")), {}), 1);
}

}  // namespace
}  // namespace semiex::tests
