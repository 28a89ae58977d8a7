// The order of every scheme, against a closed form and against a high-precision reference.

#include <algorithm>

#include "experiments/common.hpp"
#include "experiments/experiments.hpp"
#include "semiex/analysis/order.hpp"

namespace semiex::experiments {
namespace {

constexpr double allowed_slope = 0.05;

/// Short enough that even the longest step is in the asymptotic range.
constexpr double order_span = 1.0 / 128;

struct OrderProblem {
  Problem<Mpfr> problem;
  Vector<Mpfr> exact;
};

std::vector<Scheme> schemes_of(Method method, bool quick) {
  std::vector<Scheme> schemes;
  if (method == Method::gauss) {
    for (const int order : {2, 4, 6, 8, 12, 16}) {
      schemes.push_back({.method = method, .order = order});
    }
    return schemes;
  }
  schemes = detail::every_composition(method, 10);
  std::erase_if(schemes, [quick](const Scheme& scheme) {
    return quick && scheme.order >= 6 && detail::has_closed_form(detail::composition_of(scheme));
  });
  return schemes;
}

std::vector<TimeGrid<Mpfr>> halving_grids(bool quick) {
  std::vector<TimeGrid<Mpfr>> grids;
  for (int steps = 1; steps <= (quick ? 2 : 16); steps *= 2) {
    grids.push_back(TimeGrid<Mpfr>::steps_of(steps, order_span / steps));
  }
  return grids;
}

/// The ‖ν‖ of the first step against dt.
std::vector<Point> shift_curve(const Problem<Mpfr>& problem, const Scheme& scheme,
                               const std::vector<TimeGrid<Mpfr>>& grids) {
  const auto integrator = make_extended_integrator(problem.system, scheme);
  std::vector<Point> curve;
  for (const TimeGrid<Mpfr>& grid : grids) {
    integrator->start(problem.initial, grid.dt());
    integrator->step(0);
    curve.emplace_back(log10_of(grid.dt()), log10_of(integrator->shift().norm()));
  }
  return curve;
}

class OrderStudy {
 public:
  explicit OrderStudy(bool quick) : grids_(halving_grids(quick)) {
    const Problem<Mpfr> solved = test_case<Mpfr>();
    const Problem<Mpfr> four = four_vortices<Mpfr>();
    problems_ = {{solved, test_case_solution(solved.initial, grids_.front().end())},
                 {four, integrate(four.system, {.method = Method::gauss, .order = 60}, four.initial,
                                  grids_.back())
                            .state}};
  }

  void measure(const Scheme& scheme) {
    const bool composed = scheme.method != Method::gauss && scheme.order > 2;
    const std::string composition = composed ? detail::name(detail::composition_of(scheme)) : "";
    Row row{label(scheme.method), composition, std::to_string(scheme.order)};
    std::vector<Point> curve;
    for (const auto& [problem, exact] : problems_) {
      curve = error_curve(*make_integrator(problem.system, scheme), problem.initial, grids_, exact);
      row.push_back(slope_text(curve, scheme.order, worst_error_slope));
    }
    if (scheme.method == Method::semiexplicit) {
      const std::vector<Point> shifts = shift_curve(problems_.back().problem, scheme, grids_);
      row.push_back(slope_text(shifts, scheme.order + 1, worst_shift_slope));
      row.push_back(fixed(relative_work(scheme, curve.back())));
      draw(scheme, composed ? composition : "Strang", {curve, shifts});
    }
    row.resize(table.heading.size());
    table.rows.push_back(row);
  }

  Table table{{"method", "composition", "order", "test case", "vortices", "‖ν‖", "work"}};
  Figure figure{
      {{"", {"dt", true}, {"global error", true}}, {"", {"dt", true}, {"‖ν‖", true}}}, 2, 3.2};
  double worst_error_slope = 0;
  double worst_shift_slope = 0;

 private:
  static std::string slope_text(const std::vector<Point>& curve, int expected, double& worst) {
    const double slope = fitted_slope(curve);
    detail::raise_to(worst, std::abs(slope - expected));
    return fixed(slope, 3);
  }

  /// With error = (c·dt)ᵖ, the evaluations that one error costs are proportional to c times those
  /// of a step. So this compares compositions of one order.
  static double relative_work(const Scheme& scheme, const Point& error) {
    const auto evaluations =
        static_cast<double>(detail::composition_weights<double>(scheme).size() + 1);
    return evaluations *
           std::pow(10.0, (error.second - std::log10(order_span)) / scheme.order - error.first);
  }

  void draw(const Scheme& scheme, const std::string& composition,
            const std::array<std::vector<Point>, 2>& curves) {
    const bool is_drawn =
        scheme.order <= 4 || !detail::has_closed_form(detail::composition_of(scheme));
    for (std::size_t k = 0; is_drawn && k < curves.size(); ++k) {
      std::vector<Series>& series = figure.panels[k].series;
      series.push_back({fmt::format("{} {}", composition, scheme.order), curves.at(k),
                        Style::line_and_marks, static_cast<int>(series.size())});
    }
  }

  std::vector<TimeGrid<Mpfr>> grids_;
  std::vector<OrderProblem> problems_;
};

}  // namespace

void order_study(Report& report) {
  const PrecisionScope scope(110);
  OrderStudy study(report.quick());
  for (const Method method : all_methods) {
    for (const Scheme& scheme : schemes_of(method, report.quick())) {
      study.measure(scheme);
    }
  }
  report.figure("order", "The semiexplicit method on four vortices at 110 digits, up to T = 1/128.",
                study.figure);
  report.text(
      "Fitted slopes of the global error: against the closed form for the test case, and against "
      "Gauss–Legendre of order 60 for the vortices. ‖ν‖ has one order more. `work` is proportional "
      "to the evaluations that a given error costs on the vortices, at one iteration a step; it "
      "compares compositions of one order.");
  report.table("order_slopes", study.table);
  Table semiexplicit = study.table;
  std::erase_if(semiexplicit.rows, [](const Row& row) { return row.back().empty(); });
  report.store_table("order_semiexplicit", semiexplicit);
  report.claim({"study-order",
                "§1.2, order",
                "Every scheme has its declared order, within 0.05.",
                {"Methods.HaveTheirOrder"},
                verdict_if(study.worst_error_slope <= allowed_slope),
                fmt::format("Over {} schemes and two problems, the slopes are off by at most {}.",
                            report.number("order-schemes", std::to_string(study.table.rows.size())),
                            report.number("order-worst", fixed(study.worst_error_slope, 3)))});
  report.claim({"study-shift",
                "Appendix A.1, size of μ",
                "The shift is small at high order: ‖μ‖ has order p + 1.",
                {"Section1.StepIsTheSymmetricProjection"},
                verdict_if(study.worst_shift_slope <= allowed_slope),
                fmt::format("The slopes are off by at most {}.",
                            report.number("shift-worst", fixed(study.worst_shift_slope, 3)))});
}

}  // namespace semiex::experiments
