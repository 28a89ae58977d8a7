// How far one step is from symplectic and from symmetric, in the original phase space.

#include "semiex/analysis/structure.hpp"
#include "experiments/common.hpp"
#include "experiments/experiments.hpp"

namespace semiex::experiments {

void structure_study(Report& report) {
  const PrecisionScope scope(50);
  const Problem<Mpfr> problem = four_vortices<Mpfr>();
  Figure figure{{{"", {"dt", true}, {"‖MᵀJM − J‖", true}},
                 {"", {"dt", true}, {"miss, forward and back", true}}},
                2,
                2.8};
  Table table{{"method", "symplectic", "slope of ‖MᵀJM − J‖", "symmetric", "slope of the miss"}};
  bool as_expected = true;
  for (const Method method : all_methods) {
    const auto integrator =
        make_integrator(problem.system, second_order(method, Builtin::four_vortices));
    const bool should_hold = method == Method::semiexplicit || method == Method::gauss;
    std::array<std::vector<Point>, 2> curves;
    std::array<bool, 2> always{true, true};
    for (int halvings = 4; halvings <= 12; halvings += report.quick() ? 8 : 1) {
      const Mpfr dt = ldexp(Mpfr(1), -halvings);
      const auto step = TimeGrid<Mpfr>::steps_of(1, dt);
      const Check<Mpfr> symplectic = check_symplectic(*integrator, problem.initial, step);
      const Check<Mpfr> symmetric = check_symmetric(*integrator, problem.initial, step);
      curves[0].emplace_back(log10_of(dt),
                             log10_of(symplecticity_error(*integrator, problem.initial, step)));
      curves[1].emplace_back(log10_of(dt), log10_of(std::max(symmetric.measured, epsilon<Mpfr>())));
      always = {always[0] && symplectic.holds, always[1] && symmetric.holds};
      as_expected =
          as_expected && symplectic.holds == should_hold && symmetric.holds == should_hold;
    }
    table.rows.push_back({label(method)});
    for (std::size_t k = 0; k < curves.size(); ++k) {
      figure.panels[k].series.push_back(series_of(method, curves.at(k), Style::line_and_marks));
      const std::string key =
          fmt::format("structure-{}-{}", detail::name(method), k == 0 ? "form" : "miss");
      table.rows.back().emplace_back(always.at(k) ? "yes" : "no");
      table.rows.back().push_back(
          always.at(k) ? "" : report.number(key, fixed(fitted_slope(curves.at(k)), 1)));
    }
  }
  report.figure("structure",
                "One step of order 2 on four vortices at 50 digits. The Jacobian M is taken by "
                "central differences, which resolve about 1e-33. A miss under ε is drawn at ε.",
                figure);
  report.table("structure_slopes", table);
  report.claim({"study-structure",
                "§1.2, structure",
                "In the original phase space, semiexplicit and Gauss are symplectic and symmetric "
                "at every dt tried, and the other three at none.",
                {"Structure.Symplectic", "Structure.Symmetric", "Structure.MidpointIsNotSymplectic",
                 "Control.MidpointIsNotSymmetric"},
                verdict_if(as_expected),
                fmt::format("At dt = 1/16, ‖MᵀJM − J‖ is {} (semiexplicit) and {} (Tao).",
                            report.number("structure-kept",
                                          power_text(figure.panels[0].series[0].points[0].second)),
                            power_text(figure.panels[0].series[2].points[0].second))});
}

}  // namespace semiex::experiments
