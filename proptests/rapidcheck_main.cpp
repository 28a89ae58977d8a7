// Runs every property as a GoogleTest under RapidCheck, which makes the choices and shrinks them.

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <cstdlib>
#include <iostream>
#include <sstream>
#include <string>
#include <utility>

#include "property.hpp"
#include "semiex/numeric/mpfr_memory.hpp"

namespace semiex::properties {
namespace {

class PropertyTest : public testing::Test {
 public:
  explicit PropertyTest(Property property) : property_(std::move(property)) {}

 private:
  void TestBody() override {
    const rc::detail::TestResult result =
        rc::detail::checkTestable([this] { run_case(); }, rc::detail::TestMetadata{});
    if (!result.is<rc::detail::SuccessResult>()) {
      rc::detail::FailureResult failure;
      std::ostringstream message;
      if (result.match(failure)) {
        message << failure.description;  // Without the bare list of choices.
      } else {
        rc::detail::printResultMessage(result, message);
      }
      FAIL() << message.str() << '\n' << replay();
    }
    report();
    EXPECT_EQ(tally_.doubt(property_), "") << replay();
  }

  [[nodiscard]] std::string replay() const {
    const rc::detail::TestParams& params = rc::detail::configuration().testParams;
    return "Replay with: RC_PARAMS='seed=" + std::to_string(params.seed) +
           " max_success=" + std::to_string(params.maxSuccess) +
           "' build/semiex-proptests --gtest_filter=" + std::string(property_.name);
  }

  void run_case() {
    // RapidCheck's ranges grow with the number of cases run; here every case has the full range.
    Trial trial(
        [](int count) { return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(0, count)); });
    try {
      property_.check(trial);
    } catch (const Discard& reason) {
      tally_.add(reason);
      RC_DISCARD(reason.what());
    } catch (const std::exception& error) {
      throw rc::detail::CaseResult(
          rc::detail::CaseResult::Type::Failure,  // NOLINT(hicpp-exception-baseclass)
          std::string(error.what()) + "\n\n" + trial.record());
    }
    tally_.add(trial);
  }

  void report() const {
    std::cout << "  " << tally_.cases << " cases, " << tally_.discarded << " discarded";
    if (property_.kind == Kind::refutation) {
      std::cout << ", " << tally_.witnesses << " witnesses";
    }
    for (const auto& [tag, count] : tally_.tags) {
      std::cout << "\n  " << count << '\t' << tag;
    }
    std::cout << '\n';
  }

  Property property_;
  Tally tally_;
};

void register_properties() {
  for (const Property& property : all_properties()) {
    const std::string name(property.name);
    const std::size_t dot = name.find('.');
    testing::RegisterTest(name.substr(0, dot).c_str(), name.substr(dot + 1).c_str(), nullptr,
                          nullptr, __FILE__, __LINE__,
                          [property]() -> testing::Test* { return new PropertyTest(property); });
  }
}

}  // namespace
}  // namespace semiex::properties

int main(int argc, char** argv) {
  semiex::recycle_mpfr_memory();
  // NOLINTNEXTLINE(concurrency-mt-unsafe): there are no threads yet.
  ::setenv("RC_PARAMS", "seed=2023 max_success=100", 0);
  testing::InitGoogleTest(&argc, argv);
  semiex::properties::register_properties();
  return RUN_ALL_TESTS();
}
