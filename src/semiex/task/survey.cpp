#include "semiex/task/survey.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "semiex/analysis/discovery.hpp"
#include "semiex/compiled/instances.hpp"
#include "semiex/problem/polynomial_text.hpp"
#include "semiex/run/integrate.hpp"

namespace semiex::detail {
namespace {

/// As far as Gauss–Legendre of this order gets.
std::vector<OrbitPoint<double>> follow(const Problem<double>& problem, const TimeGrid<double>& grid,
                                       int order) {
  std::vector<OrbitPoint<double>> path;
  const auto keep = [&path](const Vector<double>& z, double t) { path.push_back({z, t}); };
  try {
    integrate(problem.system, {.method = Method::gauss, .order = order}, problem.initial, grid,
              {.observer = keep});
  } catch (const IntegrationError&) {  // NOLINT(bugprone-empty-catch): the part reached serves.
  }
  return path;
}

Problem<double> rough_problem(const ProblemSource& source, Execution execution) {
  Problem<double> rough = source.instantiate<double>(execution);
  // Or cos(π/2) would be 6e-17, and pass for a small orbit.
  rough.initial = convert_all<double>(source.instantiate<Mpfr>().initial);
  return rough;
}

}  // namespace

bool is_searchable(const ProblemSource& source) {
  return std::ssize(source.variables) <= 2 * largest_discovery;
}

void require_searchable(const ProblemSource& source) {
  if (!is_searchable(source)) {
    throw InputError(fmt::format(
        "the search for invariants has a limit of {} degrees of freedom, and this problem has {}",
        largest_discovery, source.variables.size() / 2));
  }
}

Survey::Survey(const Settings& settings)
    : source_(&settings.problem()), start_(settings.number("t_start").value_or(0)) {
  if (!settings.gives_a_run()) {
    return;
  }
  const std::int64_t most_steps = is_searchable(*source_) ? 100'000 : 100;
  const PrecisionScope scope(discovery_digits);
  if (settings.stepping() != Stepping::fixed) {
    if (const std::optional<Decimal> end = settings.number("t_end")) {
      follow_chosen({*end, start_}, most_steps);
    }
    return;
  }
  const TimeGrid<Mpfr> whole = settings.grid<Mpfr>();
  const std::int64_t steps = std::min(whole.steps(), most_steps);
  try {
    const auto grid = TimeGrid<double>::steps_of(steps, whole.dt(), start_);
    const Problem<double> rough = rough_problem(*source_, execution_for(steps));
    path_ = follow(rough, grid, 4);
    if (std::ssize(path_) <= steps) {  // The step may be meant for a high order.
      path_ = std::max(path_, follow(rough, grid, 16),
                       [](const auto& a, const auto& b) { return a.size() < b.size(); });
    }
    is_whole_ = std::ssize(path_) > whole.steps();
  } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): beyond double; coverage() says so.
  }
}

void Survey::follow_chosen(const ChosenSteps& steps, std::int64_t most_steps) {
  try {
    const Problem<double> rough = rough_problem(*source_, Execution::native);
    const auto keep = [this](const Vector<double>& z, double t) { path_.push_back({z, t}); };
    is_whole_ = integrate(rough.system, rough.initial, steps,
                          {.observer = keep,
                           .keep_going = [most_steps](std::int64_t n) { return n < most_steps; }})
                    .t == steps.end.as<double>();
  } catch (const IntegrationError&) {  // NOLINT(bugprone-empty-catch): the part reached serves.
  } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): beyond double; coverage() says so.
  }
}

Neighbourhood<Mpfr> Survey::surroundings() const {
  const Problem<Mpfr> problem = source_->instantiate<Mpfr>();
  return {problem.system, {problem.initial, start_.as<Mpfr>()}, path_};
}

std::string Survey::coverage() const {
  if (path_.size() < 2) {
    return "around the initial state only";
  }
  return fmt::format("around the orbit from t = {:.12g} to {:.12g}{}", path_.front().t,
                     path_.back().t, is_whole_ ? "" : ", which is not the whole run");
}

InvariantsReport Survey::find_invariants(int decimals) const {
  const PrecisionScope scope(discovery_digits);
  const Discovery<Mpfr> found = InvariantSearch<Mpfr>(surroundings()).run();
  const auto formulas = [&](const std::vector<SparsePolynomial<Mpfr>>& polynomials) {
    std::vector<InvariantsReport::Invariant> texts;
    texts.reserve(polynomials.size());
    for (const auto& polynomial : polynomials) {
      texts.push_back({polynomial_text(polynomial, source_->variables, decimals)});
    }
    return texts;
  };
  return {formulas(found.linear), formulas(found.quadratic),
          "This is numerical evidence, not proof: each bracket {I, H} vanishes to 60 digits at "
          "random points " +
              coverage() + "."};
}

}  // namespace semiex::detail
