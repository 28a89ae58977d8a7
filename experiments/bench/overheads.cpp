// What the conventions, the formulas and the wide scalars cost.

#include <benchmark/benchmark.h>

#include "experiments/bench/benchmarks.hpp"
#include "experiments/bench/contenders.hpp"
#include "semiex/analysis/growth.hpp"
#include "semiex/problem/problem_instance.hpp"
#include "semiex/run/integrate.hpp"

namespace semiex::experiments {
namespace {

/// A scalar that only counts what is done with it.
struct Counted {
  static inline int sums = 0;      // NOLINT(cppcoreguidelines-avoid-non-const-global-variables)
  static inline int products = 0;  // NOLINT(cppcoreguidelines-avoid-non-const-global-variables)

  Counted(int /*value*/ = 0) {}  // NOLINT(google-explicit-constructor)
  static Counted after(int& count) {
    ++count;
    return {};
  }
  friend Counted operator+(Counted, Counted) { return after(sums); }
  friend Counted operator-(Counted, Counted) { return after(sums); }
  friend Counted operator*(Counted, Counted) { return after(products); }
  // Only for the concept Scalar.
  Counted operator/(Counted) const;
  Counted operator-() const;
  Counted& operator+=(Counted);
};

/// As many additions and multiplications as one evaluation on the NLS chain, in place.
template <Real T>
Timed bare_arithmetic() {
  Counted::sums = Counted::products = 0;
  std::array<Counted, 10> z;
  detail::Nls::vector_field<Counted>(z, z);
  return {"bare arithmetic", [sums = Counted::sums, products = Counted::products, a = T(sqrt(T(2))),
                              b = pi<T>(), result = T(0)]() mutable {
            for (int k = 0; k < sums + products; ++k) {
              benchmark::DoNotOptimize(&a);
              k < sums ? eval_add(result.backend(), a.backend(), b.backend())
                       : eval_multiply(result.backend(), a.backend(), b.backend());
              benchmark::DoNotOptimize(&result);
            }
          }};
}

template <Real T>
Row against_bare_arithmetic(const std::string& name) {
  const auto evaluation = [](const Problem<T>& problem) {
    const Vector<T> z = detail::Random(6).vector<T>(10) * pi<T>();  // With every digit in use.
    return Timed{
        "one evaluation", [problem, z, f = z]() mutable {
          detail_evaluator(problem.system).vector_field(z[0], detail::view(z), detail::writable(f));
        }};
  };
  const std::vector<double> seconds = best_seconds(
      {bare_arithmetic<T>(), evaluation(nls<T>()),
       evaluation(detail::load_problem(SEMIEX_EXAMPLES "/nls.toml").instantiate<T>())});
  return {name, fmt::format("{:.3g}", 1e6 * seconds[0]), fixed(seconds[1] / seconds[0]),
          fixed(seconds[2] / seconds[0])};
}

}  // namespace

void tuned_against_published(Report& report, Targets& targets) {
  const Problem<double> problem = nls<double>();
  Table table{{"order", "conventions", "evaluations", "milliseconds", "error of H", "error of Q"}};
  for (const auto& [order, most] : {std::pair{2, 4}, {4, 8}}) {
    std::vector<Timed> work;
    std::vector<double> evaluations;
    std::vector<double> errors;
    for (const Conventions& conventions : {Conventions::as_published(), Conventions{}}) {
      const Scheme scheme{.order = order,
                          .composition = Composition::triple_jump,
                          .tolerance = 1e-13,
                          .conventions = conventions};
      const Contender<double> contender = ours(problem, scheme, 1e-3, 1000);
      work.push_back(timed(contender, problem.initial.size()));
      evaluations.push_back(
          integrate(problem.system, scheme, problem.initial, TimeGrid<double>::until(1000, 1e-3))
              .work.evaluations_per_step());
      errors.push_back(largest_error(contender, problem, problem.invariants.back()));
      table.rows.push_back(
          {std::to_string(order), conventions.merge_flows ? "tuned" : "as published",
           fixed(evaluations.back()), "",
           error_text(largest_error(contender, problem, energy_of(problem.system))),
           error_text(errors.back())});
    }
    const std::vector<double> seconds = best_seconds(work);
    table.rows.end()[-2][3] = fixed(1000 * seconds[0], 0);
    table.rows.back()[3] = fixed(1000 * seconds[1], 0);
    targets.add(fmt::format("semiexplicit {} on NLS, tuned", order),
                fmt::format("{} evaluations, {}× as published", fixed(evaluations[1]),
                            fixed(seconds[0] / seconds[1])),
                fmt::format("{} evaluations, 3×, Q no worse", most),
                evaluations[1] <= most && seconds[0] >= 3 * seconds[1] && errors[1] <= errors[0]);
  }
  report.text(
      "## Conventions\n\nThe semiexplicit triple jump on NLS, dt = 0.001, ε = 1e-13, T = "
      "1000.\n\n" +
      table.markdown());
}

void formula_against_builtin(Report& report, Targets& targets) {
  Table table{{"problem", "method", "native over built-in", "interpreted over built-in"}};
  double worst = 0;
  for (const detail::BuiltinEntry& entry : detail::builtins) {
    const detail::ProblemSource file =
        detail::load_problem(fmt::format(SEMIEX_EXAMPLES "/{}.toml", entry.name));
    const double dt = paper_grid<double>(entry.id).dt();
    for (const Scheme& scheme : {Scheme{}, Scheme{.method = Method::gauss, .order = 16}}) {
      std::vector<Timed> work;
      for (const Problem<double>& problem :
           {detail::builtin_problem<double>(entry.id),
            file.instantiate<double>(detail::Execution::native), file.instantiate<double>()}) {
        work.push_back(timed(ours(problem, scheme, dt, 2000 * dt), problem.initial.size()));
      }
      const std::vector<double> seconds = best_seconds(work);
      worst = std::max(worst, seconds[1] / seconds[0]);
      table.rows.push_back({std::string(entry.name), detail::describe(scheme),
                            fixed(seconds[1] / seconds[0]), fixed(seconds[2] / seconds[0], 1)});
    }
  }
  report.text(
      "## Formulas\n\nThe time of 2000 steps. Native code is made for the processor at hand, "
      "whatever the level of this benchmark.\n\n" +
      table.markdown());
  targets.add("a formula file, at worst", fixed(worst) + "× the built-in's time", "1.5×",
              worst <= 1.5);
  const double ready =
      best_seconds({{"vortices-10.toml",
                     [] {
                       benchmark::DoNotOptimize(
                           make_integrator(detail::load_problem(SEMIEX_EXAMPLES "/vortices-10.toml")
                                               .instantiate<double>(detail::Execution::native)
                                               .system));
                     }}})
          .front();
  targets.add("reading and compiling vortices-10.toml", fixed(ready) + " s", "1 s", ready <= 1);
}

void wide_arithmetic(Report& report, Targets& /*targets*/) {
  Table table{
      {"precision", "bare arithmetic, microseconds", "built-in over that", "formula over that"}};
#if LDBL_MANT_DIG != 113
  table.rows.push_back(against_bare_arithmetic<Quad>("quad"));
#endif
  for (const int count : {50, 100, 1000}) {
    const PrecisionScope scope(count);
    table.rows.push_back(against_bare_arithmetic<Mpfr>(fmt::format("{} digits", count)));
  }
  report.text(
      "## Quad and MPFR\n\nOne evaluation of the NLS field, against as many additions and "
      "multiplications in place. Some of the field's are by 2 or of zero, which are cheaper.\n\n" +
      table.markdown());
}

void round_off_over_ten_million_steps(Report& /*report*/, Targets& targets) {
  const std::array<std::pair<Scheme, double>, 2> cases{
      {{{.method = Method::gauss, .order = 16}, 0.02}, {{.order = 2}, 0.005}}};
  std::array<double, 2> exponents{};
  in_parallel(cases.size(), [&](std::size_t i) {
    const Problem<double> problem = nls<double>();
    const auto& [scheme, dt] = cases.at(i);
    std::vector<Point> curve = error_growth(*make_integrator(problem.system, scheme), problem,
                                            TimeGrid<double>::steps_of(10'000'000, dt), 12)
                                   .back();
    std::erase_if(curve, [](const Point& point) { return point.first < 3.99; });
    exponents.at(i) = fitted_slope(curve);
  });
  for (std::size_t i = 0; i < cases.size(); ++i) {
    targets.add(detail::describe(cases.at(i).first) +
                    ": error of Q on NLS from 1e4 to 1e7 steps, 12 orbits",
                "grows like n^" + fixed(exponents.at(i)), "n^0.6", exponents.at(i) <= 0.6);
  }
}

}  // namespace semiex::experiments
