#include "cli/program.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <optional>
#include <vector>

#include "cli/command_line.hpp"
#include "cli/commands.hpp"
#include "semiex/output/console.hpp"

namespace semiex::cli {
namespace {

constexpr std::array<OptionSyntax, 9> method_options{{
    {"method", "NAME",
     "semiexplicit (default with a dt), gauss, tao, pihajoki or midpoint-projection"},
    {"order", "N", "an even order (default 4 with a dt)"},
    {"composition", "NAME", "see 'semiex list' (default: the most efficient at that order)"},
    {"solver", "NAME",
     "simplified-newton (default), broyden, or newton for gauss on a stiff problem"},
    {"as_published", nullptr, "the conventions of the paper's tables instead of the tuned ones"},
    {"tol", "X", "the solver's absolute tolerance (default: iterate to round-off)"},
    {"accuracy", "X", "the relative error that a chosen step aims at (default: round-off)"},
    {"omega", "X", "Tao's coupling"},
    {"precision", "P", "double (default), long-double, double-double, quad, or a number of digits"},
}};

constexpr std::array<OptionSyntax, 4> time_options{{
    {"dt", "X", "the time step, or auto (default); any X may be a formula such as 2*pi/100"},
    {"t_start", "X", "the time of the initial state (default 0)"},
    {"t_end", "X", "end exactly here, shrinking dt if need be"},
    {"steps", "N", "take N steps of dt, which may be negative"},
}};

constexpr std::array<OptionSyntax, 10> run_options{{
    {"digits", "N", "run only: choose precision, order and steps for N correct final digits"},
    {"time_scale", "FORMULA",
     "dt/dtau, for steps that vary and stay symplectic; --dt is then dtau"},
    {"no_check", nullptr, "skip the estimate of the error"},
    {"interval", "X", "sample at multiples of this time"},
    {"at", "A,B,...", "sample at these times"},
    {"every", "K", "sample every K steps, and the first and last (default: about 1000 samples)"},
    {"out", "FILE", "the samples as CSV; '-' is standard output"},
    {"plot", "FILE", "the errors and the orbit as .png, .svg or .pdf"},
    {"checkpoint", "FILE", "save the run there, and continue from it if it exists"},
    {"checkpoint_seconds", "X", "the time between saves (default 60)"},
}};

constexpr std::array<OptionSyntax, 5> event_options{{
    {"section", "FORMULA", "sample only where this passes zero"},
    {"direction", "WAY", "of the section: up (default), down or both, as time increases"},
    {"period", "X", "sample where the section passes any multiple of X"},
    {"stop", "FORMULA", "end at the first zero of this"},
    {"axes", "X,Y", "two formulas for the plot of the orbit or the section"},
}};

constexpr std::array<OptionSyntax, 1> chaos_options{{
    {"exponents", "K", "only the K largest Lyapunov exponents (default: all)"},
}};

constexpr std::array<OptionSyntax, 5> ensemble_options{{
    {"vary", "NAME=FIRST:LAST:COUNT",
     "a parameter or an initial value to vary; several make a grid", true},
    {"starts", "FILE", "a CSV with a row for each member, headed by parameters or variables"},
    {"threads", "N", "default: one for each core"},
    {"chaos", nullptr, "measure Lyapunov exponents, MEGNO and SALI too"},
    {"indicator", "NAME", "the column to plot (default: the sections, or megno)"},
}};

constexpr OptionSyntax json_option{"json", nullptr, "print JSON instead of text"};

constexpr OptionSyntax set_option{
    "set", "NAME=VALUE", "a new value for a parameter or an initial value; repeatable", true};

constexpr const char* examples = R"(Examples:
  semiex run my-problem.toml --t-end 100 --plot orbit.png
  semiex run my-problem.toml --t-end 100 --digits 30
  semiex run nls --method gauss --order 16 --dt 0.04 --out nls.csv
  semiex run vortices-4 --precision 100 --steps 20 --json
  semiex run my-problem.toml --t-end 1e4 --section x --plot section.png
  semiex chaos my-problem.toml --t-end 1e4
  semiex ensemble my-problem.toml --vary x=0:1:50 --vary a=1:2:50 --chaos --plot map.png
  semiex invariants my-problem.toml
  semiex verify vortices-4 --method tao

Exit status: 0 success, 1 a check failed, 2 bad input or output, 3 the integration failed.)";

/// With --json, --set and the options of time, as each has.
template <std::size_t... Counts>
CommandSyntax on_a_problem(const char* name, const char* help,
                           const std::array<OptionSyntax, Counts>&... groups) {
  std::vector<OptionSyntax> options{json_option, set_option};
  options.insert(options.end(), time_options.begin(), time_options.end());
  (options.insert(options.end(), groups.begin(), groups.end()), ...);
  return {name, help, OperandSyntax{"PROBLEM", "a TOML file, or a built-in from 'semiex list'"},
          options};
}

int dispatch(const std::string& name, const detail::CrewMaker& make_crew, int argc,
             const char* const* argv) {
  const ProgramSyntax syntax{
      {name, "Symplectic integration of any Hamiltonian, in any precision."},
      examples,
      {on_a_problem("run", "integrate a problem", method_options, run_options, event_options),
       on_a_problem("chaos", "measure Lyapunov exponents, MEGNO and SALI", method_options,
                    run_options, event_options, chaos_options),
       on_a_problem("ensemble", "run many orbits at once", ensemble_options, method_options,
                    run_options, event_options, chaos_options),
       on_a_problem("invariants", "find a problem's linear and quadratic invariants"),
       on_a_problem("verify", "check what a method preserves on a problem", method_options),
       {"list", "show the built-in problems, methods and compositions"}}};
  std::optional<Arguments> given = parse_command_line(syntax, argc, argv);
  if (!given) {
    return detail::exit_status::success;
  }
  if (given->command == "list") {
    return print_list();
  }
  const ProblemFile file = ProblemFile::load(given->operands.front(), given->repeated["set"]);
  if (given->command == "invariants") {
    return find_and_print(file, given->options);
  }
  if (given->command == "ensemble") {
    if (given->repeated.contains("vary")) {
      given->options["vary"] = fmt::format("{}", fmt::join(given->repeated["vary"], ", "));
    }
    return run_ensemble_and_print(make_crew, file, given->options);
  }
  if (given->command == "verify") {
    return verify_and_print(file, given->options);
  }
  return run_and_print(given->command == "run" ? run : chaos, file, given->options);
}

}  // namespace

int run_program(const std::string& name, const detail::CrewMaker& make_crew, int argc,
                const char* const* argv) {
  return detail::run_command(name, [&] { return dispatch(name, make_crew, argc, argv); });
}

}  // namespace semiex::cli
