#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "semiex/problem/problem_instance.hpp"
#include "semiex/problem/problem_source.hpp"

namespace semiex {

/// A problem as its file states it, before a precision is chosen. It never changes, so copies are
/// cheap and threads may share one.
class ProblemFile {
 public:
  /// A built-in problem by its name, or else a file by its path. Throws InputError, with the line
  /// and a caret.
  static ProblemFile load(const std::string& name, const Assignments& assignments = {});
  /// The same from the contents of a file. `name` stands for it in messages.
  static ProblemFile parse(std::string_view contents, const std::string& name = "text",
                           const Assignments& assignments = {});

  /// The same problem after these assignments too. Where they only give numbers, and to the same
  /// names as before, run() and chaos() reuse all that was derived and compiled.
  [[nodiscard]] ProblemFile with(const Assignments& assignments) const;

  [[nodiscard]] const std::string& name() const { return source_->name; }
  /// The coordinates, the momenta, and then any spins and other variables.
  [[nodiscard]] const std::vector<std::string>& variables() const { return source_->variables; }

  /// The system, the initial state and the invariants, with every number read at the precision of
  /// T. Throws InputError if one is not finite there.
  template <Real T>
  [[nodiscard]] Problem<T> problem() const {
    return source_->instantiate<T>(detail::Execution::native);
  }

  /// With every value in its formulas, as algebra and proofs need it.
  friend const detail::ProblemSource& detail_source(const ProblemFile& file) {
    return file.as_written();
  }
  /// It may have runtime parameters instead, and then serves only to compute an orbit.
  friend const detail::ProblemSource& detail_shared_source(const ProblemFile& file) {
    return *file.source_;
  }
  /// Its options may then name these.
  [[nodiscard]] ProblemFile detail_with(const detail::MethodFiles& methods) const;

 private:
  using AsWritten = detail::Memo<bool, std::shared_ptr<const detail::ProblemSource>>;

  explicit ProblemFile(detail::ProblemSource source);
  ProblemFile(detail::ProblemSource source, Assignments assignments);

  [[nodiscard]] const detail::ProblemSource& as_written() const;

  Assignments assignments_;
  std::shared_ptr<const detail::ProblemSource> source_;
  std::shared_ptr<AsWritten> as_written_ = std::make_shared<AsWritten>();
};

}  // namespace semiex
