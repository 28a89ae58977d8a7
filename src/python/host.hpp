#pragma once

// The commands, for a program that must outlive them. Nothing here prints, exits or touches a
// signal. Only the standard library shows, so that the module is quick to compile and has no copy
// of Boost's precision.

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "cli/command_line.hpp"
#include "semiex/output/heading.hpp"
#include "semiex/problem/options.hpp"

namespace semiex {
class MethodFile;
class ProblemFile;
}  // namespace semiex

namespace semiex::host {

/// What the command ends with exit status 2.
struct Refusal : std::runtime_error {
  Refusal(const std::exception& cause, bool of_output)
      : std::runtime_error(cause.what()), is_of_output(of_output) {}

  bool is_of_output;
};

/// Called about twenty times a second during long work, with the fraction that is done if that is
/// known. What it throws ends the work, and is thrown again once the files are whole.
using Attend = std::function<void(std::optional<double>)>;

struct Problem {
  std::shared_ptr<const ProblemFile> file;
  std::string name;
  std::optional<std::string> text;  ///< None for a built-in.
  std::vector<std::string> variables;
};

struct Method {
  std::shared_ptr<const MethodFile> file;
  std::string name;
  std::string path;  ///< Or what stands for its text in messages.
  std::string text;
};

/// From the text; if there is none, the name is that of a file or a built-in.
Problem read_problem(const std::string& name, const std::optional<std::string>& text,
                     const Attend& attend);
Method read_method(const std::string& name, const std::optional<std::string>& text,
                   const Attend& attend);

struct Request {
  std::string command;
  std::variant<const Problem*, std::string> operand;  ///< A problem, or the name of a method.
  Options options;
  Assignments assignments;
  std::map<std::string, Method> methods;  ///< By what the options call them.
  std::optional<StartTable> starts;
};

struct Column {
  explicit Column(detail::ColumnHead its_head) : head(std::move(its_head)) {}

  detail::ColumnHead head;
  /// A column of numbers that double holds has only `values`, and any other only `cells`.
  std::optional<std::vector<double>> values{};
  std::vector<std::string> cells{};
};

/// An IntegrationError.
struct Failure {
  std::string message;
  std::int64_t step;
  std::string t;
  std::vector<std::pair<std::string, std::string>> state;  ///< With the name of each variable.
};

struct Outcome {
  std::string json{};  ///< With its numbers marked.
  std::string text{};
  std::vector<std::string> notes{};
  std::vector<std::string> warnings{};
  std::vector<Column> columns{};
  int digits = 0;  ///< Of the results, if double has too few; else zero.

  std::optional<Failure> failure{};  ///< There is then no summary.
};

/// Each with the options that have a meaning here.
std::vector<cli::CommandSyntax> commands();
const char* version();

Outcome perform(const Request& request, const Attend& attend);

}  // namespace semiex::host
