// This build's command against that of release 1.0, each at its best setting within the error.

#include <algorithm>
#include <chrono>
#include <limits>
#include <nlohmann/json.hpp>
#include <optional>

#include "experiments/bench/benchmarks.hpp"
#include "experiments/common.hpp"
#include "semiex/output/process.hpp"

namespace semiex::experiments {
namespace {

struct Race {
  std::string name;
  std::string problem;
  std::string t_end;
  std::string precision;
  int log_error;  // Of H, at most, with the factor below.
  int wanted;
  std::vector<int> orders;
  int fewest_steps;
  int error_factor = 1;
};

struct Setting {
  int order;
  int steps;
};

struct Finish {
  Setting setting;
  double seconds;
  double whole_seconds;  // Of the command.
  double log_error;
  nlohmann::json state;
};

/// Nothing if the run fails, as with too long a step.
std::optional<Finish> run_command(const std::string& program, const Race& race,
                                  std::vector<std::string> options) {
  options.insert(options.begin(), {program, "run", race.problem, "--t-end", race.t_end, "--json"});
  if (program == SEMIEX_COMMAND) {
    options.emplace_back("--no-check");
  }
  const auto began = std::chrono::steady_clock::now();
  const std::optional<detail::ProcessResult> result = detail::run_process(options);
  const std::chrono::duration<double> whole = std::chrono::steady_clock::now() - began;
  if (!result || result->status != 0) {
    return std::nullopt;
  }
  const auto json = nlohmann::json::parse(result->output);
  const PrecisionScope scope(20);
  return Finish{{},
                json["seconds"],
                whole.count(),
                log10_of(Mpfr(json["max_error"]["H"].get<std::string>())),
                json["state"]};
}

std::optional<Finish> within_error(const std::string& program, const Race& race,
                                   const std::string& precision, const Setting& setting) {
  std::optional<Finish> finish =
      run_command(program, race,
                  {"--method", "gauss", "--order", std::to_string(setting.order), "--precision",
                   precision, "--dt", fmt::format("{}/{}", race.t_end, setting.steps)});
  if (!finish || finish->log_error > race.log_error + std::log10(race.error_factor)) {
    return std::nullopt;
  }
  finish->setting = setting;
  return finish;
}

/// For each order, the longest steps that keep within the error. Both programs solve the same
/// equations, so the quicker one finds them for both.
std::vector<Setting> settings_for(const Race& race) {
  std::vector<Setting> settings;
  const int each = race.precision == "double" ? 4 : 1;  // There, round-off decides too.
  for (const int order : race.orders) {
    int found = 0;
    for (int steps = race.fewest_steps; found < each && steps < 100 * race.fewest_steps;
         steps += (steps + 7) / 8) {
      if (within_error(SEMIEX_COMMAND, race, race.precision, {order, steps})) {
        settings.push_back({order, steps});
        ++found;
      }
    }
  }
  return settings;
}

Finish fastest(const std::string& program, const Race& race, const std::string& precision,
               const std::vector<Setting>& settings) {
  std::optional<Finish> best;
  for (const Setting& setting : settings) {
    // Noise only adds time, and averages out in a long run.
    for (double spent = 0; spent < 1;) {
      const std::optional<Finish> finish = within_error(program, race, precision, setting);
      if (!finish) {
        break;
      }
      spent += std::max(finish->whole_seconds, 0.2);
      best = best && best->seconds < finish->seconds ? best : finish;
    }
  }
  if (!best) {
    throw std::runtime_error(program + " did not reach the error on " + race.name);
  }
  return *best;
}

nlohmann::json exact_state(const Race& race, int digits) {
  const std::optional<Finish> finish = run_command(
      SEMIEX_COMMAND, race,
      {"--dt", "auto", "--precision", digits < 31 ? "double-double" : std::to_string(digits)});
  if (!finish) {
    throw std::runtime_error("the reference for " + race.name + " failed");
  }
  return finish->state;
}

/// The largest difference of a variable over the largest variable.
std::string state_error(const nlohmann::json& state, const nlohmann::json& exact, int digits) {
  const PrecisionScope scope(digits);
  Mpfr error = 0;
  Mpfr size = 0;
  for (const auto& [name, text] : exact.items()) {
    const Mpfr value(text.get<std::string>());
    error = std::max<Mpfr>(error, abs(Mpfr(state[name].get<std::string>()) - value));
    size = std::max<Mpfr>(size, abs(value));
  }
  return 10 * error > size ? "all: chaos" : error_text(Mpfr(error / size));
}

std::vector<Race> races() {
  const std::string own = SEMIEX_BENCH_PROBLEMS;
  return {
      {"NLS in quad", "nls", "4", "quad", -31, 7, {24, 32, 48}, 40},
      {"NLS in double-double, against quad", "nls", "4", "double-double", -29, 60, {32, 48}, 40},
      {"NLS at 100 digits", "nls", "4", "100", -98, 10, {64, 96, 128}, 40},
      {"NLS at 300 digits", "nls", "0.1", "300", -290, 10, {160, 260}, 2},
      {"double pendulum",
       SEMIEX_EXAMPLES "/double-pendulum.toml",
       "2000",
       "double",
       -13,
       6,
       {12, 16, 32},
       10000,
       2},
      {"Toda chain", own + "/toda-chain.toml", "10000", "double", -13, 6, {12, 16, 32}, 5000},
      {"Morse molecule",
       own + "/morse-molecule.toml",
       "10000",
       "double",
       -13,
       6,
       {12, 16, 32},
       5000}};
}

}  // namespace

void against_release(Report& report, Targets& targets) {
  report.text("## Against release 1.0");
  if (!std::filesystem::exists(SEMIEX_RELEASE_COMMAND)) {
    report.text("Not measured: release 1.0 is built from the git history, which this copy lacks.");
    return;
  }
  Table table{{"work", "release", "order", "steps", "seconds in steps", "of the whole command",
               "error of H", "of the state"}};
  for (const Race& race : races()) {
    const std::vector<Setting> settings = settings_for(race);
    const std::string old_precision = race.precision == "double-double" ? "quad" : race.precision;
    const Finish old = fastest(SEMIEX_RELEASE_COMMAND, race, old_precision, settings);
    const Finish now = fastest(SEMIEX_COMMAND, race, race.precision, settings);
    const int digits = 16 - race.log_error;
    const nlohmann::json exact = exact_state(race, digits);
    const std::string work = fmt::format("{}, T = {}, error at most {}e{}", race.name, race.t_end,
                                         race.error_factor, race.log_error);
    for (const Finish* const finish : {&old, &now}) {
      table.rows.push_back(
          {finish == &old ? work : "", finish == &old ? "1.0" : "this",
           std::to_string(finish->setting.order), std::to_string(finish->setting.steps),
           fmt::format("{:.3g}", finish->seconds), fmt::format("{:.3g}", finish->whole_seconds),
           power_text(finish->log_error), state_error(finish->state, exact, digits)});
    }
    targets.add(work, fixed(old.seconds / now.seconds, 1) + "× release 1.0",
                fmt::format("{}×", race.wanted), old.seconds >= race.wanted * now.seconds);
  }
  report.text(
      "Gauss–Legendre in fixed steps, with no check of the error. The ratios are of the seconds in "
      "steps; the whole command also starts up, makes the tableau and compiles the formula. The "
      "state is compared with a run of chosen steps in more digits.\n\n" +
      table.markdown());
}

}  // namespace semiex::experiments
