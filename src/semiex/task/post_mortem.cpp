#include "semiex/task/post_mortem.hpp"

#include <fmt/format.h>

#include <chrono>
#include <limits>
#include <optional>
#include <variant>
#include <vector>

#include "semiex/compiled/instances.hpp"
#include "semiex/formula/culprit.hpp"

namespace semiex::detail {
namespace {

/// On lines of its own.
std::string culprit_within(const Settings& settings, const Decimal& t,
                           const std::vector<Decimal>& state, const Roomy& time) {
  const ProblemSource& source = settings.problem();
  const auto* const formula = std::get_if<FormulaDynamics>(&source.dynamics);
  if (formula == nullptr) {
    return "";
  }
  const Roomy largest = settings.precision().visit(
      []<Real T>(const T&) { return convert<Roomy>(std::numeric_limits<T>::max()); });
  std::vector<Roomy> z(state.size());
  std::ranges::transform(state, z.begin(), [](const Decimal& x) { return x.as<Roomy>(); });
  const CulpritFinder finder(source.graph, formula->nodes, source.variables, largest);
  const std::string found =
      time == 0 ? finder.at(t.as<Roomy>(), z) : finder.ahead_of(t.as<Roomy>(), z, time);
  return found.empty() ? "" : "\n" + found;
}

/// How the true orbit fails before `end`, if it is found to in time.
std::optional<IntegrationError> failure_of_the_orbit(const Settings& settings, const Decimal& start,
                                                     const Decimal& end, double seconds) {
  using Clock = std::chrono::steady_clock;
  const auto deadline = Clock::now() + std::chrono::duration<double>(seconds);
  try {
    settings.precision().visit([&]<Real T>(const T&) {
      const Problem<T> problem = settings.problem().instantiate<T>(Execution::native);
      ChosenCourse<T> plain(problem.system, problem.initial, {end, start});
      Events<T> events{.stop = settings.events<T>().stop};
      EventCourse<T> course(plain, events);
      while (!course.is_finished() && Clock::now() < deadline) {
        course.step();
      }
    });
  } catch (const IntegrationError& error) {
    return error;
  }
  return std::nullopt;
}

}  // namespace

std::string culprit_at_the_start(const Settings& settings) {
  const std::vector<Decimal> state = settings.precision().visit([&]<Real T>(const T&) {
    const Vector<T> z = settings.problem().instantiate<T>().initial;
    return std::vector<Decimal>(z.begin(), z.end());
  });
  return culprit_within(settings, settings.number("t_start").value_or(0), state, 0);
}

IntegrationError explained(const IntegrationError& error, const Settings& settings,
                           double seconds) {
  const Decimal start = settings.number("t_start").value_or(0);
  const Stepping stepping = settings.stepping();
  const std::optional<Decimal> end = stepping == Stepping::fixed
                                         ? settings.precision().visit([&]<Real T>(const T&) {
                                             return Decimal(settings.grid<T>().end());
                                           })
                                         : settings.number("t_end");
  if (!end) {
    return error;
  }
  const std::optional<IntegrationError> of_orbit =
      stepping == Stepping::chosen ? error : failure_of_the_orbit(settings, start, *end, seconds);
  if (!of_orbit) {
    return error;
  }
  // Chosen steps end within round-off of the place.
  const Roomy nearby = (end->as<Roomy>() - start.as<Roomy>()) / (1 << 20);
  const std::string culprit =
      culprit_within(settings, of_orbit->time(), of_orbit->last_state(), nearby);
  if (stepping == Stepping::chosen) {
    return culprit.empty() ? error : detail_with_advice(error, "The orbit ends here:" + culprit);
  }
  return detail_with_advice(
      error, fmt::format("No smaller step would help: the orbit itself ends at t = {:.12g}{}",
                         convert<double>(of_orbit->time().as<Roomy>()),
                         culprit.empty() ? ", in a collision or a blow-up." : ":" + culprit));
}

}  // namespace semiex::detail
