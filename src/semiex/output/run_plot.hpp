#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "semiex/output/figure.hpp"
#include "semiex/output/peaks.hpp"
#include "semiex/task/run.hpp"

namespace semiex::detail {

/// The errors over time and the orbit of one run, gathered in constant memory.
class RunPlot {
 public:
  explicit RunPlot(const RunPlan& plan);

  void add(const Sample& sample);

  [[nodiscard]] Figure figure() const;

 private:
  std::string title_;
  std::vector<std::string> variables_;
  std::vector<std::string> quantities_;
  Point times_;
  std::vector<Peaks> errors_;
  std::vector<Series> orbits_;
  std::int64_t orbit_spacing_;
  std::int64_t seen_ = 0;
};

}  // namespace semiex::detail
