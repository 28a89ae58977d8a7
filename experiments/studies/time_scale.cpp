// On an eccentric orbit the step must vary. Set from the state, it lets the energy drift; set by
// Poincaré's transformation, it does not.

#include <numbers>
#include <vector>

#include "experiments/common.hpp"
#include "experiments/experiments.hpp"
#include "semiex/output/peaks.hpp"

namespace semiex::experiments {
namespace {

/// H = p²/2 − 1/r.
struct Kepler {
  static double energy(std::span<const double> z) {
    return (z[2] * z[2] + z[3] * z[3]) / 2 - 1 / std::hypot(z[0], z[1]);
  }
  static void vector_field(std::span<const double> z, std::span<double> f) {
    const double pull = -std::pow(std::hypot(z[0], z[1]), -3);
    std::ranges::copy(std::array{z[2], z[3], pull * z[0], pull * z[1]}, f.begin());
  }
};

/// g = r^1.5, the time of free fall.
struct FallTime {
  static double energy(std::span<const double> z) { return std::pow(std::hypot(z[0], z[1]), 1.5); }
  static void vector_field(std::span<const double> z, std::span<double> f) {
    const double slope = -1.5 / std::sqrt(std::hypot(z[0], z[1]));
    std::ranges::copy(std::array{0.0, 0.0, slope * z[0], slope * z[1]}, f.begin());
  }
};

}  // namespace

void time_scale_study(Report& report) {
  constexpr double eccentricity = 0.99;
  constexpr double dtau = 0.125;
  const int orbits = report.quick() ? 500 : 2000;
  const double end = 2 * std::numbers::pi * orbits;
  const System<double> system(Kepler{}, 2);
  const System<double> scale(FallTime{}, 2);
  const Vector<double> start =
      state<double>({1 + eccentricity, 0, 0, std::sqrt((1 - eccentricity) / (1 + eccentricity))});
  const Scheme scheme{.order = 4};

  ErrorMonitor<double> energy(energy_of(system), start);
  ErrorMonitor<double> momentum(
      observable<double>("M", [](const Vector<double>& z) { return z[0] * z[3] - z[1] * z[2]; }),
      start);
  const auto observer_into = [&](detail::Peaks& peaks) {
    return [&](const Vector<double>& z, double t) {
      energy.observe(z, t);
      momentum.observe(z, t);
      if (t > 10) {
        peaks.add(std::log10(t), log10_of(energy.error()));
      }
    };
  };
  detail::Peaks scaled(1, std::log10(end), 12);
  detail::Peaks direct = scaled;
  const std::int64_t steps = integrate(system, scheme, start, ScaledSteps<double>{scale, dtau, end},
                                       {.observer = observer_into(scaled)})
                                 .work.steps;
  const auto integrator = make_integrator(system, scheme);
  integrator->start(start, dtau);
  const auto observe = observer_into(direct);
  for (double t = 0; t < end;) {
    integrator->change_dt(dtau * scale.energy(integrator->state()));
    integrator->step(t);
    observe(integrator->state(), t += integrator->dt());
  }

  const auto late_exponent = [](std::vector<Point> curve) {
    curve.erase(curve.begin(), curve.begin() + std::ssize(curve) / 2);
    return fitted_slope(curve);
  };
  const double bounded = late_exponent(scaled.points());
  const double drifting = late_exponent(direct.points());
  report.figure(
      "time_scale",
      fmt::format(
          "{} Kepler orbits of eccentricity {}, by the semiexplicit method of order 4 in {} "
          "steps an orbit. Both runs have steps of about {}·r^1.5; each point is the largest "
          "error in a twelfth of the axis.",
          report.number("scale-orbits", std::to_string(orbits)), eccentricity, steps / orbits,
          dtau),
      {{{"",
         {"t", true},
         {"relative error of H", true},
         {{"by Poincaré’s transformation", scaled.points(), Style::line_and_marks, 0},
          {"set from the state", direct.points(), Style::line_and_marks, 1}}}},
       1,
       2.8});
  // A random walk.
  const double round_off = default_ulps * epsilon<double>() * std::sqrt(static_cast<double>(steps));
  report.claim(
      {"study-time-scale",
       "Theorem 1, varying steps",
       "Any varying steps keep a quadratic invariant. The energy error stays bounded if they come "
       "from Poincaré's transformation, and drifts if they are set from the state.",
       {"VaryingSteps.KeepInvariants", "VaryingSteps.TimeScaleIsHamiltonian"},
       verdict_if(bounded < 0.25 && drifting > 0.75 && momentum.max_error() < round_off),
       fmt::format(
           "The energy error grows like t^{} and t^{}, and the angular momentum is kept to {}.",
           report.number("scale-exponent-scaled", fixed(bounded)),
           report.number("scale-exponent-direct", fixed(drifting)),
           report.number("scale-momentum", error_text(momentum.max_error())))});
}

}  // namespace semiex::experiments
