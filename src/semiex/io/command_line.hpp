#pragma once

namespace CLI {  // NOLINT(readability-identifier-naming): CLI11's.
class App;
}

namespace semiex::detail {

/// Adds --version, and parses. False if --help or --version was asked for, and has been printed.
/// Throws InputError, with the nearest known word for an unknown one.
bool parse_command_line(CLI::App& app, int argc, const char* const* argv);

}  // namespace semiex::detail
