#include "cli/search.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "semiex/analysis/discovery.hpp"
#include "semiex/compiled/instances.hpp"
#include "semiex/io/polynomial_text.hpp"
#include "semiex/run/integrate.hpp"

namespace semiex::cli {

detail::Neighbourhood<Mpfr> surroundings(const detail::ProblemSource& source,
                                         const Settings& settings) {
  constexpr std::int64_t centres = 100;
  const Problem<Mpfr> problem = source.instantiate<Mpfr>();
  const Decimal start = settings.number("t_start").value_or(0);
  std::vector<detail::OrbitPoint<Mpfr>> orbit{{problem.initial, start.as<Mpfr>()}};
  try {
    // A rough orbit will do, and a large system gets a shorter one.
    const TimeGrid<double> whole = settings.grid<double>();
    const std::int64_t longest =
        problem.system.size() <= 2 * detail::largest_discovery ? 100'000 : centres;
    const auto grid =
        TimeGrid<double>::steps_of(std::min(whole.steps(), longest), whole.dt(), start);
    const Problem<double> rough = source.instantiate<double>(detail::execution_for(grid.steps()));
    const auto keep = [&orbit](const Vector<double>& z, double t) {
      orbit.push_back({convert_all<Mpfr>(z), t});
    };
    integrate(rough.system, {.method = Method::gauss}, rough.initial, grid,
              {.observer = keep, .every = grid.spacing_for(centres)});
  } catch (const InputError&) {
    orbit.resize(1);                   // There is no run to follow.
  } catch (const IntegrationError&) {  // NOLINT(bugprone-empty-catch): the part reached serves.
  }
  return {problem.system, std::move(orbit)};
}

FoundInvariants find_invariants(const detail::ProblemSource& source, const Settings& settings,
                                int decimals) {
  if (std::ssize(source.variables) > 2 * detail::largest_discovery) {
    throw InputError(fmt::format(
        "the search for invariants has a limit of {} degrees of freedom, and this problem has {}",
        detail::largest_discovery, source.variables.size() / 2));
  }
  const PrecisionScope scope(detail::discovery_digits);
  const detail::Discovery<Mpfr> found =
      detail::InvariantSearch<Mpfr>(surroundings(source, settings)).run();
  const auto formulas = [&](const std::vector<detail::SparsePolynomial<Mpfr>>& polynomials) {
    std::vector<std::string> texts;
    texts.reserve(polynomials.size());
    for (const auto& polynomial : polynomials) {
      texts.push_back(detail::polynomial_text(polynomial, source.variables, decimals));
    }
    return texts;
  };
  return {formulas(found.linear), formulas(found.quadratic)};
}

}  // namespace semiex::cli
