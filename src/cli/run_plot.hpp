#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "semiex/io/figure.hpp"
#include "semiex/io/peaks.hpp"

namespace semiex::cli {

/// The errors over time and the orbit of one run, gathered in constant memory.
class RunPlot {
 public:
  RunPlot(std::string title, std::vector<std::string> variables,
          std::vector<std::string> quantities, detail::Point times, std::int64_t samples);

  void add(double t, const std::vector<double>& z, const std::vector<double>& log_errors);

  [[nodiscard]] detail::Figure figure() const;

 private:
  std::string title_;
  std::vector<std::string> variables_;
  std::vector<std::string> quantities_;
  detail::Point times_;
  std::vector<detail::Peaks> errors_;
  std::vector<detail::Series> orbits_;
  std::int64_t orbit_spacing_;
  std::int64_t seen_ = 0;
};

}  // namespace semiex::cli
