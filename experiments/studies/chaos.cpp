// What losing a quadratic invariant does to a section and to the Lyapunov exponents: on two sites
// of the NLS chain, which Q makes integrable, and on the paper's four vortices, which are chaotic.

#include <array>
#include <vector>

#include "experiments/common.hpp"
#include "experiments/experiments.hpp"

namespace semiex::experiments {
namespace {

constexpr std::array portrayed{Method::semiexplicit, Method::pihajoki, Method::tao};

/// Up to the end, or to where the error of Q passes 1.
struct Portrait {
  std::vector<Point> section;
  std::vector<Point> first_exponent;
  std::vector<double> spectrum;
  double error_of_q = 0;
  double t = 0;
  bool is_whole = false;

  /// It is zero for a symplectic map.
  [[nodiscard]] double pairing_defect() const {
    return std::abs(spectrum.front() + spectrum.back());
  }
};

Portrait portrait_of(const Problem<double>& problem, Method method, double end) {
  const Index d = problem.system.degrees_of_freedom();
  Portrait portrait;
  ErrorMonitor<double> q(problem.invariants.back(), problem.initial);
  const Scheme scheme{.method = method, .order = 2, .omega = 10};
  const auto grid = TimeGrid<double>::until(end, 0.05);
  RunOptions<double> options{.observer = [&](const Vector<double>& z, double) { q.observe(z, 0); },
                             .stop_on_energy_jump = false,
                             .keep_going = [&](std::int64_t) { return q.max_error() < 1; }};
  const auto kept = TimeGrid<double>::steps_of(
      integrate(problem.system, scheme, problem.initial, grid, options).work.steps, grid.dt());
  portrait.error_of_q = q.max_error();
  portrait.is_whole = kept.steps() == grid.steps();
  portrait.t = kept.end();

  Events<double> events{
      .section = observable<double>("p1", [d](const Vector<double>& z) { return z[d]; })};
  options = {.observer = [&](const Vector<double>& z,
                             double) { portrait.section.emplace_back(z[1], z[d + 1]); },
             .stop_on_energy_jump = false,
             .events = &events};
  const auto note = [&](const ChaosIndicators<double>& found, double t) {
    portrait.first_exponent.emplace_back(std::log10(t), std::log10(found.lyapunov.front()));
  };
  portrait.spectrum = measure_chaos<double>(problem.system, scheme, problem.initial, kept,
                                            {.history = note, .run = options})
                          .indicators.lyapunov;
  return portrait;
}

}  // namespace

void chaos_study(Report& report) {
  const double end = report.quick() ? 1000 : 5000;
  const std::array<std::pair<std::string, Problem<double>>, 2> problems{
      {{"two sites", nls<double>(state<double>({1.2, 0.3, 0.2, 0.6}))},
       {"four vortices", four_vortices<double>()}}};
  std::array<Portrait, 6> portraits;
  in_parallel(portraits.size(), [&](std::size_t k) {
    portraits.at(k) =
        portrait_of(Problem<double>(problems.at(k / 3).second), portrayed.at(k % 3), end);
  });

  Table table{
      {"problem", "method", "until t", "error of Q", "largest exponent", "largest plus smallest"}};
  Figure figure{.panels = {}, .columns = 2, .panel_height = 2.8};
  Panel history{"four vortices", {"t", true}, {"largest exponent", true}};
  for (std::size_t k = 0; k < portraits.size(); ++k) {
    const Portrait& portrait = portraits.at(k);
    const Method method = portrayed.at(k % 3);
    const std::string key =
        fmt::format("chaos-{}-{}-", k < 3 ? "sites" : "vortices", detail::name(method));
    table.rows.push_back(
        {problems.at(k / 3).first, label(method),
         report.number(key + "end", fmt::format("{:.4g}", portrait.t)),
         report.number(key + "Q", error_text(portrait.error_of_q)),
         report.number(key + "exponent", fmt::format("{:.2g}", portrait.spectrum.front())),
         error_text(portrait.pairing_defect())});
    if (k < 3) {
      Series dots =
          series_of(method, portrait.section, portrait.is_whole ? Style::dots : Style::marks);
      dots.label.clear();
      figure.panels.push_back({"two sites, " + label(method),
                               {"q2", false, Point{-1.5, 1.5}},
                               {"p2", false, Point{-1.5, 1.5}},
                               {dots}});
    } else {
      history.series.push_back(series_of(method, portrait.first_exponent, Style::line));
    }
  }
  figure.panels.push_back(history);
  report.figure(
      "chaos",
      "The section p₁ = 0 of two NLS sites, and the largest Lyapunov exponent of four vortices, "
      "at order 2 with dt = 0.05 and ω = 10. A run ends where the error of Q passes 1.",
      figure, false);
  report.table("chaos_exponents", table);

  const auto& [semiexplicit, pihajoki, tao] = std::tie(portraits[0], portraits[1], portraits[2]);
  const double round_off = default_ulps * epsilon<double>() * std::sqrt(end / 0.05);
  // On a torus λt grows like ln t; in chaos it passes that many times over.
  const auto is_regular = [end](const Portrait& of) {
    return of.spectrum.front() * end < 2 * std::log(end);
  };
  report.claim(
      {"study-chaos",
       "Table 1, sections and exponents",
       "The semiexplicit method keeps a section on its level of Q, and its exponents in pairs. "
       "Tao's "
       "method leaves that level a little, and still tells order from chaos. Pihajoki's orbit is "
       "lost.",
       {"Tangents.GiveExponentsInPairs", "Events.AreFoundAndChangeNothing"},
       verdict_if(semiexplicit.error_of_q < round_off &&
                  portraits[3].pairing_defect() < round_off && tao.error_of_q > 1000 * round_off &&
                  tao.is_whole && is_regular(semiexplicit) && is_regular(tao) &&
                  !is_regular(portraits[3]) && !is_regular(portraits[5]) && !pihajoki.is_whole),
       fmt::format(
           "On two sites the errors of Q are {} and {}, and Pihajoki's passes 1 at t = {:.3g}.",
           error_text(semiexplicit.error_of_q), error_text(tao.error_of_q), pihajoki.t)});
}

}  // namespace semiex::experiments
