#pragma once

// The command lines of our programs. CLI11 is slow to compile, so one file alone includes it.

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "semiex/problem/options.hpp"

namespace semiex::cli {

struct OptionSyntax {
  const char* key;    ///< "t_end" is --t-end.
  const char* value;  ///< What the help calls it; null for a flag.
  const char* help;
  bool is_repeatable = false;
};

/// The arguments that are not options.
struct OperandSyntax {
  const char* name;
  const char* help;
  bool is_list = false;  ///< Any number of them, instead of exactly one.
};

struct CommandSyntax {
  std::string name;
  std::string help;
  std::optional<OperandSyntax> operand{};
  std::vector<OptionSyntax> options{};
};

struct ProgramSyntax {
  CommandSyntax own;
  std::string footer;
  std::vector<CommandSyntax> commands{};  ///< If there are any, one must be given.
};

struct Arguments {
  std::string command;
  std::vector<std::string> operands;
  Options options;  ///< A flag is "true" or "false".
  std::map<std::string, std::vector<std::string>> repeated;
};

/// Gives nothing if --help or --version was asked for, and has been printed. Throws InputError,
/// with the nearest known word for an unknown one.
std::optional<Arguments> parse_command_line(const ProgramSyntax& syntax, int argc,
                                            const char* const* argv);

}  // namespace semiex::cli
