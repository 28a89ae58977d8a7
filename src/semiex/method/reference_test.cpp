// Final states to 50 digits from an independent implementation in mpmath.

#include <algorithm>

#include "semiex/run/integrate.hpp"
#include "testing/support.hpp"

namespace semiex::tests {
namespace {

template <class T>
using Reference = InEachScalar<T>;
TYPED_TEST_SUITE(Reference, Scalars, );

Scheme scheme_of(const nlohmann::json& entry) {
  const auto choice = [&entry](const auto& table, const char* key, const char* otherwise) {
    return std::ranges::find(table, entry.value(key, otherwise),
                             [](const auto& named) { return named.name; })
        ->choice;
  };
  return {.method = choice(detail::method_names, "method", ""),
          .order = entry["order"],
          .composition = choice(detail::composition_names, "composition", "triple-jump"),
          .omega = entry.value("omega", 0)};
}

template <Real T>
void expect_reference(const nlohmann::json& entry, const std::string& name, const Scheme& scheme) {
  const detail::ProblemSource source = detail::load_problem(name);
  const Problem<T> problem = source.instantiate<T>();
  const Vector<T> last =
      integrate(problem.system, scheme, problem.initial,
                TimeGrid<T>::steps_of(entry["steps"].get<int>(), entry["dt"].get<std::string>()))
          .state;
  // A few roundings for each step, or the reference's own digits.
  const T bound =
      std::max<T>(entry["steps"].get<int>() * epsilon<T>() * last.norm(), Decimal("1e-45").as<T>());
  for (Index i = 0; i < last.size(); ++i) {
    EXPECT_LE(
        abs(last[i] - Decimal(entry["state"][source.variables[i]].get<std::string>()).as<T>()),
        bound)
        << name << ": " << detail::describe(scheme) << ", " << source.variables[i];
  }
}

TYPED_TEST(Reference, EveryTrajectoryMatches) {
  const auto entries =
      nlohmann::json::parse(read_file(SEMIEX_SOURCE_DIR "/src/testing/trajectories.json"));
  ASSERT_EQ(entries.size(), 42);
  for (const nlohmann::json& entry : entries) {
    const std::string name = entry["problem"];
    Scheme scheme = scheme_of(entry);
    expect_reference<TypeParam>(entry, example(name), scheme);
    if (std::ranges::count(detail::builtins, name, &detail::BuiltinEntry::name) > 0) {
      expect_reference<TypeParam>(entry, name, scheme);
      scheme.solver = Solver::broyden;
      scheme.conventions = Conventions::as_published();
      expect_reference<TypeParam>(entry, name, scheme);
    }
  }
}

}  // namespace
}  // namespace semiex::tests
