#include <algorithm>
#include <span>
#include <vector>

#include "cli/commands.hpp"
#include "semiex/problem/compare_spec.hpp"
#include "semiex/problem/option_table.hpp"

namespace semiex::cli {
namespace {

using detail::Command;
using detail::OptionRecord;

std::vector<OptionSyntax> options_of(Command command, std::vector<OptionSyntax> options = {}) {
  for (const OptionRecord& option : detail::option_table) {
    if (option.is_for(command)) {
      options.push_back(
          {option.key, option.value, option.help, option.count == OptionRecord::Count::repeatable});
    }
  }
  return options;
}

constexpr OperandSyntax problem_operand{"PROBLEM", "a TOML file, or a built-in from 'semiex list'"};
constexpr OptionSyntax set_option{
    "set", "NAME=VALUE", "a new value for a parameter or an initial value; repeatable", true};

CommandSyntax on_a_problem(Command command, const char* name, const char* help) {
  return {name, help, problem_operand, options_of(command, {set_option})};
}

/// For one that lists its own options, and draws a plot.
CommandSyntax on_a_problem(std::span<const detail::ListedOption> own, const char* name,
                           const char* help) {
  std::vector<detail::ListedOption> listed(own.begin(), own.end());
  std::ranges::for_each(detail::style_keys,
                        [&listed](const char* key) { listed.push_back({key}); });
  std::vector<OptionSyntax> options{set_option};
  for (const auto& [key, value, its_help] : listed) {
    const OptionRecord& usual = *detail::find_option(key);
    options.push_back(
        {key, value != nullptr ? value : usual.value, its_help != nullptr ? its_help : usual.help});
  }
  return {name, help, problem_operand, options};
}

}  // namespace

const std::vector<CommandSyntax>& command_syntax() {
  static const std::vector<CommandSyntax> all{
      on_a_problem(Command::run, "run", "integrate a problem"),
      on_a_problem(Command::chaos, "chaos", "measure Lyapunov exponents, MEGNO, SALI and FLI"),
      on_a_problem(Command::ensemble, "ensemble", "run many orbits at once"),
      on_a_problem(Command::invariants, "invariants",
                   "find a problem's linear and quadratic invariants"),
      on_a_problem(Command::verify, "verify", "check what a method preserves on a problem"),
      {"method", "judge a method for every Hamiltonian: its order, and what it keeps",
       OperandSyntax{"METHOD", "a TOML file, or a built-in from 'semiex list'"},
       options_of(Command::method)},
      on_a_problem(detail::compare_options, "compare",
                   "measure the order, the errors and the work of several methods"),
      on_a_problem(detail::periodic_options, "periodic",
                   "correct a guess to a periodic orbit, and follow its family"),
      {"list",
       "show the built-in problems, methods and compositions",
       {},
       {{"json", nullptr, detail::find_option("json")->help}}}};
  return all;
}

}  // namespace semiex::cli
