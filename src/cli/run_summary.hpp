#pragma once

#include <string>
#include <vector>

#include "semiex/method/integrator.hpp"
#include "semiex/method/scheme.hpp"

namespace semiex::cli {

/// What `semiex run` reports, with values in working precision as text.
struct RunSummary {
  struct Error {
    std::string name;
    std::string exact;
    std::string brief;
    bool relative;
  };

  std::string problem;
  Scheme scheme;
  std::string precision;
  std::string t;
  std::string dt;
  Work work;
  double seconds;
  std::vector<std::string> variables;
  std::vector<std::string> state{};
  std::vector<Error> errors{};

  [[nodiscard]] std::string text() const;
  [[nodiscard]] std::string json() const;
};

}  // namespace semiex::cli
