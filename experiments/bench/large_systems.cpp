// The cost against the number of degrees of freedom.

#include <benchmark/benchmark.h>
#include <malloc.h>

#include "experiments/bench/benchmarks.hpp"
#include "experiments/bench/contenders.hpp"
#include "semiex/tasks.hpp"

namespace semiex::experiments {
namespace {

/// On a jittered grid, so that no two are close.
Problem<double> vortex_field(Index n) {
  detail::Random random(6);
  Vector<double> x = random.vector<double>(n);
  Vector<double> y = random.vector<double>(n);
  const auto side = static_cast<Index>(std::ceil(std::sqrt(static_cast<double>(n))));
  for (Index i = 0; i < n; ++i) {
    const Index row = i / side;
    x[i] += 5 * static_cast<double>(i % side);
    y[i] += 5 * static_cast<double>(row);
  }
  return vortices<double>(random.vector<double>(n), x, y);
}

Problem<double> random_chain(Index d) {
  return nls<double>(detail::Random(6).vector<double>(2 * d));
}

Panel step_costs(const std::string& title, Problem<double> (*make)(Index), Index usual, double dt) {
  Panel panel{title, {"degrees of freedom"}, {"seconds for one step", true}};
  for (const Scheme& scheme :
       {Scheme{.method = Method::gauss, .order = 16}, Scheme{.order = 8}, Scheme{.order = 4}}) {
    const std::array sizes{usual, 2 * usual, 4 * usual, 7 * usual, 10 * usual};
    std::vector<Timed> work;
    work.reserve(sizes.size());
    for (const Index d : sizes) {
      work.push_back(timed(ours(make(d), scheme, dt, sample_count * dt), 2 * d));
    }
    const std::vector<double> seconds = best_seconds(work, 3);
    panel.series.push_back({fmt::format("{} {}", label(scheme.method), scheme.order),
                            {},
                            Style::line_and_marks,
                            static_cast<int>(panel.series.size())});
    for (std::size_t i = 0; i < sizes.size(); ++i) {
      panel.series.back().points.emplace_back(sizes.at(i), std::log10(seconds[i] / sample_count));
    }
  }
  return panel;
}

/// The heap that a problem and a started integrator hold.
double bytes_for(Index n) {
  const auto in_use = [] {
    return static_cast<double>(::mallinfo2().uordblks + ::mallinfo2().hblkhd);
  };
  const double before = in_use();
  const Problem<double> problem = vortex_field(n);
  const auto integrator = make_integrator(problem.system, {.solver = Solver::broyden});
  integrator->start(problem.initial, 0.01);
  integrator->step(0);
  return in_use() - before;
}

/// The NLS chain as a problem file.
std::string chain_file(Index sites) {
  return fmt::format(R"toml(coordinates = ["q[1..N]"]
momenta = ["p[1..N]"]
hamiltonian = "sum((q[i]^2 + p[i]^2)^2/4 - if(i > 1, u[i-1]*u[i] + v[i-1]*v[i], 0), i = 1..N)"
parameters = {{N = {}}}
definitions = {{"u[i]" = "q[i]^2 - p[i]^2", "v[i]" = "2*q[i]*p[i]"}}
initial = {{q = 0, p = 0}})toml",
                     sites);
}

}  // namespace

void long_formulas(Report& report, Targets& targets) {
  Table table{{"sites", "method", "seconds to read and compile", "a step over the built-in's"}};
  double worst = 0;
  for (const Index sites : {1000, 10'000}) {
    const Problem<double> builtin = random_chain(sites);
    const std::string text = chain_file(sites);
    for (const Scheme& scheme : {Scheme{}, Scheme{.method = Method::gauss, .order = 16}}) {
      std::optional<Contender<double>> formula;
      const double ready =
          best_seconds({{"ready",
                         [&] {
                           const Problem<double> read{
                               ProblemFile::parse(text).problem<double>().system, builtin.initial};
                           formula = ours(read, scheme, 0.01, sample_count * 0.01);
                         }}})
              .front();
      // NOLINTNEXTLINE(bugprone-unchecked-optional-access): the timing has set it.
      const Contender<double>& from_formula = formula.value();
      const std::vector<double> seconds =
          best_seconds({timed(ours(builtin, scheme, 0.01, sample_count * 0.01), 2 * sites),
                        timed(from_formula, 2 * sites)},
                       3);
      worst = std::max(worst, seconds[1] / seconds[0]);
      table.rows.push_back({std::to_string(sites), detail::describe(scheme), fixed(ready),
                            fixed(seconds[1] / seconds[0])});
    }
  }
  report.text("## Long formulas\n\nThe NLS chain, as a sum in a file.\n\n" + table.markdown());
  targets.add("a chain of 1000 or 10000 sites from a file, at worst",
              fixed(worst) + "× the built-in's time", "2×", worst <= 2);
}

void cost_against_size(Report& report, Targets& /*targets*/) {
  report.text("## Size");
  report.figure("size",
                "One step, solved to round-off in double. The steps are equally long, so "
                "Gauss–Legendre is also the most accurate.",
                {{step_costs("NLS, dt = 0.01", random_chain, 5, 0.01),
                  step_costs("vortices, dt = 0.5", vortex_field, 10, 0.5)},
                 2,
                 2.6});
}

void many_vortices(Report& /*report*/, Targets& targets) {
  constexpr Index n = 1000;
  const Problem<double> problem = vortex_field(n);
  const Vector<double> strengths = detail::Random(6).vector<double>(n);
  Vector<double> f(2 * n);
  const std::vector<double> seconds = best_seconds(
      {{"1000 vortices",
        [&] {
          detail_evaluator(problem.system)
              .vector_field(0, detail::view(problem.initial), detail::writable(f));
        }},
       {"a scalar loop over pairs", [&] {
          // One division for each pair, which is the best that a scalar loop can do.
          detail::sum_over_pairs<double, double>(detail::view(problem.initial),
                                                 detail::view(strengths), detail::writable(f));
          benchmark::DoNotOptimize(f.data());
        }}});
  targets.add("1000 vortices, one evaluation on all cores",
              fixed(seconds[1] / seconds[0], 1) + "× a scalar loop over pairs", "3×",
              seconds[1] >= 3 * seconds[0]);
  const double growth = std::log(bytes_for(4 * n) / bytes_for(n)) / std::log(4.0);
  targets.add("memory from 1000 to 4000 vortices", "grows like N^" + fixed(growth), "N^1",
              growth < 1.05);
}

}  // namespace semiex::experiments
