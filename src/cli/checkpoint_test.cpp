#include <fmt/format.h>

#include <filesystem>

#include "testing/support.hpp"

namespace semiex::tests {
namespace {

using Words = std::vector<std::string>;

class CheckpointCommand : public CommandTest {
 protected:
  [[nodiscard]] Words kept(Words command, const std::string& name) const {
    command.insert(command.end(), {"--out", path(name + ".csv"), "--plot", path(name + ".svg"),
                                   "--checkpoint", path(name), "--checkpoint-seconds", "0.003"});
    return command;
  }

  /// In a shell, after the given commands of it.
  static detail::ProcessResult semiex_after(const std::string& prelude, Words command) {
    command.insert(command.begin(), {"sh", "-c", prelude + R"( "$0" "$@")", program("semiex")});
    return execute(command);
  }

  void expect_the_same_after_kills(const Words& command) const {
    ASSERT_EQ(semiex(kept(command, "whole")).status, 0);
    detail::Random random(17);
    int kills = 0;
    // Ever later, so that a slow machine ends too.
    for (int status = -1; status != 0; ++kills) {
      const double seconds = 0.04 * std::pow(1.2, kills) + 1e-4 * random.integer(0, 300);
      status =
          semiex_after(fmt::format("timeout -s {} {}", kills % 4 == 3 ? "TERM" : "KILL", seconds),
                       kept(command, "killed"))
              .status;
      ASSERT_THAT(status, testing::AnyOf(0, 124, 137));
    }
    EXPECT_GT(kills, 2);
    for (const std::string extension : {".csv", ".svg"}) {
      EXPECT_TRUE(read_file(path("killed" + extension)) == read_file(path("whole" + extension)))
          << extension;
    }
  }
};

TEST_F(CheckpointCommand, ARunSurvivesKillsAtAnyMoment) {
  expect_the_same_after_kills({"run", "nls", "--t-end", "100", "--no-check"});
}

TEST_F(CheckpointCommand, AnEnsembleSurvivesKillsAtAnyMoment) {
  expect_the_same_after_kills({"ensemble", example("henon-heiles"), "--vary", "y0=-0.3:0.5:200",
                               "--t-end", "200", "--dt", "0.1", "--section", "x"});
}

TEST_F(CheckpointCommand, AFullDiskLosesNothingThatWasSaved) {
  const Words command{"run", "nls", "--steps", "3000", "--every", "1", "--no-check"};
  ASSERT_EQ(semiex(kept(command, "whole")).status, 0);
  // In blocks of 512 bytes: too few for any checkpoint, then for the rows, and then for later
  // checkpoints.
  for (const int blocks : {1, 300, 20}) {
    const auto full = semiex_after(fmt::format("ulimit -f {};", blocks), kept(command, "cut"));
    EXPECT_EQ(full.status, 2);
    EXPECT_THAT(full.errors, HasSubstr("cannot write"));
  }
  EXPECT_EQ(semiex(kept(command, "cut")).status, 0);
  EXPECT_TRUE(read_file(path("cut.csv")) == read_file(path("whole.csv")));
}

TEST_F(CheckpointCommand, LeavesAloneWhatItRefuses) {
  ASSERT_EQ(semiex(kept({"run", "nls", "--steps", "9"}, "saved")).status, 0);
  const std::string saved = read_file(path("saved"));
  const std::string rows = read_file(path("saved.csv"));
  const auto other = semiex(kept({"run", "test-case", "--steps", "9"}, "saved"));
  EXPECT_EQ(other.status, 2);
  EXPECT_THAT(other.errors, HasSubstr("another problem"));
  EXPECT_EQ(read_file(path("saved.csv")), rows);
  static_cast<void>(write("saved.csv", "precious"));
  EXPECT_THAT(semiex(kept({"run", "nls", "--steps", "9"}, "saved")).errors,
              HasSubstr("no longer has the rows"));
  EXPECT_EQ(read_file(path("saved.csv")), "precious");
  EXPECT_EQ(read_file(path("saved")), saved);
}

// Each was saved in the middle of a run. Another processor continues it with other round-off.
TEST_F(CheckpointCommand, ContinuesThoseOfFormat1) {
  const std::string folder = SEMIEX_SOURCE_DIR "/src/testing/checkpoints-1/";
  for (const std::string& line : lines_of(read_file(folder + "commands.txt"))) {
    std::istringstream words(line);
    std::string name;
    words >> name;
    Words command{std::istream_iterator<std::string>(words), {}};
    std::ranges::replace(command, std::string("FILE"), folder + "pendulum.toml");
    const nlohmann::json afresh = semiex_json(command);
    command.insert(command.end(), {"--checkpoint", write(name, read_file(folder + name))});
    const nlohmann::json continued = semiex_json(command);
    EXPECT_EQ(continued.value("ok", 0), afresh.value("ok", 0)) << name;
    const nlohmann::json state = afresh.value("state", nlohmann::json::object());
    for (const auto& [variable, value] : state.items()) {
      EXPECT_NEAR(number(continued["state"][variable]), number(value), 1e-9) << name;
    }
  }
}

}  // namespace
}  // namespace semiex::tests
