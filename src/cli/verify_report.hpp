#pragma once

#include <string>
#include <vector>

#include "semiex/analysis/across_precisions.hpp"
#include "semiex/analysis/check.hpp"

namespace semiex::cli {

/// What `semiex verify` prints.
struct VerifyReport {
  struct Line {
    std::string name;
    bool holds;
    std::string measured;
    std::string bound;
    std::string note;
  };

  std::string heading;
  std::vector<Line> lines{};
  std::vector<std::string> remarks{};
  ErrorBudget budget{0, 0, 0, 0, 0, 0};

  template <Real T>
  void add(std::string name, const Check<T>& check, std::string note = "") {
    lines.push_back({std::move(name), check.holds, detail::brief(check.measured),
                     detail::brief(check.bound), std::move(note)});
  }

  /// Says so if the budget shows a run that is not to be relied on.
  void remark_on_budget();

  [[nodiscard]] bool holds() const;
  [[nodiscard]] std::string text() const;
  [[nodiscard]] std::string json() const;
};

}  // namespace semiex::cli
