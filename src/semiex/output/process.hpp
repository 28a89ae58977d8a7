#pragma once

#include <cstdio>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace semiex::detail {

struct ProcessResult {
  int status;  ///< The exit status, or 128 plus the signal that ended it.
  std::string output;
  std::string errors;
  int signal = 0;  ///< That ended it, if one did.
};

/// Runs a program from the PATH, with no shell in between, and waits for it. `write_input` gets its
/// standard input as a file to fill and close. Gives nothing if the program cannot be started.
std::optional<ProcessResult> run_process(std::vector<std::string> command,
                                         const std::function<void(std::FILE*)>& write_input = {});

}  // namespace semiex::detail
