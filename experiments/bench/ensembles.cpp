// Many orbits at once, and formulas with indices.

#include <cmath>
#include <string>

#include "experiments/bench/benchmarks.hpp"
#include "experiments/bench/timing.hpp"
#include "experiments/common.hpp"
#include "semiex/tasks.hpp"

namespace semiex::experiments {
namespace {

/// Enough that compiling the formula, which one core does, weighs little.
constexpr int timed_members = 128;

std::string example_file(const std::string& name) { return SEMIEX_EXAMPLES "/" + name + ".toml"; }

Options with_more(Options options, const Options& more) {
  options.insert(more.begin(), more.end());
  return options;
}

double largest_error_of_h(const ProblemFile& file, const Options& options) {
  double largest = 0;
  ensemble(file, options, {.member = [&](const Member& member) {
             largest = std::max(largest, member.max_errors.front().as<double>());
           }});
  return largest;
}

}  // namespace

void many_orbits(Report& report, Targets& targets) {
  Table table{{"problem", "method", "error of H", "ms for an orbit alone", "in an ensemble",
               "on two cores"}};
  double worst_share = 0;
  double worst_gain = 2;
  for (const auto& [name, vary, dt] : {std::tuple{"henon-heiles", "y0=-0.3:0.5:", "0.05"},
                                       {"double-pendulum", "theta=-1.1:-1:", "0.01"},
                                       {"post-newtonian-binary", "x=40:41:", "5"}}) {
    const ProblemFile file = ProblemFile::load(example_file(name));
    const std::string end = fmt::format("50000*{}", dt);
    for (const bool in_packs : {true, false}) {
      const Options alone =
          with_more({{"t_end", end}, {"no_check", "true"}},
                    in_packs ? Options{{"dt", dt}, {"method", "semiexplicit"}, {"order", "4"}}
                             : Options{{"dt", "auto"}});
      const Options many = with_more(alone, {{"vary", vary + std::to_string(timed_members)}});
      const std::vector<double> seconds = best_seconds(
          {{"alone", [&] { run(file, alone); }},
           {"one core", [&] { ensemble(file, with_more(many, {{"threads", "1"}})); }},
           {"two cores", [&] { ensemble(file, with_more(many, {{"threads", "2"}})); }}},
          2);
      table.rows.push_back({name, in_packs ? "semiexplicit, order 4" : "gauss, chosen steps",
                            error_text(largest_error_of_h(file, many)), fixed(1000 * seconds[0], 1),
                            fixed(1000 * seconds[1] / timed_members, 1),
                            fixed(1000 * seconds[2] / timed_members, 1)});
      if (in_packs) {
        worst_share = std::max(worst_share, seconds[1] / timed_members / seconds[0]);
        worst_gain = std::min(worst_gain, seconds[1] / seconds[2]);
      }
    }
  }
  report.text(
      fmt::format("## Ensembles\n\n{} members, over the time of 50,000 semiexplicit steps.\n\n{}",
                  timed_members, table.markdown()));
  targets.add("a semiexplicit orbit in an ensemble, at worst", fixed(worst_share) + " of one alone",
              "0.25 with AVX-512", worst_share <= 0.25);
  targets.add("such an ensemble on two cores, at worst", fixed(worst_gain) + "× one core", "1.8×",
              worst_gain >= 1.8);
}

void indexed_formulas(Report& report, Targets& targets) {
  Table table{{"file", "N", "seconds to read, compile and take a step"}};
  for (const auto& [name, count, allowed] : {std::tuple{"fput-chain", 1000, 5.0},
                                             {"fput-chain", 10'000, 50.0},
                                             {"n-bodies", 100, 10.0}}) {
    const auto get_ready = [path = example_file(name), size = fmt::format("N={}", count)] {
      run(ProblemFile::load(path, {size}), {{"t_end", "1e-3"}, {"no_check", "true"}});
    };
    const double seconds = best_seconds({{name, get_ready}}, 1).front();
    table.rows.push_back({name, std::to_string(count), fixed(seconds)});
    targets.add(fmt::format("{} with N = {} is ready", name, count), "in " + fixed(seconds) + " s",
                fixed(allowed, 0) + " s", seconds <= allowed);
  }
  report.text("## Formulas with indices\n\n" + table.markdown());
}

}  // namespace semiex::experiments
