#include <CLI/CLI.hpp>
#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "cli/commands.hpp"
#include "semiex/io/command_line.hpp"
#include "semiex/io/console.hpp"

namespace semiex::cli {
namespace {

struct OptionHelp {
  const char* key;
  const char* value;  // Null for a flag.
  const char* help;
};

constexpr std::array<OptionHelp, 8> method_options{{
    {"method", "NAME", "semiexplicit (default), gauss, tao, pihajoki or midpoint-projection"},
    {"order", "N", "an even order (default 4)"},
    {"composition", "NAME", "see 'semiex list' (default: the most efficient at that order)"},
    {"solver", "NAME", "simplified-newton (default) or broyden"},
    {"as_published", nullptr, "the conventions of the paper's tables instead of the tuned ones"},
    {"tol", "X", "the solver's absolute tolerance (default: iterate to round-off)"},
    {"omega", "X", "Tao's coupling"},
    {"precision", "P", "double (default), long-double, quad, or a number of digits"},
}};

constexpr std::array<OptionHelp, 4> time_options{{
    {"dt", "X", "the time step; like every X, a number or a formula such as 2*pi/100"},
    {"t_start", "X", "the time of the initial state (default 0)"},
    {"t_end", "X", "end exactly here, shrinking dt if need be"},
    {"steps", "N", "take N steps of dt, which may be negative"},
}};

constexpr std::array<OptionHelp, 3> sampling_options{{
    {"every", "K", "sample every K steps, and the first and last (default: about 1000 samples)"},
    {"out", "FILE", "the samples as CSV; '-' is standard output"},
    {"plot", "FILE", "the errors and the orbit as .png, .svg or .pdf"},
}};

constexpr OptionHelp json_option{"json", nullptr, "print JSON instead of text"};

constexpr const char* examples = R"(Examples:
  semiex run test-case --plot errors.png
  semiex run nls --method gauss --order 16 --dt 0.04 --out nls.csv
  semiex run vortices-4 --precision 100 --steps 20 --json
  semiex invariants my-problem.toml
  semiex verify vortices-4 --method tao

Exit status: 0 success, 1 a check failed, 2 bad input or output, 3 the integration failed.)";

void declare(CLI::App& command, const OptionHelp& option, Options& given) {
  const std::string key = option.key;
  if (option.value == nullptr) {
    command.add_flag_function(
        option_name(key),
        [&given, key](std::int64_t on) { given[key] = on > 0 ? "true" : "false"; }, option.help);
    return;
  }
  command
      .add_option_function<std::string>(
          option_name(key), [&given, key](const std::string& value) { given[key] = value; },
          option.help)
      ->type_name(option.value)
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
}

int dispatch(int argc, const char* const* argv) {
  CLI::App app("Symplectic integration of any Hamiltonian, in any precision.", "semiex");
  app.footer(examples);
  app.require_subcommand(0, 1);

  std::string problem;
  Options given;
  const auto add_command = [&](const std::string& name, const std::string& help) {
    CLI::App* const command = app.add_subcommand(name, help);
    command->add_option("PROBLEM", problem, "a TOML file, or a built-in from 'semiex list'")
        ->required();
    declare(*command, json_option, given);
    return command;
  };
  CLI::App* const run_command = add_command("run", "integrate a problem");
  CLI::App* const invariants_command =
      add_command("invariants", "find a problem's linear and quadratic invariants");
  CLI::App* const verify_command =
      add_command("verify", "check what a method preserves on a problem");
  const CLI::App* const list_command =
      app.add_subcommand("list", "show the built-in problems, methods and compositions");
  for (const OptionHelp& option : time_options) {
    for (CLI::App* const command : {run_command, invariants_command, verify_command}) {
      declare(*command, option, given);
    }
  }
  for (const OptionHelp& option : method_options) {
    declare(*run_command, option, given);
    declare(*verify_command, option, given);
  }
  for (const OptionHelp& option : sampling_options) {
    declare(*run_command, option, given);
  }

  if (!detail::parse_command_line(app, argc, argv)) {
    return detail::exit_status::success;
  }
  if (app.get_subcommands().empty()) {
    throw InputError("a command is needed\n\n" + app.help());
  }
  if (list_command->parsed()) {
    return list();
  }
  detail::ProblemSource source = detail::load_problem(problem);
  const Settings settings(source, given);
  if (invariants_command->parsed()) {
    return invariants(source, settings);
  }
  return run_command->parsed() ? run(source, settings) : verify(source, settings);
}

}  // namespace
}  // namespace semiex::cli

int main(int argc, char** argv) {
  return semiex::detail::run_command("semiex", [&] { return semiex::cli::dispatch(argc, argv); });
}
