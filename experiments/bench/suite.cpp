// Problems from files, with no step given, against the peers at the same error of the state.

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <limits>

#include "experiments/bench/benchmarks.hpp"
#include "experiments/bench/contenders.hpp"
#include "semiex/tasks.hpp"

namespace semiex::experiments {
namespace {

struct Entry {
  std::string path;
  double end;
};

/// A run to the end, which gives the last state.
using Solve = std::function<Vector<double>()>;
using Peer = Vector<double> (*)(const Problem<double>&, double tolerance, double end);

Vector<double> by_odeint(const Problem<double>& problem, double tolerance, double end) {
  namespace odeint = boost::numeric::odeint;
  using State = std::vector<double>;
  detail::Evaluator<double>& model = detail_evaluator(problem.system);
  State z(problem.initial.begin(), problem.initial.end());
  odeint::integrate_adaptive(
      odeint::make_controlled(tolerance, tolerance, odeint::runge_kutta_fehlberg78<State>()),
      [&model](const State& at, State& f, double t) { model.vector_field(t, at, f); }, z, 0.0, end,
      1e-3);
  return Vector<double>::Map(z.data(), std::ssize(z));
}

Vector<double> by_gsl(const Problem<double>& problem, double tolerance, double end) {
  System<double> own = problem.system;
  const auto field = [](double t, const double* z, double* f, void* data) -> int {
    const System<double>& system = *static_cast<System<double>*>(data);
    const auto size = static_cast<std::size_t>(system.size());
    detail_evaluator(system).vector_field(t, {z, size}, {f, size});
    return GSL_SUCCESS;
  };
  const gsl_odeiv2_system system{field, nullptr, static_cast<std::size_t>(own.size()), &own};
  Vector<double> z = problem.initial;
  double t = 0;
  require_success(
      gsl_odeiv2_driver_apply(prince_dormand(system, tolerance).get(), &t, end, z.data()));
  return z;
}

class Judge {
 public:
  Judge(const ProblemFile& file, double end) : problem_(file.problem<DoubleDouble>()), end_(end) {
    exact_ = integrate(problem_.system, problem_.initial, ChosenSteps{.end = end}).state;
  }

  [[nodiscard]] double of_state(const Vector<double>& z) const {
    return convert<double>((convert_all<DoubleDouble>(z) - exact_).norm() / exact_.norm());
  }
  [[nodiscard]] std::string errors(const Vector<double>& z) const {
    const DoubleDouble exact = problem_.system.energy(exact_, end_);
    const DoubleDouble energy = problem_.system.energy(convert_all<DoubleDouble>(z), end_);
    return error_text(of_state(z)) + "; " + error_text(DoubleDouble(energy / exact - 1));
  }

 private:
  Problem<DoubleDouble> problem_;
  DoubleDouble end_;
  Vector<DoubleDouble> exact_;
};

/// At the loosest tolerance that comes within ten times our error, or else within twice its best.
Solve matched(Peer peer, const Problem<double>& problem, double end, const Judge& judge,
              double ours) {
  std::vector<std::pair<double, double>> errors;
  double least = std::numeric_limits<double>::infinity();
  for (int halvings = 0; halvings < 24; ++halvings) {
    const double tolerance = std::ldexp(1e-9, -halvings);
    errors.emplace_back(tolerance, judge.of_state(peer(problem, tolerance, end)));
    least = std::min(least, errors.back().second);
  }
  const double tolerance = std::ranges::find_if(errors, [&](const auto& each) {
                             return each.second <= std::max(10 * ours, 2 * least);
                           })->first;
  return [=] { return peer(problem, tolerance, end); };
}

std::vector<Entry> entries() {
  const std::string own = SEMIEX_BENCH_PROBLEMS "/";
  const std::string examples = SEMIEX_EXAMPLES "/";
  // The chaotic ones end while their state still has digits.
  return {{examples + "double-pendulum", 30},
          {own + "spherical-pendulum", 1000},
          {examples + "driven-rotor", 100},
          {own + "toda-chain", 1000},
          {own + "morse-molecule", 1000},
          {own + "kerr-geodesic", 50000},
          {examples + "hard/eccentric-kepler", 628},
          {examples + "post-newtonian-binary", 100000},
          {own + "five-bodies", 2000},
          {examples + "charged-particle", 1000},
          {own + "henon-heiles", 2000}};
}

}  // namespace

void suite_against_peers(Report& report, Targets& targets) {
  Table table{{"problem", "T", "milliseconds", "errors of the state; of H", "Odeint over ours",
               "its errors", "GSL over ours", "its errors"}};
  std::array<double, 2> log_ratios{};
  double worst = std::numeric_limits<double>::infinity();
  for (const Entry& entry : entries()) {
    const ProblemFile file = ProblemFile::load(entry.path + ".toml");
    const Problem<double> problem = file.problem<double>();
    detail_evaluator(problem.system).prepare(detail::Use::points);
    const Judge judge(file, entry.end);
    const Solve own = [&] {
      return integrate(problem.system, problem.initial, ChosenSteps{.end = entry.end}).state;
    };
    const double error = judge.of_state(own());
    const std::array solves{own, matched(by_odeint, problem, entry.end, judge, error),
                            matched(by_gsl, problem, entry.end, judge, error)};
    const std::vector<double> seconds =
        best_seconds({{"ours", solves[0]}, {"Odeint", solves[1]}, {"GSL", solves[2]}});
    Row row{std::filesystem::path(entry.path).filename(), fmt::format("{}", entry.end),
            fmt::format("{:.3g}", 1000 * seconds[0]), judge.errors(own())};
    for (std::size_t peer = 0; peer < 2; ++peer) {
      const double ratio = seconds[peer + 1] / seconds[0];
      row.insert(row.end(), {fixed(ratio), judge.errors(solves.at(peer + 1)())});
      log_ratios.at(peer) += std::log(ratio);
      worst = std::min(worst, ratio);
    }
    table.rows.push_back(row);
  }
  const auto mean = [&, count = static_cast<double>(table.rows.size())](std::size_t peer) {
    return fixed(std::exp(log_ratios.at(peer) / count));
  };
  table.rows.push_back({"geometric mean", "", "", "", mean(0), "", mean(1), ""});
  report.text(
      "## With no step given\n\nWe choose our steps, to round-off. A peer gets the same native "
      "code, at the loosest tolerance that comes within ten times our error of the last state, or "
      "else within twice its own best. A ratio under 1 is a loss. Errors are relative, at the "
      "end.\n\n" +
      table.markdown());
  targets.add("problems from files, with no step given",
              fmt::format("{}× Odeint and {}× GSL in the mean, and {}× at worst", mean(0), mean(1),
                          fixed(worst)),
              "", true);
}

}  // namespace semiex::experiments
