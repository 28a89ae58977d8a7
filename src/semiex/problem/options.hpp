#pragma once

#include <algorithm>
#include <map>
#include <string>
#include <utility>
#include <vector>

namespace semiex {

/// Settings that override a problem's own, by their keys in [run] and as the command line would
/// give them: `{{"method", "gauss"}, {"dt", "2*pi/100"}}`.
using Options = std::map<std::string, std::string>;

/// New values for parameters and initial values, as --set would give them: `{"N=8", "p=0"}`.
using Assignments = std::vector<std::string>;

/// The members of an ensemble: parameters and initial values, each with a number or a constant
/// formula for every member.
using StartTable = std::vector<std::pair<std::string, std::vector<std::string>>>;

namespace detail {

/// "--t-end" for "t_end".
inline std::string option_name(std::string key) {
  std::ranges::replace(key, '_', '-');
  return "--" + key;
}

}  // namespace detail
}  // namespace semiex
