#include "semiex/problem/problem_file.hpp"

#include <utility>

#include "semiex/problem/toml_document.hpp"

namespace semiex {

ProblemFile::ProblemFile(detail::ProblemSource source)
    : source_(std::make_shared<const detail::ProblemSource>(std::move(source))) {}

ProblemFile ProblemFile::load(const std::string& name, const Assignments& assignments) {
  return ProblemFile(detail::load_problem(name, assignments));
}

ProblemFile ProblemFile::parse(std::string_view contents, const std::string& name,
                               const Assignments& assignments) {
  return ProblemFile(detail::read_problem(detail::parse_toml(name, contents), assignments));
}

}  // namespace semiex
