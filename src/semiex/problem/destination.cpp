#include "semiex/problem/destination.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "semiex/problem/settings.hpp"

namespace semiex::detail {

bool wants_json(const ProblemSource& problem, const Options& command_line) {
  if (command_line.contains("json")) {
    return truth_of(Snippet::of("--json", command_line.at("json")));
  }
  return problem.settings.contains("json") && truth_of(problem.settings.at("json"));
}

std::optional<std::string> output_path(const ProblemSource& problem, const Options& command_line,
                                       const std::string& key) {
  if (command_line.contains(key)) {
    return command_line.at(key);
  }
  if (!problem.settings.contains(key)) {
    return std::nullopt;
  }
  // Running someone else's problem must not overwrite whatever file it names.
  const Snippet& text = problem.settings.at(key);
  std::filesystem::path path = text.utf8() == "-" ? "-" : text.verbatim;
  if (path.has_parent_path() || (key == "out" && path.extension() != ".csv" && path != "-")) {
    text.fail(
        fmt::format("a problem file can name only a {} in the current folder; use --{} for "
                    "any other path",
                    key == "out" ? ".csv file" : "plot", key));
  }
  return path;
}

}  // namespace semiex::detail
