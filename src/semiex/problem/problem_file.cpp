#include "semiex/problem/problem_file.hpp"

#include <utility>

#include "semiex/problem/toml_document.hpp"

namespace semiex {

ProblemFile::ProblemFile(detail::ProblemSource source)
    : source_(std::make_shared<const detail::ProblemSource>(std::move(source))) {}

ProblemFile ProblemFile::load(const std::string& name) {
  return ProblemFile(detail::load_problem(name));
}

ProblemFile ProblemFile::parse(std::string_view contents, const std::string& name) {
  return ProblemFile(detail::read_problem(detail::parse_toml(name, contents)));
}

}  // namespace semiex
