// Holds the command to what release 1.0 printed. Keys may be added, and values may move by
// round-off; times and the counts of the tuned solvers are free.

#include <algorithm>
#include <sstream>

#include "testing/support.hpp"

namespace semiex::tests {
namespace {

using nlohmann::json;

std::string released(const std::string& file) {
  return SEMIEX_SOURCE_DIR "/src/testing/release-1.0/" + file;
}

Digits<60> value_of(const json& text) { return Decimal(text.get<std::string>()).as<Digits<60>>(); }

/// Every key is still there, with the same type.
void expect_shape(const json& now, const json& then) {
  const json flat = now.flatten();
  const json expected = then.flatten();
  for (const auto& [pointer, value] : expected.items()) {
    if (!pointer.starts_with("/remarks") && !value.is_null()) {
      EXPECT_STREQ(flat.value(pointer, json()).type_name(), value.type_name()) << pointer;
    }
  }
  for (const auto& [key, value] : then.items()) {
    EXPECT_STREQ(now.value(key, json()).type_name(), value.type_name()) << key;
  }
}

double epsilon_in(const std::string& arguments) {
  for (const PrecisionChoice& precision :
       {in_long_double, in_quad, PrecisionChoice::of_digits(40)}) {
    const std::string name = precision.name();
    if (arguments.find("--precision " + name.substr(0, name.find(' '))) != std::string::npos) {
      return precision.visit([]<Real T>(const T&) { return convert<double>(epsilon<T>()); });
    }
  }
  return epsilon<double>();
}

void expect_same_run(const json& now, const json& then, const std::string& arguments) {
  for (const char* const key : {"t", "dt", "steps"}) {
    EXPECT_EQ(now[key], then[key]) << key;
  }
  // The round-off of a step, which adds up like a random walk.
  const double allowed =
      default_ulps * epsilon_in(arguments) * std::sqrt(then["steps"].get<double>());
  Digits<60> size = 0;
  for (const json& value : then["state"]) {
    size = std::max<Digits<60>>(size, abs(value_of(value)));
  }
  for (const auto& [name, value] : then["state"].items()) {
    EXPECT_LE(abs(value_of(now["state"][name]) - value_of(value)), allowed * size) << name;
  }
  for (const auto& [name, value] : then["max_error"].items()) {
    EXPECT_LE(abs(value_of(now["max_error"][name]) - value_of(value)), allowed * size) << name;
  }
  if (arguments.find("--as-published") != std::string::npos) {
    EXPECT_EQ(now["iterations_per_step"], then["iterations_per_step"]);
    EXPECT_EQ(now["evaluations_per_step"], then["evaluations_per_step"]);
  }
}

void expect_same_verdicts(const json& now, const json& then) {
  for (std::size_t i = 0; i < then["checks"].size(); ++i) {
    EXPECT_EQ(now["checks"][i]["name"], then["checks"][i]["name"]);
    EXPECT_EQ(now["checks"][i]["holds"], then["checks"][i]["holds"]);
  }
  const Digits<60> round_off =
      default_ulps * epsilon<double>() * value_of(then["error_budget"]["state"]);
  for (const char* const part : {"total", "truncation", "solver", "round_off", "state"}) {
    const Digits<60> value = value_of(then["error_budget"][part]);
    // Three digits are printed.
    EXPECT_LE(abs(value_of(now["error_budget"][part]) - value), value / 100 + round_off) << part;
  }
}

void expect_same_formulas(const json& now, const json& then) {
  for (const char* const degree : {"linear", "quadratic"}) {
    ASSERT_EQ(now[degree].size(), then[degree].size());
    for (std::size_t i = 0; i < then[degree].size(); ++i) {
      EXPECT_EQ(now[degree][i]["formula"], then[degree][i]["formula"]);
    }
  }
}

class Release1 : public CommandTest {
 protected:
  static detail::ProcessResult among_its_examples(const std::string& arguments) {
    std::vector<std::string> command{"env", "--chdir", released("examples"), program("semiex")};
    std::istringstream words(arguments);
    std::copy(std::istream_iterator<std::string>(words), {}, std::back_inserter(command));
    return execute(command);
  }
};

TEST_F(Release1, ProblemFilesGiveTheSameJson) {
  const std::vector<std::string> lines = lines_of(read_file(released("commands.txt")));
  ASSERT_GT(lines.size(), 40);
  for (const std::string& line : std::span(lines).subspan(1)) {
    SCOPED_TRACE(line);
    const std::string name = line.substr(0, line.find(' '));
    const json then = json::parse(read_file(released("json/" + name + ".json")));
    const detail::ProcessResult result = among_its_examples(line.substr(name.size()));
    ASSERT_EQ(result.status, name == "verify-tao" ? 1 : 0) << result.errors;
    const json now = json::parse(result.output);
    expect_shape(now, then);
    ASSERT_FALSE(HasFailure());
    EXPECT_EQ(now["format"], 1);
    if (name.starts_with("run")) {
      expect_same_run(now, then, line);
    } else if (name.starts_with("verify")) {
      expect_same_verdicts(now, then);
    } else {
      expect_same_formulas(now, then);
    }
  }
}

TEST_F(Release1, TheCsvHasTheSameColumnsAndRows) {
  const std::vector<std::string> then = lines_of(read_file(released("driven-rotor.csv")));
  const std::vector<std::string> now =
      lines_of(among_its_examples("run driven-rotor.toml --steps 4 --every 2 --out -").output);
  ASSERT_EQ(now.size(), then.size());
  EXPECT_EQ(now[0], then[0]);
  for (std::size_t row = 1; row < then.size(); ++row) {
    const std::vector<double> expected = json::parse("[" + then[row] + "]");
    EXPECT_THAT(
        json::parse("[" + now[row] + "]").get<std::vector<double>>(),
        testing::Pointwise(testing::DoubleNear(default_ulps * epsilon<double>()), expected));
  }
}

}  // namespace
}  // namespace semiex::tests
