// The core against a closed form in each kind of scalar. It needs only the core's headers, so it
// serves to try another compiler, standard library or processor.

#include <iostream>
#include <semiex/semiex.hpp>

namespace {

template <semiex::Real T>
bool holds_in(const char* name) {
  const semiex::Problem<T> problem = semiex::test_case<T>();
  const semiex::Steps steps{.count = 4, .dt = 0.1};
  const semiex::TimeGrid<T> grid = steps.grid<T>();
  const T allowed = T(semiex::default_ulps) * semiex::epsilon<T>();

  const semiex::Scheme exact{.method = semiex::Method::gauss, .order = 2 * semiex::digits<T>()};
  const semiex::Vector<T> last =
      semiex::integrate(problem.system, exact, problem.initial, grid).state;
  const T error = (last - semiex::test_case_solution(problem.initial, grid.end())).norm();
  const T change = semiex::max_errors(*semiex::make_integrator(problem.system), problem, grid)
                       .back()
                       .max_error();
  const bool reads_back = semiex::Decimal(last[0]).as<T>() == last[0];

  std::cout << name << ": error " << error << ", change of Q " << change << '\n';
  return error < allowed && change < allowed && reads_back;
}

}  // namespace

int main() {
  bool holds = holds_in<double>("double") && holds_in<long double>("long double") &&
               holds_in<semiex::DoubleDouble>("double-double") && holds_in<semiex::Quad>("quad") &&
               semiex::digits<semiex::Quad>() == 33;
#ifdef SEMIEX_HAS_MPFR
  holds = holds && holds_in<semiex::Digits<50>>("50 digits");
  const semiex::ErrorBudget budget = semiex::error_budget<semiex::Quad>(
      []<class T>(const T&) { return semiex::test_case<T>(); }, {}, {.count = 4, .dt = 0.1});
  holds = holds && budget.round_off.as<semiex::Quad>() < 64 * semiex::epsilon<semiex::Quad>();
#endif
  return holds ? 0 : 1;
}
