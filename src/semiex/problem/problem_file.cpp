#include "semiex/problem/problem_file.hpp"

#include <utility>

#include "semiex/problem/toml_document.hpp"
#include "semiex/problem/variants.hpp"

namespace semiex {

ProblemFile::ProblemFile(detail::ProblemSource source)
    : assignments_(source.assignments),
      source_(std::make_shared<const detail::ProblemSource>(std::move(source))) {}

ProblemFile::ProblemFile(detail::ProblemSource source, Assignments assignments)
    : assignments_(std::move(assignments)),
      source_(std::make_shared<const detail::ProblemSource>(std::move(source))) {}

ProblemFile ProblemFile::load(const std::string& name, const Assignments& assignments) {
  return ProblemFile(detail::load_problem(name, assignments));
}

ProblemFile ProblemFile::parse(std::string_view contents, const std::string& name,
                               const Assignments& assignments) {
  return ProblemFile(detail::read_problem(detail::parse_toml(name, contents), assignments));
}

ProblemFile ProblemFile::with(const Assignments& assignments) const {
  if (assignments.empty()) {
    return *this;
  }
  Assignments all = assignments_;
  all.insert(all.end(), assignments.begin(), assignments.end());
  std::optional<detail::ProblemSource> shared = detail::with_later_values(*source_, all);
  return {shared ? *std::move(shared) : detail::with_assignments(*source_, all), all};
}

ProblemFile ProblemFile::detail_with(const detail::MethodFiles& methods) const {
  if (methods.empty()) {
    return *this;
  }
  detail::ProblemSource source = *source_;
  source.methods = methods;
  return {std::move(source), assignments_};
}

const detail::ProblemSource& ProblemFile::as_written() const {
  if (source_->later_values == 0) {
    return *source_;
  }
  return *as_written_->get(true, [this] {
    return std::make_shared<const detail::ProblemSource>(
        detail::with_assignments(*source_, assignments_));
  });
}

}  // namespace semiex
